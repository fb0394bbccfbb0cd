package kafka

import (
	"context"
	"errors"
	"fmt"
	"strconv"

	kafkago "github.com/segmentio/kafka-go"
)

const (
	cleanupPolicy = "cleanup.policy"
	// segmentBytes is small, as only closed segments are compacted and a new owner must read all the rest.
	segmentBytes = 64 << 20
	// defaultReplicas asks for the cluster's own replication factor.
	defaultReplicas = -1
)

// Partitions returns how many a topic has.
func (c *Client) Partitions(ctx context.Context, topic string) (int, error) {
	answer, err := c.client.Metadata(ctx, &kafkago.MetadataRequest{Topics: []string{topic}})
	switch {
	case err != nil:
	case len(answer.Topics) == 0:
		err = kafkago.UnknownTopicOrPartition
	case answer.Topics[0].Error != nil:
		err = answer.Topics[0].Error
	default:
		return len(answer.Topics[0].Partitions), nil
	}
	return 0, fmt.Errorf("the topic %s: %w", topic, err)
}

// EnsureCompacted makes a compacted topic, unless it exists.
// It refuses one that could drop the latest record of a key.
func (c *Client) EnsureCompacted(ctx context.Context, topic string, partitions int) error {
	found, err := c.Partitions(ctx, topic)
	if errors.Is(err, kafkago.UnknownTopicOrPartition) {
		if err := c.createCompacted(ctx, topic, partitions); err != nil {
			const detail = "making the topic %s, with %d partitions and %s=compact: %w"
			return fmt.Errorf(detail, topic, partitions, cleanupPolicy, err)
		}
		found, err = c.Partitions(ctx, topic)
	}
	if err != nil {
		return err
	}
	if found < partitions {
		return fmt.Errorf("the topic %s has %d partitions, and needs %d", topic, found, partitions)
	}
	return c.checkCompacted(ctx, topic)
}

// createCompacted also succeeds if another agent has just made the topic.
func (c *Client) createCompacted(ctx context.Context, topic string, partitions int) error {
	config := kafkago.TopicConfig{
		Topic:             topic,
		NumPartitions:     partitions,
		ReplicationFactor: defaultReplicas,
		ConfigEntries: []kafkago.ConfigEntry{
			{ConfigName: cleanupPolicy, ConfigValue: "compact"},
			{ConfigName: "segment.bytes", ConfigValue: strconv.Itoa(segmentBytes)},
		},
	}
	answer, err := c.client.CreateTopics(ctx, &kafkago.CreateTopicsRequest{Topics: []kafkago.TopicConfig{config}})
	if err != nil {
		return err
	}
	if errors.Is(answer.Errors[topic], kafkago.TopicAlreadyExists) {
		return nil
	}
	return answer.Errors[topic]
}

func (c *Client) checkCompacted(ctx context.Context, topic string) error {
	request := &kafkago.DescribeConfigsRequest{Resources: []kafkago.DescribeConfigRequestResource{{
		ResourceType: kafkago.ResourceTypeTopic,
		ResourceName: topic,
		ConfigNames:  []string{cleanupPolicy},
	}}}
	answer, err := c.client.DescribeConfigs(ctx, request)
	if err != nil {
		return fmt.Errorf("reading the settings of %s: %w", topic, err)
	}
	var brokerErr error
	for _, resource := range answer.Resources {
		for _, entry := range resource.ConfigEntries {
			if entry.ConfigName == cleanupPolicy && entry.ConfigValue == "compact" {
				return nil
			}
		}
		brokerErr = resource.Error
	}
	const detail = "the topic %s must have %s=compact and nothing else, or retention will delete the record of damage"
	return errors.Join(fmt.Errorf(detail, topic, cleanupPolicy), brokerErr)
}
