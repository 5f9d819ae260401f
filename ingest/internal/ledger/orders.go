package ledger

import (
	"bytes"
	"cmp"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

func or(a, b []byte) []byte {
	if len(a) > 0 {
		return a
	}
	return b
}

// provenance says where a row came from.
func (l *Ledger) provenance(out row, t *table, f *fact, file int, at Place) {
	out.name(t.counterparty, &l.names.parties, uint32(f.counterparty))
	out.name(t.recipient, &l.names.parties, uint32(f.recipient))
	out.flag(t.native, f.native)
	out.SetWord(t.file, file, at.File)
	out.stated(t.line, at.Line)
}

// terms starts the row of a record with what orders, cancels, rejects and fills all have.
func (l *Ledger) terms(d *day, t *table, r *Record, f *fact) (row, *listing) {
	out, at := l.about(d, t, r, f)
	code(out, t.side, f.side)
	if r.Priced {
		out.Set(t.price, int64(r.Price))
	}
	out.SetText(t.clientRef, r.ClOrdID)
	if t != rejects {
		out.stated(t.orderID, f.orderID)
		out.SetText(t.orderRef, r.OrderID)
	}
	if t != cancels {
		out.stated(t.client, int64(r.ClientID))
	}
	l.provenance(out, t, f, l.fileNumber, Place{l.file, r.Line})
	return out, at
}

func (l *Ledger) addOrder(d *day, r *Record, f *fact) string {
	entered := cmp.Or(r.OrderQty, r.Qty+r.CumQty)
	open := cmp.Or(r.Qty, max(entered-r.CumQty, 0))
	f.qty = entered
	repeat, _, hash := l.recall(r, f)
	if repeat != "" {
		return repeat
	}
	var replaces int64
	if f.orderID = l.orderID(f, r.OrderID, r.ClOrdID); r.Kind == Replace && len(r.OrigOrderID)+len(r.OrigClOrdID) > 0 {
		if len(r.OrigOrderID) == 0 || bytes.Equal(r.OrigOrderID, r.OrderID) {
			// FIX keeps an OrderID through replacements, and the lake gives each its own.
			f.orderID, d.chained = l.derivedOrderID(f, r.OrderID, r.ClOrdID), d.chained || f.native
		}
		ended := *r
		ended.Kind, ended.CancelReason, ended.Priced, ended.Price = Cancel, event.ByReplace, false, 0
		ended.Qty, ended.OrderQty, ended.CumQty = r.ReplacedQty, 0, entered-open
		cancel := l.factOf(&ended, f.date)
		l.addCancel(d, &ended, &cancel)
		replaces = cancel.orderID
	}
	l.keep(f, hash)
	l.summary.Orders++

	t := orders
	out, _ := l.terms(d, t, r, f)
	if entered > 0 {
		out.Set(t.qty, int64(open))
		out.Set(t.enteredQty, int64(entered))
	}
	out.stated(t.replaces, replaces)
	code(out, t.orderType, r.Type)
	code(out, t.tif, r.TIF)
	code(out, t.entry, r.Entry)
	code(out, t.origin, r.Origin)
	code(out, t.openClose, r.OpenClose)
	out.SetWord(t.instructions, int(r.Instructions), instructionWords[r.Instructions])
	out.SetText(t.account, r.Account)
	out.name(t.currency, &l.names.currencies, uint32(f.currency))
	return ""
}

// findOrder returns the recorded order that has these ids, or failing that the latest with the ClOrdID.
func (l *Ledger) findOrder(f *fact, orderRef, clientRef []byte) (best fact) {
	order, client := hashID(orderRef, f.native), hashID(clientRef, false)
	found, _ := l.alike(&fact{key: orderKey(order, client, f.native), date: f.date, order: short(order), client: short(client)})
	for _, i := range found {
		switch old := l.facts.at(i); {
		case old.kind != Order || differ(old.symbol, f.symbol):
		case agree(old.order, short(order)) && !rivals(f, old):
			if best = *old; l.oneSession(f, old) {
				return best
			}
		case l.oneSession(f, old) && old.ts >= best.ts:
			best = *old
		}
	}
	return best
}

// addCancel leaves in f the id of the order, even for a duplicate.
func (l *Ledger) addCancel(d *day, asked *Record, f *fact) string {
	// The row names the order, and not the request that ended it.
	r := *asked
	r.OrderID, r.ClOrdID = or(r.OrigOrderID, r.OrderID), or(r.OrigClOrdID, r.ClOrdID)
	order := l.findOrder(f, r.OrderID, r.ClOrdID)
	if order.kind == 0 && r.CancelReason != event.ByReplace && len(r.OrigClOrdID) > 0 {
		order = l.findOrder(f, r.OrderID, asked.ClOrdID)
	}
	r.Side, r.Qty = cmp.Or(r.Side, order.side), cmp.Or(r.Qty, max(cmp.Or(r.OrderQty, order.qty)-r.CumQty, 0))
	if !r.Priced && order.price != 0 {
		r.Price, r.Priced = order.price, true
	}
	*f = l.factOf(&r, f.date)
	f.symbol, f.orderID = cmp.Or(f.symbol, order.symbol), cmp.Or(order.orderID, l.orderID(f, r.OrderID, r.ClOrdID))
	repeat, _, hash := l.recall(&r, f)
	if repeat != "" {
		return repeat
	}
	l.keep(f, hash)
	if asked.Kind == Cancel && r.CancelReason != event.ByReplace {
		l.summary.Cancels++
	}
	out, at := l.terms(d, cancels, &r, f)
	out.stated(cancels.qty, int64(r.Qty))
	code(out, cancels.reason, r.CancelReason)
	if at != nil && (r.CancelReason == event.ByARM || r.CancelReason == event.ByMassCancel) {
		out.stated(cancels.cause, int64(d.triggers[[2]uint32{uint32(f.member), at.class}]))
	}
	return ""
}

func (l *Ledger) addReject(d *day, r *Record, f *fact) string {
	repeat, _, hash := l.recall(r, f)
	if repeat != "" {
		return repeat
	}
	l.keep(f, hash)
	l.summary.Rejects++
	out, at := l.terms(d, rejects, r, f)
	if at == nil {
		out.name(rejects.underlying, &l.names.symbols, l.names.symbols.idOf(r.Underlying))
	}
	out.stated(rejects.qty, int64(cmp.Or(r.Qty, r.OrderQty)))
	code(out, rejects.request, r.Request)
	code(out, rejects.reason, r.RejectReason)
	out.SetText(rejects.text, clipped(r.Text))
	return ""
}

// otherFact makes a fact of a row that has no id. Times are a venue's own, in
// nanoseconds, so what one file shows of a subject at a time, another repeats.
func otherFact(t *table, date market.Date, ts market.Time, member uint16, symbol, class uint32) fact {
	if t.mpid < 0 {
		member = 0
	}
	key := mix(mix(uint64(t.number), uint64(ts)), uint64(symbol)<<32|uint64(class))
	return fact{kind: Other, anonymous: true, key: key, date: date, ts: ts, member: member, symbol: symbol}
}

func (l *Ledger) addOther(d *day, r *Record, f *fact) string {
	t := tableOf(r.Event)
	if t == nil { // a listing
		if d.listings[f.symbol] != nil {
			return repeatSame
		}
		l.list(d, r.Instrument, r.Legs, f)
		l.summary.Others++
		return ""
	}
	var class uint32
	if f.symbol == 0 {
		class = l.names.symbols.idOf(r.Underlying)
	}
	*f = otherFact(t, f.date, f.ts, f.member, f.symbol, class)
	repeat, _, hash := l.recall(r, f)
	if repeat != "" {
		return repeat
	}
	l.keep(f, hash)
	l.summary.Others++
	out, at := l.about(d, t, r, f)
	out.SetFrom(r.Event)
	if at != nil {
		class = at.class
	}
	l.classify(d, class)
	out.name(t.underlying, &l.names.symbols, class)
	if p, ok := r.Event.(*event.Protection); ok && p.Action == event.Trigger {
		d.triggers[[2]uint32{uint32(f.member), class}] = d.seq
	}
	return ""
}
