package broker

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/segmentio/kafka-go"
	"github.com/segmentio/kafka-go/protocol"
)

// Framing that Kafka adds to a request, a record and a header, rounded up.
const requestOverhead, recordOverhead, headerOverhead = 128, 32, 8

// Size returns at least the bytes that a record takes in a request.
func Size(m *kafka.Message) int {
	size := recordOverhead + len(m.Key) + len(m.Value)
	for _, h := range m.Headers {
		size += headerOverhead + len(h.Key) + len(h.Value)
	}
	return size
}

// Room returns the Size of the largest record that the topic takes. It leaves
// a margin, because compression can make a record slightly bigger.
func (t Topic) Room() int { return t.BytesMax - t.BytesMax/100 - requestOverhead }

// ErrTopicGone means that a topic has been deleted since it was opened.
var ErrTopicGone = errors.New("the topic no longer exists")

// Send appends records to a partition in order, and returns once every
// in-sync replica has them. A lost acknowledgement makes it send some twice.
// If it retried, an abandoned request may still be reading the records' memory.
func (c *Client) Send(ctx context.Context, t Topic, partition int, messages []kafka.Message) (retried bool, err error) {
	for len(messages) > 0 {
		n, size := 1, Size(&messages[0])
		for ; n < len(messages); n++ {
			if size += Size(&messages[n]); size > t.Room() {
				break
			}
		}
		began := time.Now()
		err := c.Retry(ctx, "publishing to "+t.Name, func(ctx context.Context) error {
			records, now := make([]kafka.Record, n), time.Now()
			for i, m := range messages[:n] {
				records[i] = kafka.Record{Time: now, Key: kafka.NewBytes(m.Key), Value: kafka.NewBytes(m.Value), Headers: m.Headers}
			}
			response, err := c.Produce(ctx, &kafka.ProduceRequest{
				Topic: t.Name, Partition: partition, RequiredAcks: kafka.RequireAll,
				Compression: c.compression, Records: kafka.NewRecordReader(records...),
			})
			if err != nil {
				retried = true
			} else {
				err = response.Error
			}
			// A new topic is unknown for a moment too.
			if (errors.Is(err, protocol.ErrNoTopic) || errors.Is(err, kafka.UnknownTopicOrPartition)) && time.Since(began) > 3*time.Second {
				return ErrTopicGone
			}
			return err
		})
		if err != nil {
			return retried, err
		}
		messages = messages[n:]
	}
	return retried, nil
}

// Fetched is some records of a partition.
type Fetched struct {
	Messages []kafka.Message
	// Next is where to fetch from next, and End where the partition then ended.
	Next, End int64
	// OutOfRange says that the partition does not have the offset asked for.
	OutOfRange bool

	memory []byte // of the keys and values
}

const fetchBytes = 4 << 20

// Read fetches from an offset on into f, whose memory it reuses, waiting up
// to wait for there to be something.
func (c *Client) Read(ctx context.Context, t Topic, partition int, offset int64, wait time.Duration, f *Fetched) error {
	return c.Retry(ctx, "reading "+t.Name, func(ctx context.Context) error {
		response, err := c.Fetch(ctx, &kafka.FetchRequest{
			Topic: t.Name, Partition: partition, Offset: offset, MinBytes: 1, MaxBytes: fetchBytes, MaxWait: wait,
		})
		if err != nil {
			return err
		}
		*f = Fetched{
			Next: offset, End: response.HighWatermark, OutOfRange: errors.Is(response.Error, kafka.OffsetOutOfRange),
			Messages: f.Messages[:0], memory: f.memory[:0],
		}
		if f.OutOfRange {
			return nil
		} else if response.Error != nil {
			return response.Error
		}
		return f.collect(response.Records, t.Name, partition)
	})
}

func (f *Fetched) collect(records kafka.RecordReader, topic string, partition int) error {
	for {
		record, err := records.ReadRecord()
		if errors.Is(err, io.EOF) {
			f.passMarkers(records)
			return nil
		} else if err != nil {
			return err
		}
		m := kafka.Message{Topic: topic, Partition: partition, Offset: record.Offset, Time: record.Time, Headers: record.Headers}
		m.Key, err = f.drain(record.Key)
		if err == nil {
			m.Value, err = f.drain(record.Value)
		}
		if err != nil {
			return fmt.Errorf("offset %d: %w", m.Offset, err)
		}
		// The broker sends whole batches, which can start earlier than asked.
		if m.Offset >= f.Next {
			f.Messages, f.Next = append(f.Messages, m), m.Offset+1
		}
	}
}

// passMarkers steps over the offsets that another producer's transactions take up.
func (f *Fetched) passMarkers(records kafka.RecordReader) {
	if stream, ok := records.(*protocol.RecordStream); ok {
		for _, batch := range stream.Records {
			if marker, ok := batch.(*protocol.ControlBatch); ok {
				f.Next = max(f.Next, marker.Offset()+1)
			}
		}
	}
}

func (f *Fetched) drain(b kafka.Bytes) ([]byte, error) {
	if b == nil {
		return nil, nil
	}
	defer b.Close()
	start := len(f.memory)
	f.memory = slices.Grow(f.memory, b.Len())[:start+b.Len()]
	_, err := io.ReadFull(b, f.memory[start:])
	return f.memory[start:], err
}

// Span returns the offset of a partition's oldest record, and the one after its newest.
func (c *Client) Span(ctx context.Context, t Topic, partition int) (first, end int64, err error) {
	err = c.Retry(ctx, "reading "+t.Name, func(ctx context.Context) error {
		response, err := c.ListOffsets(ctx, &kafka.ListOffsetsRequest{Topics: map[string][]kafka.OffsetRequest{
			t.Name: {kafka.FirstOffsetOf(partition), kafka.LastOffsetOf(partition)},
		}})
		if err != nil {
			return err
		}
		found := response.Topics[t.Name]
		if len(found) == 0 || found[0].Error == nil && found[0].LastOffset < 0 {
			return kafka.LeaderNotAvailable
		}
		first, end = found[0].FirstOffset, found[0].LastOffset
		return found[0].Error
	})
	return first, end, err
}
