package recorded

import (
	"math"
	"strings"
	"time"

	"github.com/nacre-markets/nacre/analytics/export/internal/cursor"
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/ingest/lake"
)

// field copies one column of a row to where it belongs.
type field struct {
	cursor.Column
	set func(c *cursor.Cursor, column int)
}

type integer interface {
	~int | ~int32 | ~int64 | ~uint8 | ~uint16 | ~uint32 | ~uint64
}

func coded[N integer](name string, to *N, code func(word string) int64) field {
	return field{cursor.Column{Name: name, Code: code}, func(c *cursor.Cursor, i int) { *to = N(c.Value(i)) }}
}

func number[N integer](name string, to *N) field { return coded(name, to, nil) }

func word[W interface {
	~uint8
	String() string
}](name string, to *W) field {
	return coded(name, to, cursor.Enum[W])
}

// set reads words separated by spaces as bits, each of which prints as its word.
func set[S ~uint8 | ~uint16](name string, to *S, wordOf func(bit S) string) field {
	return coded(name, to, func(words string) (bits int64) {
		for word := range strings.FieldsSeq(words) {
			for bit := S(1); bit != 0; bit <<= 1 {
				if wordOf(bit) == word {
					bits |= int64(bit)
				}
			}
		}
		return bits
	})
}

// stated is a number that can be zero, so that only a null leaves it unstated.
func stated[N integer](name string, to *N, known *bool) field {
	return field{cursor.Column{Name: name, Null: math.MinInt64}, func(c *cursor.Cursor, i int) {
		if *to, *known = 0, c.Value(i) != math.MinInt64; *known {
			*to = N(c.Value(i))
		}
	}}
}

func flag(name string, to *bool) field {
	return field{cursor.Column{Name: name}, func(c *cursor.Cursor, i int) { *to = c.Value(i) != 0 }}
}

func text(name string, to *string) field {
	return field{cursor.Column{Name: name}, func(c *cursor.Cursor, i int) { *to = c.Text(i) }}
}

func milliseconds(name string, to *time.Duration) field {
	return field{cursor.Column{Name: name}, func(c *cursor.Cursor, i int) { *to = time.Duration(c.Value(i)) * time.Millisecond }}
}

// table reads a lake table's rows into the same fields, one after another.
type table struct {
	name   string
	fields []field
	*cursor.Cursor

	// Those of events have these too.
	event event.Event
	head  *event.Head
}

func eventTable(name string, e event.Event, fields ...field) *table {
	head := e.Header()
	return &table{name: name, event: e, head: head, fields: append(fields, number("seq", &head.Seq), number("ts", &head.Time))}
}

func (t *table) open(snapshot *lake.Snapshot, s *lake.Stream) error {
	paths, err := snapshot.Paths(s, t.name)
	columns := make([]cursor.Column, len(t.fields))
	for i, f := range t.fields {
		columns[i] = f.Column
	}
	t.Cursor = cursor.New(paths, columns...)
	return err
}

// next fills the fields from the next row, and reports whether there is one.
func (t *table) next() bool {
	if !t.Next() {
		return false
	}
	for i := range t.fields {
		t.fields[i].set(t.Cursor, i)
	}
	return true
}

// each calls visit with the fields filled from each row of a stream's table.
func each(snapshot *lake.Snapshot, s *lake.Stream, name string, visit func(), fields ...field) error {
	t := table{name: name, fields: fields}
	if err := t.open(snapshot, s); err != nil {
		return err
	}
	defer t.Close()
	for t.next() {
		visit()
	}
	return t.Err()
}
