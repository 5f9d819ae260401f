package columnar

import (
	"github.com/apache/arrow-go/v18/arrow"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

// Batch holds the rows made from the events First to Last of one stream.
type Batch struct {
	market.Stream
	First, Last uint64
	// Session is set on a stream's first batch.
	Session *market.Session
	// Records has an entry for each of Tables, nil where there are no rows.
	Records []arrow.RecordBatch
}

// reference resolves the ids in a stream's events.
type reference struct {
	session     market.Session
	instruments []listing // by id
}

type listing struct {
	symbol string
	class  market.ClassID
}

// known returns an instrument's index in instruments, which is 0 for none.
func (ref *reference) known(id market.InstrumentID) int64 {
	if int(id) >= len(ref.instruments) {
		return 0
	}
	return int64(id)
}

// Builder gathers one stream's events, from its first. One goroutine owns it.
type Builder struct {
	ref         reference
	classes     map[string]market.ClassID
	first, last uint64
	records     []arrow.RecordBatch

	sessions         buffer[market.Session]
	members          buffer[market.Member]
	feeRates         buffer[market.FeeRate]
	instruments      buffer[event.Listed]
	legs             buffer[market.Leg]
	orders           buffer[event.Accepted]
	rejects          buffer[event.Rejected]
	executions       buffer[event.Executed]
	cancels          buffer[event.Canceled]
	protections      buffer[event.Protection]
	settings         buffer[event.Setting]
	bbo              buffer[event.BBO]
	status           buffer[event.Status]
	underlyingPrices buffer[event.Underlying]
}

// NewBuilder returns an empty Builder.
func NewBuilder() *Builder {
	return &Builder{ref: reference{instruments: []listing{{}}}, classes: map[string]market.ClassID{}, first: 1}
}

// Len returns how many events the next Batch covers.
func (b *Builder) Len() int { return int(b.last + 1 - b.first) }

// Add takes the stream's next event. It is an event.Sink.
func (b *Builder) Add(e event.Event) {
	b.last++
	switch e := e.(type) {
	case *event.Accepted:
		b.orders.add(b.about(e.Head, e.Instrument, e.Member), e)
	case *event.Canceled:
		b.cancels.add(b.about(e.Head, e.Instrument, e.Member), e)
	case *event.BBO:
		b.bbo.add(b.about(e.Head, e.Instrument, 0), e)
	case *event.Executed:
		b.executions.add(b.about(e.Head, e.Instrument, e.Member), e)
	case *event.Rejected:
		b.rejects.add(subject{e.Head, e.Instrument, e.Class, e.Member}, e)
	case *event.Protection:
		b.protections.add(subject{e.Head, e.Instrument, e.Class, e.Member}, e)
	case *event.Setting:
		b.settings.add(subject{Head: e.Head, class: e.Class, member: e.Member}, e)
	case *event.Status:
		b.status.add(subject{Head: e.Head, class: e.Class}, e)
	case *event.Underlying:
		b.underlyingPrices.add(subject{Head: e.Head, class: e.Class}, e)
	case *event.Listed:
		b.list(e)
	case *event.Start:
		b.start(e)
	}
}

func (b *Builder) about(head event.Head, id market.InstrumentID, member market.MemberID) subject {
	return subject{head, id, b.ref.instruments[b.ref.known(id)].class, member}
}

func (b *Builder) start(e *event.Start) {
	b.ref.session = e.Session
	for i, symbol := range e.Underlyings {
		b.classes[symbol] = market.ClassID(i + 1)
	}
	b.sessions.add(subject{Head: e.Head}, &e.Session)
	if e.Engine > 1 && e.Source == market.Simulated {
		return // a venue's engines share its members and fees, and the first reports them
	}
	for i := range e.Members {
		b.members.add(subject{Head: e.Head, member: market.MemberID(i + 1)}, &e.Members[i])
	}
	for i := range e.Fees {
		b.feeRates.add(subject{Head: e.Head}, &e.Fees[i])
	}
}

func (b *Builder) list(e *event.Listed) {
	for len(b.ref.instruments) <= int(e.ID) {
		b.ref.instruments = append(b.ref.instruments, listing{})
	}
	b.ref.instruments[e.ID] = listing{e.Symbol, b.classes[e.Underlying]}
	about := b.about(e.Head, e.ID, 0)
	b.instruments.add(about, e)
	for i := range e.Legs {
		b.legs.add(about, &e.Legs[i])
	}
}

// Flush returns the events added since the last Flush. The Batch is lent:
// its memory is reused by the next Flush.
func (b *Builder) Flush() *Batch {
	ref := &b.ref
	b.records = append(b.records[:0],
		b.sessions.flush(sessions, ref), b.members.flush(members, ref), b.feeRates.flush(feeRates, ref),
		b.instruments.flush(instruments, ref), b.legs.flush(legs, ref),
		b.orders.flush(orders, ref), b.rejects.flush(rejects, ref), b.executions.flush(executions, ref),
		b.cancels.flush(cancels, ref), b.protections.flush(protections, ref), b.settings.flush(settings, ref),
		b.bbo.flush(bbo, ref), b.status.flush(status, ref), b.underlyingPrices.flush(underlyingPrices, ref))
	batch := &Batch{Stream: ref.session.Stream, First: b.first, Last: b.last, Records: b.records}
	if b.first == 1 {
		batch.Session = &ref.session
	}
	b.first = b.last + 1
	return batch
}
