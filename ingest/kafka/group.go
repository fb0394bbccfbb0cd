package kafka

import (
	"context"
	"fmt"
	"time"

	kafkago "github.com/segmentio/kafka-go"
)

const (
	// leaveTimeout bounds the wait to leave a group whose coordinator does not answer.
	leaveTimeout = 3 * time.Second
	// longestHeartbeat is the most time between a member's signs of life.
	longestHeartbeat = 3 * time.Second
)

// Group is a consumer group on some topics.
type Group struct {
	ID             string
	Topics         []string
	SessionTimeout time.Duration // after which a silent member's partitions move
}

// Lease is the ownership of a partition, for one generation of its group.
type Lease struct {
	Partition
	// Committed is the group's offset when the lease began; negative if it had none.
	Committed int64

	generation *kafkago.Generation
}

// Commit stores the group's offset. It fails once the partition has another owner, so it is a fence as well.
func (l Lease) Commit(offset int64) error {
	offsets := map[string]map[int]int64{l.Topic: {l.Number: offset}}
	if err := l.generation.CommitOffsets(offsets); err != nil {
		return fmt.Errorf("confirming that %s is still this agent's: %w", l.Partition, err)
	}
	return nil
}

// Join calls work for each generation of the group, until ctx ends or the group cannot be reached.
// The context of work ends with the generation; the next waits for work to return.
func (c *Client) Join(ctx context.Context, g Group, work func(context.Context, []Lease)) error {
	// With a topic missing, the group would rebalance without end.
	for _, topic := range g.Topics {
		if _, err := c.Partitions(ctx, topic); err != nil {
			return err
		}
	}
	group, err := kafkago.NewConsumerGroup(kafkago.ConsumerGroupConfig{
		ID:                    g.ID,
		Brokers:               c.brokers,
		Dialer:                c.dialer,
		Topics:                g.Topics,
		WatchPartitionChanges: true,
		GroupBalancers:        []kafkago.GroupBalancer{kafkago.RoundRobinGroupBalancer{}},
		SessionTimeout:        g.SessionTimeout,
		RebalanceTimeout:      g.SessionTimeout,
		HeartbeatInterval:     min(longestHeartbeat, g.SessionTimeout/6),
	})
	if err != nil {
		return err
	}
	defer leave(group)
	for {
		generation, err := group.Next(ctx)
		if err == kafkago.RebalanceInProgress { //nolint:errorlint // it comes unwrapped
			continue
		}
		if err != nil {
			return fmt.Errorf("joining the group %s: %w", g.ID, err)
		}
		runGeneration(ctx, generation, work)
		if ctx.Err() != nil {
			return ctx.Err()
		}
	}
}

// runGeneration returns when work does. The context of work ends with ctx or with the generation.
func runGeneration(ctx context.Context, generation *kafkago.Generation, work func(context.Context, []Lease)) {
	var leases []Lease
	for topic, assignments := range generation.Assignments {
		for _, a := range assignments {
			partition := Partition{Topic: topic, Number: a.ID}
			leases = append(leases, Lease{Partition: partition, Committed: a.Offset, generation: generation})
		}
	}
	done := make(chan struct{})
	generation.Start(func(generationCtx context.Context) {
		defer close(done)
		workCtx, cancel := context.WithCancel(ctx)
		defer cancel()
		stop := context.AfterFunc(generationCtx, cancel)
		defer stop()
		work(workCtx, leases)
	})
	<-done
}

// leave gives up after a while, as the coordinator drops a silent member by itself.
func leave(group *kafkago.ConsumerGroup) {
	left := make(chan struct{})
	go func() {
		_ = group.Close()
		close(left)
	}()
	select {
	case <-left:
	case <-time.After(leaveTimeout):
	}
}
