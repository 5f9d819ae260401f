package ledger

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/ingest/lake"
)

func ours(s *lake.Stream) bool {
	return s.Source == market.Imported && s.Engine == 1 && strings.HasPrefix(s.Input, inputPrefix)
}

var factColumns = strings.Fields(`seq ts symbol underlying mpid side price qty entered_qty currency order_id exec_id trade_id amends
	order_ref client_ref exec_ref trade_ref client_order_id counterparty recipient native strategy action liquidity origin contra_origin
	reason request`)

// load learns what the lake holds of a day.
func (l *Ledger) load(d *day) error {
	snapshot, err := l.lake.Snapshot(l.ctx)
	if err != nil {
		return err
	}
	defer snapshot.Close()
	i := slices.IndexFunc(snapshot.Streams, func(s lake.Stream) bool { return s.Stream == d.held.Stream && ours(&s) })
	if i < 0 {
		return fmt.Errorf("%s on %s: %w", d.held.Venue, d.held.Date, lake.ErrConflict)
	}
	s, n := &snapshot.Streams[i], &l.names
	d.held, d.seq, d.sent = *s, s.Last, s.Last
	d.session.Opens, d.session.Closes = s.Opens, s.Closes
	for _, class := range s.Underlyings {
		l.classify(d, n.symbols.idOf(class))
	}
	read := func(t *table, columns []string, visit func(*cursor)) {
		if err == nil {
			err = l.read(snapshot, s, t, columns, func(c *cursor) error {
				visit(c)
				return l.spill()
			})
		}
	}
	read(sessions, nil, func(c *cursor) {
		d.session.Note, d.session.FeeSchedule = string(c.text(sessions.Index("note"))), string(c.text(sessions.Index("fee_schedule")))
	})
	read(instruments, factColumns, func(c *cursor) {
		d.listings[n.symbols.id(c.text(instruments.symbol))] = &listing{class: n.symbols.id(c.text(instruments.underlying))}
	})
	read(members, nil, func(c *cursor) {
		d.firms[uint16(n.members.id(c.text(members.mpid)))] = n.members.id(c.text(members.firm))
	})
	for _, t := range []*table{orders, cancels, rejects, executions} {
		read(t, factColumns, func(c *cursor) { l.loadRow(d, c) })
	}
	for _, t := range []*table{protections, settings, bbo, status} {
		read(t, factColumns, func(c *cursor) { l.loadOther(d, c) })
	}
	return err
}

func (l *Ledger) loadRow(d *day, c *cursor) {
	t := c.t
	f := l.factOf(c.record(), d.held.Date)
	f.orderID, f.tradeID, f.execID = c.number(t.orderID), c.number(t.tradeID), cmp.Or(c.number(t.amends), c.number(t.execID))
	if f.kind == Bust || f.kind == Correction {
		l.history[f.fillID()] = append(l.history[f.fillID()], f)
		l.facts.tail = append(l.facts.tail, f)
		return
	}
	d.native = d.native || f.kind == Fill && f.native && f.member != 0
	d.chained = d.chained || f.kind == Order && f.native && f.orderID >= firstDerivedID
	_, hash := l.alike(&f)
	l.remember(&f, hash)
}

func (l *Ledger) loadOther(d *day, c *cursor) {
	t, n := c.t, &l.names
	member, symbol, class := n.members.id(c.text(t.mpid)), n.symbols.id(c.text(t.symbol)), n.symbols.id(c.text(t.underlying))
	if t == protections && c.word(t.action) == event.Trigger.String() {
		d.triggers[[2]uint32{member, class}] = uint64(c.number(seqColumn))
	}
	if symbol != 0 {
		class = 0
	}
	f := otherFact(t, d.held.Date, market.Time(c.number(tsColumn)), uint16(member), symbol, class)
	_, hash := l.alike(&f)
	l.remember(&f, hash)
}
