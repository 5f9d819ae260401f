package columnar

import (
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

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
	stocks      map[string]market.StockTerms
	first, last uint64
	records     []Record
	buffers     []anyBuffer

	sessions         buffer[market.Session]
	members          buffer[membership]
	feeRates         buffer[market.FeeRate]
	instruments      buffer[listed]
	legs             buffer[market.Leg]
	orders           buffer[event.Accepted]
	reprices         buffer[event.Repriced]
	rejects          buffer[event.Rejected]
	executions       buffer[event.Executed]
	cancels          buffer[event.Canceled]
	protections      buffer[event.Protection]
	settings         buffer[event.Setting]
	bbo              buffer[event.BBO]
	status           buffer[event.Status]
	underlyingPrices buffer[event.Underlying]
	riskNotices      buffer[event.Risk]
	routes           buffer[event.Route]
	conditions       buffer[event.Conditioned]
}

// NewBuilder returns an empty Builder.
func NewBuilder() *Builder {
	b := &Builder{ref: reference{instruments: []listing{{}}}, classes: map[string]market.ClassID{}, stocks: map[string]market.StockTerms{}, first: 1}
	b.buffers = []anyBuffer{
		b.sessions.of(sessions), b.members.of(members), b.feeRates.of(feeRates), b.instruments.of(instruments), b.legs.of(legs),
		b.orders.of(orders), b.reprices.of(reprices), b.rejects.of(rejects), b.executions.of(executions), b.cancels.of(cancels),
		b.protections.of(protections), b.settings.of(settings), b.bbo.of(bbo), b.status.of(status), b.underlyingPrices.of(underlyingPrices),
		b.riskNotices.of(riskNotices), b.routes.of(routes), b.conditions.of(conditions),
	}
	return b
}

// Len returns how many events the next Batch covers.
func (b *Builder) Len() int { return int(b.last + 1 - b.first) }

// Add takes the stream's next event. It is an event.Sink.
func (b *Builder) Add(e event.Event) {
	b.last = e.Header().Seq
	switch e := e.(type) {
	case *event.Accepted:
		b.orders.add(b.about(e.Head, e.Instrument, e.Member), e)
	case *event.Canceled:
		b.cancels.add(b.about(e.Head, e.Instrument, e.Member), e)
	case *event.BBO:
		b.bbo.add(b.about(e.Head, e.Instrument, 0), e)
	case *event.Executed:
		b.executions.add(b.about(e.Head, e.Instrument, e.Member), e)
	case *event.Repriced:
		b.reprices.add(b.about(e.Head, e.Instrument, e.Member), e)
	case *event.Rejected:
		b.rejects.add(subject{e.Head, e.Instrument, e.Class, e.Member}, e)
	case *event.Protection:
		b.protections.add(b.within(e.Head, e.Instrument, e.Class, e.Member), e)
	case *event.Setting:
		b.settings.add(b.within(e.Head, e.Instrument, e.Class, e.Member), e)
	case *event.Status:
		b.status.add(b.within(e.Head, e.Instrument, e.Class, 0), e)
	case *event.Underlying:
		b.underlyingPrices.add(subject{Head: e.Head, class: e.Class}, e)
	case *event.Risk:
		b.riskNotices.add(subject{Head: e.Head}, e)
	case *event.Route:
		b.routes.add(b.about(e.Head, e.Instrument, e.Member), e)
	case *event.Conditioned:
		b.conditions.add(b.about(e.Head, e.Instrument, 0), e)
	case *event.Listed:
		b.list(e)
	case *event.Start:
		b.start(e)
	}
}

func (b *Builder) about(head event.Head, id market.InstrumentID, member market.MemberID) subject {
	return subject{head, id, b.ref.instruments[b.ref.known(id)].class, member}
}

// within is for an event that names a class, a series, both or neither.
func (b *Builder) within(head event.Head, id market.InstrumentID, class market.ClassID, member market.MemberID) subject {
	if class == 0 {
		return b.about(head, id, member)
	}
	return subject{head, id, class, member}
}

func (b *Builder) start(e *event.Start) {
	b.ref.session = e.Session
	for i, symbol := range e.Underlyings {
		b.classes[symbol] = market.ClassID(i + 1)
	}
	for _, terms := range e.Rules.Equities.Stocks {
		b.stocks[terms.Symbol] = terms
	}
	b.sessions.add(subject{Head: e.Head}, &e.Session)
	if e.Engine > 1 && (e.Source == market.Simulated || e.Source == market.Served) {
		return // a venue's engines share its members and fees, and the first reports them
	}
	for i := range e.Members {
		m := membership{Member: e.Members[i]}
		for _, limits := range e.Rules.Firms {
			if limits.Firm == m.Firm && m.Role == market.MarketMaker {
				m.arm2 = limits.ARM2
			}
		}
		b.members.add(subject{Head: e.Head, member: market.MemberID(i + 1)}, &m)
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
	b.instruments.add(about, &listed{*e, b.stocks[e.Symbol]})
	for i := range e.Legs {
		b.legs.add(about, &e.Legs[i])
	}
}

// Flush returns the events added since the last Flush. The Batch is lent:
// its memory is reused by the next Flush.
func (b *Builder) Flush() *Batch {
	b.records = b.records[:0]
	for _, rows := range b.buffers {
		b.records = rows.flush(b.records, &b.ref)
	}
	batch := &Batch{Stream: b.ref.session.Stream, First: b.first, Last: b.last, Records: b.records}
	if b.first == 1 {
		batch.Session = &b.ref.session
	}
	b.first = b.last + 1
	return batch
}

// Discard is Flush for events that are not wanted. The Builder still learns
// from them what later events' ids mean.
func (b *Builder) Discard() {
	for _, rows := range b.buffers {
		rows.discard()
	}
	b.first = b.last + 1
}
