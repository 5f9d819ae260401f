package ledger

import (
	"cmp"

	"github.com/nacre-markets/nacre/engine/event"
)

func (l *Ledger) addFill(d *day, r *Record, f *fact) string {
	repeat, peers, hash := l.recall(r, f)
	if repeat != "" {
		return repeat
	}
	l.identify(r, f, peers)
	if f.native && d.chained {
		f.orderID = cmp.Or(l.findOrder(f, r.OrderID, r.ClOrdID).orderID, f.orderID)
	}
	l.keep(f, hash)
	l.summary.Fills++
	d.native = d.native || f.native && f.member != 0

	t := executions
	out, at := l.terms(d, t, r, f)
	execution(out, f, event.Trade)
	out.Set(t.execID, f.execID)
	out.SetText(t.execRef, r.ExecID)
	out.SetText(t.tradeRef, r.TradeID)
	out.SetText(t.exactPrice, r.ExactPrice)
	out.SetText(t.account, r.Account)
	out.SetText(t.market, r.Market)
	out.name(t.currency, &l.names.currencies, uint32(f.currency))
	out.flag(t.hidden, r.Instructions&event.Hidden != 0)
	out.stated(t.orderQty, int64(r.OrderQty))
	code(out, t.openClose, r.OpenClose)
	if f.leg {
		out.SetText(t.strategy, clipped(r.Strategy))
	}
	if !at.ticked {
		code(out, t.ticks, r.Instrument.Ticks)
	}
	if r.HasFee {
		out.Set(t.fee, int64(r.Fee))
	}

	if f.anonymous && f.member != 0 {
		l.Note(noteAnonymous, r.Line)
	}
	if unpaired(f, &at.lastFill) {
		l.Note(noteUnpaired, r.Line)
	}
	at.lastFill = *f
	return ""
}

// identify gives a fill its ids. Those that are derived depend on the message
// alone, so they are the same in whatever order files are imported.
func (l *Ledger) identify(r *Record, f *fact, peers int) {
	f.orderID = l.orderID(f, r.OrderID, r.ClOrdID)
	f.execID, f.tradeID = nativeID(r.ExecID, f.native), nativeID(r.TradeID, f.native)
	if f.execID != 0 && f.tradeID != 0 {
		return
	}
	within := mix(l.issuer(f), l.symbolHash(f))
	own := mix(mix(within, f.key), mix(mix(uint64(f.orderID), uint64(f.side)), l.names.parties.at(uint32(f.recipient)).hash))
	// With no TradeID, the two sides of a trade can still share an ExecID.
	trade := mix(mix(within, f.key), mix(uint64(f.price), uint64(f.qty)))
	if f.anonymous {
		own = mix(own, uint64(peers))
		trade = own
	}
	if f.trade != 0 {
		trade = mix(within, f.trade)
	}
	f.execID, f.tradeID = cmp.Or(f.execID, derived(own)), cmp.Or(f.tradeID, derived(trade))
}

// execution sets what a fill and its amendments have in common.
func execution(out row, f *fact, action event.ExecAction) {
	t := executions
	code(out, t.action, action)
	out.Set(t.tradeID, f.tradeID)
	out.Set(t.qty, int64(f.qty))
	code(out, t.liquidity, f.liquidity)
	code(out, t.origin, f.origin)
	code(out, t.contra, f.contra)
}
