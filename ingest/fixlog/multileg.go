package fixlog

import (
	"bytes"
	"slices"

	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/ingest/internal/ledger"
	"github.com/nacre-markets/nacre/internal/fixscan"
)

// Values of MultiLegReportingType (442).
const (
	reportsLeg   = '2'
	reportsWhole = '3'
)

// These bound what waits to learn whether its legs follow.
const (
	heldMax      = 1000
	heldBytesMax = 16 << 10
)

// multileg keeps a complex trade from counting twice. Some counterparties report
// it as a whole, some leg by leg, and some both ways, in either order. The legs
// are the better record, so a report of the whole waits until its session shows
// which kind it is, or the file ends.
type multileg struct {
	byLeg      recent[struct{}]    // sessions that report legs
	strategies recent[*instrument] // by order
	held       []heldReport
	amidLegs   bool // the last report was a leg's
	releasing  bool
	name       []byte // the strategy of the leg in hand
}

type heldReport struct {
	fixscan.Message
	seenAt market.Time
}

func (t *Translator) reportsStrategy() bool {
	if t.has(multiLegReportingType) {
		return t.code(multiLegReportingType) == reportsWhole
	}
	return string(t.get(securityType)) == "MLEG" || number(t.get(noLegs)) > 1
}

// heldOrSkipped deals with an execution of a whole strategy, unless it is time to record it.
func (t *Translator) heldOrSkipped() bool {
	m, session := &t.multileg, t.session()
	if _, ok := m.byLeg.get(session); ok {
		t.to.Skip("multileg trade as a whole; its legs' reports are what is recorded", t.message.Line)
		return true
	}
	if m.releasing || len(t.raw) > heldBytesMax {
		return false
	}
	m.held = append(m.held, heldReport{clone(t.message), t.seenAt})
	return true
}

func clone(m *fixscan.Message) fixscan.Message {
	kept := *m
	kept.Raw, kept.Fields, kept.Prefix = bytes.Clone(m.Raw), slices.Clone(m.Fields), bytes.Clone(m.Prefix)
	return kept
}

// settle releases the oldest reports until no more than so many wait.
func (t *Translator) settle(keep int) (err error) {
	m := &t.multileg
	for len(m.held) > keep && err == nil {
		m.releasing = true
		err = t.translate(&m.held[0].Message, m.held[0].seenAt)
		m.releasing, m.held = false, m.held[1:]
	}
	return err
}

func (t *Translator) orderKey() uint64 {
	return digest(t.record.Counterparty, either(t.record.OrderID, t.record.ClOrdID))
}

// rememberStrategy keeps an accepted order's strategy for the fills of its legs, which do not repeat it.
func (t *Translator) rememberStrategy() {
	if t.reportsStrategy() {
		t.multileg.strategies.put(t.orderKey(), t.instrument())
	}
}

// addWithLegs adds an execution, tied to its strategy if it is a leg, or split up if it prices each leg.
func (t *Translator) addWithLegs(r *ledger.Record) error {
	switch {
	case r.Instrument == nil:
	case t.code(multiLegReportingType) == reportsLeg:
		if whole, _ := t.multileg.strategies.get(t.orderKey()); whole != nil {
			t.multileg.name = append(t.multileg.name[:0], whole.Symbol...)
		} else {
			t.multileg.name = append(append(t.multileg.name[:0], r.Instrument.Underlying...), ": multileg"...)
		}
		r.Strategy = t.multileg.name
	case r.Instrument.Product == market.Strategy && t.pricesEachLeg():
		return t.addLegs(r)
	}
	return t.to.Add(r)
}

func (t *Translator) pricesEachLeg() (priced bool) {
	for leg := range t.group(tagNoLegs) {
		if _, priced = t.decimal(leg.Get(tagLegLastPx)); !priced {
			break
		}
	}
	return priced && t.reportsStrategy()
}

func (t *Translator) addLegs(r *ledger.Record) error {
	whole, units, reversed, i := t.instrument(), r.Qty, r.Side == market.Sell, 0
	r.Strategy, r.Legs, r.OrderQty, r.CumQty = []byte(whole.Symbol), nil, 0, 0
	for entry := range t.group(tagNoLegs) {
		leg := whole.legs[i]
		r.Instrument, r.Side, r.Qty = &whole.parts[i].Instrument, leg.Side, units*market.Qty(leg.Ratio)
		if qty, reason := ledger.ParseQty(entry.Get(tagLegLastQty)); reason == "" {
			r.Qty = qty
		}
		if reversed && r.Side != 0 {
			r.Side = r.Side.Opposite()
		}
		r.SetPrice(entry.Get(tagLegLastPx))
		if err := t.to.Add(r); err != nil {
			return err
		}
		// The message, and any fee that it states, count once.
		r.Further, r.Fee, i = true, 0, i+1
	}
	return nil
}
