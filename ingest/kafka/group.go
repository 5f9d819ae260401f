package kafka

import (
	"context"
	"errors"
	"time"

	"github.com/segmentio/kafka-go"
	"golang.org/x/sync/errgroup"

	drop "github.com/nacre-markets/nacre/drop/kafka"
	"github.com/nacre-markets/nacre/internal/broker"
)

// consume works on whichever partitions the group assigns, one generation after another.
func (in *ingester) consume(ctx context.Context) error {
	group, err := kafka.NewConsumerGroup(kafka.ConsumerGroupConfig{
		ID: in.Group, Brokers: in.Cluster.Brokers, Dialer: in.client.Dialer, Topics: []string{in.topic.Name},
		// Engines take neighboring partitions, which ranges would hand to one member.
		GroupBalancers: []kafka.GroupBalancer{kafka.RoundRobinGroupBalancer{}},
		SessionTimeout: in.SessionTimeout, HeartbeatInterval: min(in.SessionTimeout/4, time.Second),
		JoinGroupBackoff: 250 * time.Millisecond, WatchPartitionChanges: true, StartOffset: kafka.FirstOffset,
	})
	if err != nil {
		return err
	}
	defer in.leave(group)
	for {
		generation, err := in.join(ctx, group)
		if err != nil {
			return err
		}
		done := make(chan error, 1)
		generation.Start(func(assigned context.Context) { done <- in.work(ctx, assigned, generation) })
		if err := <-done; !errors.Is(err, errRebalanced) {
			return err
		}
		// A topic that has been deleted ends each generation at once.
		if len(generation.Assignments[in.topic.Name]) == 0 {
			if _, err := in.client.Topic(ctx, drop.EventsTopic); err != nil {
				return err
			}
			if err := broker.Sleep(ctx, 250*time.Millisecond); err != nil {
				return err
			}
		}
	}
}

// leave hands the partitions over at once, if the broker is there to be told.
func (*ingester) leave(group *kafka.ConsumerGroup) {
	left := make(chan struct{})
	go func() {
		_ = group.Close() // it never fails
		close(left)
	}()
	select {
	case <-left:
	case <-time.After(3 * time.Second):
	}
}

// join has no time limit of its own, because it lasts until any dead member
// has timed out. Other requests meanwhile show whether the broker is there.
func (in *ingester) join(ctx context.Context, group *kafka.ConsumerGroup) (generation *kafka.Generation, err error) {
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	go func() {
		for broker.Sleep(ctx, time.Second) == nil {
			if _, _, err := in.client.Span(ctx, in.topic, 0); err != nil {
				stop(err)
			}
		}
	}()
	err = in.client.Retry(ctx, "joining the consumer group "+in.Group, func(context.Context) error {
		generation, err = group.Next(ctx)
		return err
	})
	return generation, err
}

var errRebalanced = errors.New("the group is sharing out its partitions again")

func (in *ingester) work(ctx, assigned context.Context, generation *kafka.Generation) error {
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	go func() {
		select {
		case <-assigned.Done():
			stop(errRebalanced)
		case <-ctx.Done():
		}
	}()

	var partitions []int
	workers, work := errgroup.WithContext(ctx)
	for _, assignment := range generation.Assignments[in.topic.Name] {
		partitions = append(partitions, assignment.ID)
		noted := in.notedOffset(assignment.ID)
		w := in.newWorker(assignment.ID, min(assignment.Offset, noted))
		w.noted, w.save = noted, func(offset int64) error {
			return errors.Join(in.noteOffset(assignment.ID, offset),
				generation.CommitOffsets(map[string]map[int]int64{in.topic.Name: {assignment.ID: offset}}))
		}
		workers.Go(func() error { return w.run(work) })
	}
	in.Monitor.Log.Info("joined the consumer group", "group", in.Group, "partitions", partitions)
	// A member with no partitions stands by for those of one that leaves.
	if len(partitions) == 0 && in.client.Following() {
		select {
		case <-in.Follow:
		case <-ctx.Done():
			return context.Cause(ctx)
		}
	}
	return workers.Wait()
}
