package broker

import (
	"cmp"
	"context"
	"errors"
	"strconv"

	"github.com/segmentio/kafka-go"
)

// Topic is a topic that exists.
type Topic struct {
	Name       string
	Cluster    string
	Partitions int
	Created    bool // just now
	// BytesMax is the most that one produce request to it can hold.
	BytesMax int
}

// Topic finds the topic PREFIX.suffix, creating it only if it is missing, so
// that an account need not be allowed to.
func (c *Client) Topic(ctx context.Context, suffix string) (t Topic, err error) {
	t.Name = c.Config.Prefix + "." + suffix
	err = c.Retry(ctx, "opening the topic "+t.Name, func(ctx context.Context) error {
		if err := c.describe(ctx, &t); !errors.Is(err, kafka.UnknownTopicOrPartition) {
			return err
		}
		created, err := c.CreateTopics(ctx, &kafka.CreateTopicsRequest{Topics: []kafka.TopicConfig{
			{Topic: t.Name, NumPartitions: c.Config.Partitions, ReplicationFactor: c.Config.Replication},
		}})
		if err != nil {
			return err
		}
		if err := created.Errors[t.Name]; err != nil && !errors.Is(err, kafka.TopicAlreadyExists) {
			return err
		}
		t.Created = true
		return c.describe(ctx, &t)
	})
	return t, err
}

func (c *Client) describe(ctx context.Context, t *Topic) error {
	metadata, err := c.Metadata(ctx, &kafka.MetadataRequest{Topics: []string{t.Name}})
	if err != nil {
		return err
	}
	if len(metadata.Topics) == 0 || metadata.Topics[0].Error == nil && len(metadata.Topics[0].Partitions) == 0 {
		return kafka.UnknownTopicOrPartition
	} else if err := metadata.Topics[0].Error; err != nil {
		return err
	}
	t.Cluster, t.Partitions, t.BytesMax = metadata.ClusterID, len(metadata.Topics[0].Partitions), 1_000_000
	configs, err := c.DescribeConfigs(ctx, &kafka.DescribeConfigsRequest{Resources: []kafka.DescribeConfigRequestResource{
		{ResourceType: kafka.ResourceTypeTopic, ResourceName: t.Name, ConfigNames: []string{"max.message.bytes"}},
	}})
	if err != nil {
		return err
	}
	for _, resource := range configs.Resources {
		// An account that may not ask gets the usual limit.
		if resource.Error != nil && !errors.Is(resource.Error, kafka.TopicAuthorizationFailed) {
			return resource.Error
		}
		for _, entry := range resource.ConfigEntries {
			limit, _ := strconv.Atoi(entry.ConfigValue)
			t.BytesMax = min(t.BytesMax, cmp.Or(limit, t.BytesMax))
		}
	}
	return nil
}
