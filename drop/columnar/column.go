package columnar

import (
	"math"
	"slices"

	"github.com/apache/arrow-go/v18/arrow"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

// Null stands for a missing value where a column is held as plain integers.
const Null = math.MinInt64

// subject is when a row happened and whom and what it concerns.
type subject struct {
	event.Head
	instrument market.InstrumentID
	class      market.ClassID
	member     market.MemberID
}

type row[E any] struct {
	subject
	e E
}

// column says how to get one column out of rows of E.
type column[E any] struct {
	Column
	// value is the number in the column, or for Text the key that name looks up.
	value func(*reference, *row[E]) int64
	name  func(*reference, int64) string
	// text replaces both for free text.
	text   func(*row[E]) string
	isCode bool
	group  *group[E]
}

// group is neighbouring columns that most rows leave null. One look at the
// rows tells whether a batch can skip them all.
type group[E any] struct{ stated func(*E) bool }

// rare groups columns that are null wherever stated is false.
func rare[E any](stated func(*E) bool, lists ...[]column[E]) []column[E] {
	columns, g := slices.Concat(lists...), &group[E]{stated}
	for i := range columns {
		columns[i].group = g
	}
	return columns
}

type table[E any] struct {
	Table
	columns []column[E]
}

// define puts engine, seq and ts before the given columns.
func define[E any](name, doc string, groups ...[]column[E]) *table[E] {
	t := &table[E]{Table: Table{Name: name, Doc: doc}}
	t.columns = slices.Concat([]column[E]{
		{Column: Column{Name: "engine", Type: Integer, Required: true, Doc: "matching engine, or the number given to an imported file"},
			value: func(ref *reference, _ *row[E]) int64 { return int64(ref.session.Engine) }},
		{Column: Column{Name: "seq", Type: Integer, Required: true, Doc: "place in the engine's sequence"},
			value: func(_ *reference, r *row[E]) int64 { return int64(r.Seq) }},
		{Column: Column{Name: "ts", Type: Timestamp, Required: true, Doc: "time, in UTC"},
			value: func(_ *reference, r *row[E]) int64 { return int64(r.Time) }},
	}, slices.Concat(groups...))
	fields := make([]arrow.Field, len(t.columns))
	for i, c := range t.columns {
		t.Columns = append(t.Columns, c.Column)
		fields[i] = arrow.Field{Name: c.Name, Type: c.Type.arrow(c.isCode), Nullable: !c.Required}
	}
	t.Schema = arrow.NewSchema(fields, nil)
	return t
}

func (t *table[E]) keyed(column string) *table[E] {
	t.Key = column
	return t
}

func (t *table[E]) revised() *table[E] {
	t.Revised = true
	return t
}

func number[E any](name string, t Type, doc string, value func(*E) int64) []column[E] {
	return []column[E]{{
		Column: Column{Name: name, Type: t, Doc: doc},
		value:  func(_ *reference, r *row[E]) int64 { return value(&r.e) },
	}}
}

func boolean[E any](name, doc string, value func(*E) bool) []column[E] {
	return number(name, Boolean, doc, func(e *E) int64 {
		if value(e) {
			return 1
		}
		return 0
	})
}

// mark is a boolean that is true or null.
func mark[E any](name, doc string, value func(*E) bool) []column[E] {
	return number(name, Boolean, doc, func(e *E) int64 { return when(value(e), 1) })
}

func text[E any](name, doc string, value func(*E) string) []column[E] {
	return []column[E]{{
		Column: Column{Name: name, Type: Text, Doc: doc},
		text:   func(r *row[E]) string { return value(&r.e) },
	}}
}

func distinct[E any](texts []column[E]) []column[E] {
	texts[0].Distinct = true
	return texts
}

func word[E any, C interface {
	~uint8
	String() string
}](name, doc string, value func(*E) C) []column[E] {
	return []column[E]{{
		Column: Column{Name: name, Type: Text, Doc: doc},
		value:  func(_ *reference, r *row[E]) int64 { return int64(value(&r.e)) },
		name:   func(_ *reference, code int64) string { return C(code).String() },
		isCode: true,
	}}
}

func symbolOf[E any](name, doc string, value func(*row[E]) market.InstrumentID) []column[E] {
	return []column[E]{{
		Column: Column{Name: name, Type: Text, Doc: doc},
		value:  func(ref *reference, r *row[E]) int64 { return ref.known(value(r)) },
		name:   func(ref *reference, id int64) string { return ref.instruments[id].symbol },
	}}
}

func ownSymbol[E any](doc string) []column[E] {
	return symbolOf("symbol", doc, func(r *row[E]) market.InstrumentID { return r.instrument })
}

func symbol[E any]() []column[E] {
	return append(ownSymbol[E]("OSI symbol of an option, or a stock's ticker"), underlying[E]()...)
}

func underlying[E any]() []column[E] {
	return []column[E]{{
		Column: Column{Name: "underlying", Type: Text, Doc: "the class's stock or index"},
		value:  func(_ *reference, r *row[E]) int64 { return int64(r.class) },
		name:   func(ref *reference, id int64) string { return at(ref.session.Underlyings, id) },
	}}
}

func mpid[E any]() []column[E] {
	member := func(_ *reference, r *row[E]) int64 { return int64(r.member) }
	return []column[E]{
		{Column: Column{Name: "mpid", Type: Text, Doc: "the member's id"}, value: member,
			name: func(ref *reference, id int64) string { return at(ref.session.Members, id).MPID }},
		{Column: Column{Name: "firm", Type: Text, Doc: "the firm that holds the MPID"}, value: member,
			name: func(ref *reference, id int64) string { return at(ref.session.Members, id).Firm }},
	}
}

// at looks up an id that counts from 1.
func at[T any](list []T, id int64) (found T) {
	if id > 0 && id <= int64(len(list)) {
		found = list[id-1]
	}
	return found
}

type integer interface {
	~int | ~int32 | ~int64 | ~uint8 | ~uint32 | ~uint64
}

func when[N integer](stated bool, n N) int64 {
	if stated {
		return int64(n)
	}
	return Null
}

func nonzero[N integer](n N) int64 { return when(n != 0, n) }
