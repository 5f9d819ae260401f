package kafka

import (
	"context"
	"fmt"
	"hash/crc32"
	"slices"

	"github.com/segmentio/kafka-go"

	"github.com/nacre-markets/nacre/drop/columnar"
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/internal/broker"
)

// outlet turns one stream's rows into the records of some topics.
type outlet interface {
	wants(e event.Event) bool
	// capacity is how many events to gather for each add.
	capacity() int
	// add can end in the middle of a command. It copies what it keeps.
	add(batch *columnar.Batch, run string) error
	// send publishes what has been added, which is now whole commands.
	send(ctx context.Context, s market.Stream, run string, first, last uint64) (records int, err error)
}

// arrowOutlet feeds the events topic.
type arrowOutlet struct {
	client *broker.Client
	topic  broker.Topic
	tables []*columnar.Table
	values [][]byte
	spare  [][]byte // values that have been sent
}

func (*arrowOutlet) wants(event.Event) bool { return true }

// An event takes about 90 bytes, and the three busy tables get a record each.
func (o *arrowOutlet) capacity() int { return max(o.topic.BytesMax/64, 1) }

func (o *arrowOutlet) add(batch *columnar.Batch, _ string) error {
	for i, record := range batch.Records {
		session := batch.Session
		if i > 0 {
			session = nil
		}
		if err := o.encode(batch.Stream, record, session); err != nil {
			return err
		}
	}
	return nil
}

// Room for a record's key and headers.
const labelBytes = 700

func (o *arrowOutlet) encode(s market.Stream, record columnar.Record, session *market.Session) error {
	var rows int64
	if record.Rows != nil {
		rows = record.Rows.NumRows()
	}
	var buffer []byte
	if len(o.spare) > 0 {
		buffer, o.spare = o.spare[0], o.spare[1:]
	}
	value, err := encodeRows(buffer, s, record, session)
	switch {
	case err != nil:
		return err
	case len(value)+labelBytes <= o.topic.Room():
		o.tables, o.values = append(o.tables, record.Table), append(o.values, value)
		return nil
	case rows <= 1:
		return fmt.Errorf("one row of %s takes %d bytes, and %s allows %d; raise its max.message.bytes",
			record.Table.Name, len(value)+labelBytes, o.topic.Name, o.topic.BytesMax)
	}
	if err := o.encode(s, record.Slice(0, rows/2), session); err != nil {
		return err
	}
	return o.encode(s, record.Slice(rows/2, rows), nil)
}

func (o *arrowOutlet) send(ctx context.Context, s market.Stream, run string, first, last uint64) (int, error) {
	piece := Piece{Stream: s, Run: run, First: first, Last: last, Sealed: first > last}
	if piece.Sealed {
		if err := o.encode(s, columnar.Record{Table: columnar.Named("sessions")}, nil); err != nil {
			return 0, err
		}
	}
	messages := make([]kafka.Message, len(o.values))
	for i, value := range o.values {
		piece.Index, piece.Count, piece.Table = i, len(messages), o.tables[i]
		messages[i] = piece.message(value)
	}
	retried, err := o.client.Send(ctx, o.topic, PartitionOf(s, o.topic.Partitions), messages)
	if o.spare = o.values; retried || piece.Sealed {
		o.spare = nil
	}
	o.tables, o.values = nil, nil
	return len(messages), err
}

// PartitionOf returns where on the events topic a stream goes. An engine keeps
// to one partition from day to day, and a venue's engines take neighboring ones.
func PartitionOf(s market.Stream, partitions int) int {
	return (int(crc32.ChecksumIEEE([]byte(s.Venue))>>1) + s.Engine) % partitions
}

// jsonOutlet feeds the topics of jsonTables.
type jsonOutlet struct {
	client  *broker.Client
	topics  []broker.Topic
	pending [][]kafka.Message // by topic
}

func (*jsonOutlet) wants(e event.Event) bool { return neededForJSON(e) }

func (*jsonOutlet) capacity() int { return 16 << 10 }

func (o *jsonOutlet) add(batch *columnar.Batch, run string) error {
	for _, record := range batch.Records {
		if i := slices.Index(jsonTables, record.Table.Name); i >= 0 {
			o.pending[i] = append(o.pending[i], jsonMessages(batch.Stream, run, record)...)
		}
	}
	return nil
}

func (o *jsonOutlet) send(ctx context.Context, _ market.Stream, _ string, _, _ uint64) (records int, err error) {
	for i, topic := range o.topics {
		partitions, byPartition := make([]int, topic.Partitions), make([][]kafka.Message, topic.Partitions)
		for p := range partitions {
			partitions[p] = p
		}
		for _, m := range o.pending[i] {
			// As the Java client does, so that other topics keyed by MPID line up.
			p := kafka.Murmur2Balancer{}.Balance(m, partitions...)
			byPartition[p] = append(byPartition[p], m)
		}
		for p, messages := range byPartition {
			if _, err := o.client.Send(ctx, topic, p, messages); err != nil {
				return records, err
			}
			records += len(messages)
		}
		o.pending[i] = nil
	}
	return records, nil
}
