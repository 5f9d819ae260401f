package kafka

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"
	"math"
	"slices"
	"strconv"

	"github.com/apache/arrow-go/v18/arrow"
	"github.com/apache/arrow-go/v18/arrow/array"
	"github.com/apache/arrow-go/v18/arrow/ipc"
	"github.com/segmentio/kafka-go"

	"github.com/nacre-markets/nacre/drop/columnar"
	"github.com/nacre-markets/nacre/engine/market"
)

// The version of the records on every topic.
const format = 1

// EventsTopic follows the prefix in the name of the topic that has everything.
const EventsTopic = "events"

// Piece is one record of the events topic: some rows of one table, from a
// batch of whole commands. The batch is complete once all Count are in.
type Piece struct {
	market.Stream
	// Run tells apart two recordings of one stream, such as a day simulated again.
	Run          string
	First, Last  uint64 // the batch's events
	Index, Count int
	// Sealed marks the empty batch that ends a finished day. Its First is Last+1.
	Sealed bool
	// Session is set on one piece of the first batch.
	Session *market.Session
	columnar.Record

	slab *slab
}

// RunOf returns the Run of a stream whose session has the given Input.
func RunOf(input string) string { return fmt.Sprintf("%.8x", sha256.Sum256([]byte(input))) }

const (
	sessionKey  = "nacre.session"
	checksumKey = "nacre.crc32c"
	piecesMax   = 1 << 20
)

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

// encodeRows writes, into buffer if that has room, an Arrow IPC stream whose schema says what the rows are.
func encodeRows(buffer []byte, s market.Stream, record columnar.Record, session *market.Session) ([]byte, error) {
	metadata := map[string]string{
		"nacre.format": strconv.Itoa(format), "nacre.table": record.Table.Name,
		"nacre.date": s.Date.String(), "nacre.venue": s.Venue,
	}
	if session != nil {
		text, err := json.Marshal(session)
		if err != nil {
			return nil, err
		}
		metadata[sessionKey] = string(text)
	}
	schema := arrow.NewSchema(record.Table.Schema.Fields(), new(arrow.MetadataFrom(metadata)))
	out := bytes.NewBuffer(buffer[:0])
	w := ipc.NewWriter(out, ipc.WithSchema(schema))
	var err error
	if record.Rows != nil {
		err = w.Write(array.NewRecordBatch(schema, record.Rows.Columns(), record.Rows.NumRows()))
	}
	err = errors.Join(err, w.Close())
	return out.Bytes(), err
}

func (p *Piece) headers() []kafka.Header {
	var headers []kafka.Header
	for _, h := range []struct {
		name  string
		value any
	}{
		{"format", format}, {"date", p.Date}, {"venue", p.Venue}, {"engine", p.Engine}, {"run", p.Run}, {"table", p.Table.Name},
		{"first_seq", p.First}, {"last_seq", p.Last}, {"piece", p.Index + 1}, {"pieces", p.Count}, {"sealed", p.Sealed},
	} {
		headers = append(headers, kafka.Header{Key: "nacre." + h.name, Value: fmt.Append(nil, h.value)})
	}
	return headers
}

func checksum(headers []kafka.Header, value []byte) string {
	var sum uint32
	for _, h := range headers {
		sum = crc32.Update(sum, castagnoli, fmt.Appendf(nil, "%s=%s\n", h.Key, h.Value))
	}
	return fmt.Sprintf("%08x", crc32.Update(sum, castagnoli, value))
}

func (p *Piece) message(value []byte) kafka.Message {
	headers := p.headers()
	return kafka.Message{
		Key: fmt.Appendf(nil, "%s/%d", p.Venue, p.Engine), Value: value,
		Headers: append(headers, kafka.Header{Key: checksumKey, Value: []byte(checksum(headers, value))}),
	}
}

// Decode checks and reads a record of the events topic. Its error says why
// the record is foreign or damaged. Headers that others added are ignored,
// and the Piece shares no memory with the record.
func Decode(m *kafka.Message) (*Piece, error) {
	header := func(name string) string {
		if i := slices.IndexFunc(m.Headers, func(h kafka.Header) bool { return h.Key == "nacre."+name }); i >= 0 {
			return string(m.Headers[i].Value)
		}
		return ""
	}
	switch version := header("format"); {
	case version == "":
		return nil, errors.New("it is not a Nacre record: it has no nacre.format header")
	case version != strconv.Itoa(format):
		return nil, fmt.Errorf("it has format %.20q, and this Nacre reads format %d: upgrade Nacre", version, format)
	}
	p := &Piece{Run: header("run"), Sealed: header("sealed") == "true"}
	p.Venue, p.Table = header("venue"), columnar.Named(header("table"))
	// Whatever does not parse then fails the checksum, which covers the headers as they should read.
	p.Date, _ = market.ParseDate(header("date"))
	_, _ = fmt.Sscan(header("engine")+" "+header("first_seq")+" "+header("last_seq")+" "+header("piece")+" "+header("pieces"),
		&p.Engine, &p.First, &p.Last, &p.Index, &p.Count)
	p.Index--
	switch {
	case p.Table == nil:
		return nil, fmt.Errorf("it names an unknown table, %.40q", header("table"))
	case header("crc32c") != checksum(p.headers(), m.Value), header("sealed") != strconv.FormatBool(p.Sealed):
		return nil, errors.New("it fails its checksum")
	case market.CheckVenue(p.Venue) != nil, p.Date == 0, p.Engine < 1, p.Index < 0, p.Index >= p.Count, p.Count > piecesMax,
		p.First < 1, p.Last > math.MaxInt64, p.Sealed != (p.First > p.Last), p.First > p.Last+1:
		return nil, errors.New("its headers are out of range")
	}
	if err := p.decodeRows(m.Value); err != nil {
		return nil, fmt.Errorf("its Arrow data is not rows of %s: %w", p.Table.Name, err)
	}
	return p, nil
}

func (p *Piece) decodeRows(value []byte) (err error) {
	defer func() {
		if failure := recover(); failure != nil { // Arrow checks lengths by panicking
			err = fmt.Errorf("%v", failure)
		}
	}()
	if err := boundSchema(value); err != nil {
		return err
	}
	p.slab = newSlab(len(value))
	in, err := ipc.NewReader(bytes.NewReader(value), ipc.WithAllocator(p.slab),
		ipc.WithBodySizeLimit(int64(len(value))), ipc.WithMetadataSizeLimit(int64(len(value))))
	if err != nil {
		return err
	}
	// An earlier version's records lack a table's last columns.
	fields := p.Table.Schema.Fields()
	if n := in.Schema().NumFields(); n > len(fields) {
		return errors.New("it has more columns than this Nacre knows: upgrade Nacre")
	} else if !arrow.NewSchema(fields[:n], nil).Equal(in.Schema()) {
		return errors.New("the columns differ")
	}
	if text, ok := in.Schema().Metadata().GetValue(sessionKey); ok {
		p.Session = new(market.Session)
		if err := json.Unmarshal([]byte(text), p.Session); err != nil {
			return err
		}
	}
	if opens := p.First == 1 && p.Index == 0; opens != (p.Session != nil) || opens && RunOf(p.Session.Input) != p.Run {
		return errors.New("a stream's first piece, and no other, holds its session")
	}
	if p.Sealed {
		return nil
	}
	if !in.Next() {
		return cmp.Or(in.Err(), errors.New("it has no rows"))
	}
	if p.Rows, err = p.Table.Widen(in.RecordBatch()); err != nil {
		return err
	}
	return p.Check(p.First, p.Last)
}
