package agent

import (
	"context"
	"errors"
	"maps"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/pipewarden/pipewarden/configs"
	"github.com/pipewarden/pipewarden/ingest/kafka"
	"github.com/pipewarden/pipewarden/internal/source/kafkasource"
	"github.com/pipewarden/pipewarden/internal/store/fleet"
)

const kafkaRetry = time.Second

// A member's jobs, besides one for each partition.
const (
	groupJob   = "group"
	resultsJob = "results"
)

var errTakingOver = errors.New("taking over a partition")

// member is the agent's part in a fleet. It runs a loop for each partition that the consumer group gives it,
// and mirrors every member's results.
type member struct {
	session  *session
	settings *configs.Kafka
	client   *kafka.Client
	topics   *fleet.Topics

	components []*fleet.Component
	groups     []*pointGroup // of those components
	routes     *routes
	partitions atomic.Int64 // that are being counted

	subscription *subscription
	mu           sync.Mutex
	problems     map[string]error // by job
}

func (s *session) newMember(channels map[string][]string) (*member, error) {
	settings := s.config.Kafka
	client, err := kafka.NewClient(settings.Cluster, s.clientID())
	if err != nil {
		return nil, err
	}
	m := &member{
		session: s, settings: settings, client: client, topics: fleet.NewTopics(client, settings.StatePrefix),
		components:   fleet.Components(s.config.Points),
		subscription: s.addSubscription("kafka://"+strings.Join(settings.Brokers, ","), s.clientID()),
		problems:     map[string]error{groupJob: errNotConnected, resultsJob: errNotConnected},
	}
	for _, c := range m.components {
		m.groups = append(m.groups, newPointGroup(s.config.Plant(), c.Points, c.Keys...))
	}
	m.routes = newRoutes(m.groups, channels)
	return m, nil
}

// report notes how one of the member's jobs is doing. The source is subscribed while all are well.
func (m *member) report(job string, problem error) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if problem != nil {
		m.problems[job] = problem
	} else {
		delete(m.problems, job)
	}
	if problem == nil && len(m.problems) > 0 {
		problem = m.problems[slices.Min(slices.Collect(maps.Keys(m.problems)))]
	}
	m.subscription.report(problem)
}

// repeat does a job again and again until ctx ends, and reports why it stops in between.
func (m *member) repeat(ctx context.Context, job string, work func() error) {
	for {
		err := work()
		if ctx.Err() != nil {
			return
		}
		m.report(job, err)
		if !sleep(ctx, kafkaRetry) {
			return
		}
	}
}

func (m *member) run(ctx context.Context) {
	defer m.client.Close()
	var mirror sync.WaitGroup
	defer mirror.Wait()
	startMirror := sync.OnceFunc(func() {
		mirror.Go(func() { m.repeat(ctx, resultsJob, func() error { return m.mirrorResults(ctx) }) })
	})
	group := kafka.Group{ID: m.settings.Group, Topics: m.settings.Topics, SessionTimeout: m.settings.SessionTimeout}
	m.repeat(ctx, groupJob, func() error {
		if err := m.topics.Prepare(ctx); err != nil {
			return err
		}
		startMirror()
		return m.client.Join(ctx, group, m.countPartitions)
	})
}

func (m *member) mirrorResults(ctx context.Context) error {
	s := m.session
	more, err := m.topics.Notices(ctx, func(n fleet.Notice) { s.results.postNotice(n, s.ledger.AgentID) })
	if err == nil {
		m.report(resultsJob, nil)
	}
	for err == nil {
		err = more()
	}
	return err
}

// countPartitions counts those of one generation of the group.
func (m *member) countPartitions(ctx context.Context, leases []kafka.Lease) {
	var workers sync.WaitGroup
	var names []string
	for _, lease := range leases {
		name := lease.String()
		names = append(names, name)
		m.report(name, errTakingOver)
		workers.Go(func() {
			defer m.report(name, nil)
			m.repeat(ctx, name, func() error { return m.countPartition(ctx, lease) })
		})
	}
	m.session.log.Info("joined the group", "group", m.settings.Group, "partitions", strings.Join(names, " "))
	m.report(groupJob, nil)
	<-ctx.Done()
	workers.Wait()
}

// countPartition takes a partition over, and counts it until ctx ends or its record cannot be stored.
func (m *member) countPartition(ctx context.Context, lease kafka.Lease) error {
	l, err := m.takeOver(ctx, lease)
	if err != nil {
		return err
	}
	m.session.loops.add(l)
	defer m.session.loops.remove(l)
	m.partitions.Add(1)
	defer m.partitions.Add(-1)

	err = l.run(ctx)
	if err != nil && ctx.Err() != nil {
		m.session.log.Warn("the next owner will count again from the last checkpoint",
			"partition", lease.String(), "error", err)
	}
	return err
}

// takeOver restores the components that a partition's record holds. Others are built when their first sample comes.
func (m *member) takeOver(ctx context.Context, lease kafka.Lease) (*loop, error) {
	s, name := m.session, lease.String()
	ownership := fleet.Ownership{
		Lease: lease, CheckpointInterval: m.settings.CheckpointInterval, WriteLog: s.ledger.WriteLog,
	}
	record, err := m.topics.TakeOver(ctx, ownership, m.components)
	if err != nil {
		return nil, err
	}
	bookmark, err := record.Bookmark(name)
	if err != nil {
		return nil, err
	}
	var held []*pointGroup
	for i, c := range m.components {
		if record.Holds(c) {
			held = append(held, m.groups[i])
		}
	}

	o := newOrigin(name, record, s.config, s.results, s.log)
	o.owner = s.ledger.AgentID
	o.advance(bookmark)
	if err := o.start(ctx, held, time.Now()); err != nil {
		return nil, err
	}
	partition := &kafkasource.Source{
		Client: m.client, Lease: lease, Format: m.settings.Format, Log: s.log, Furthest: record.Furthest(),
	}
	return newLoop(o, m.routes, input{partition, func(problem error) { m.report(name, problem) }}), nil
}
