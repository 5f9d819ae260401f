package ledger

import (
	"bytes"
	"cmp"
	"fmt"
	"time"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

const (
	noticesMax = 250_000
	// An amendment reaches fills this many days older. One without a trade date can also
	// carry an earlier date than its fill, which an evening session books on the next trading day.
	daysBack, daysAhead = 31, 4
	// Two systems' clocks may differ by this much.
	clockSlack = market.Time(time.Minute)
)

// notice is a bust or correction as reported.
type notice struct {
	fact
	names uint64 // the key of the execution that it amends, if it gives one
	at    Place
	file  int

	execRef, tradeRef, amendsRef, orderRef, clientRef, exactPrice []byte

	fee            market.Price
	priced, hasFee bool
	further        bool
	stored         bool // an earlier Commit left it in early_amendments
}

func (l *Ledger) noticeOf(r *Record, f *fact) *notice {
	n := &notice{
		fact: *f, names: hashID(r.RefExecID, r.Native), at: Place{l.file, r.Line}, file: l.fileNumber,
		execRef: bytes.Clone(r.ExecID), tradeRef: bytes.Clone(r.TradeID), amendsRef: bytes.Clone(r.RefExecID),
		orderRef: bytes.Clone(r.OrderID), clientRef: bytes.Clone(r.ClOrdID), exactPrice: bytes.Clone(r.ExactPrice),
		fee: r.Fee, priced: r.Priced, hasFee: r.HasFee, further: r.Further,
	}
	if n.names == 0 && n.trade == 0 {
		n.names = n.key // some senders repeat the fill's own ExecID
	}
	return n
}

// hold keeps a notice for Commit, by when its fill may have come.
func (l *Ledger) hold(r *Record, f *fact) error {
	if len(l.notices) == noticesMax {
		return fmt.Errorf("more than %d busts and corrections; import fewer files at a time", noticesMax)
	}
	l.notices = append(l.notices, l.noticeOf(r, f))
	return l.names.check()
}

func (n *notice) action() event.ExecAction {
	if n.kind == Bust {
		return event.Bust
	}
	return event.Correction
}

// fits reports whether an execution with the id that a notice gives can be the one meant.
// Many counterparties count their ids from 1 each day, so the id alone proves little.
func (l *Ledger) fits(n *notice, c *fact) bool {
	native, order := n.native && c.native, agree(n.order, c.order)
	return c.date >= n.date-daysBack && c.date <= n.date+daysAhead && c.ts <= n.ts+clockSlack && !differ(n.side, c.side) &&
		(native || !differ(n.order, c.order)) &&
		(!differ(n.symbol, c.symbol) || order && !n.leg && c.date == n.date) &&
		(native || l.options.SharedIDs || n.counterparty == c.counterparty || order && !rivals(&n.fact, c))
}

// nearlyFits is for a notice that fits nothing: its order may have had another id at the time, or a clock was wrong.
func (l *Ledger) nearlyFits(n *notice, c *fact) bool {
	return c.kind == Fill && c.date == n.date && l.oneSession(&n.fact, c) && !differ(n.side, c.side) && !differ(n.symbol, c.symbol) &&
		(n.kind != Bust || !differ(n.qty, c.qty))
}

// likeness ranks the executions that fit: the latest day first, and then the most in common.
func (l *Ledger) likeness(n *notice, c *fact) int {
	rank := int(c.date)
	for _, same := range [...]bool{
		l.oneSession(&n.fact, c), agree(n.order, c.order), n.symbol == c.symbol, n.member == c.member, agree(n.client, c.client), n.qty == c.qty && !c.leg,
	} {
		if rank *= 2; same {
			rank++
		}
	}
	return rank
}

// identity is the same for a notice and its repeats, on any hop.
func (n *notice) identity() uint64 {
	own := mix(mix(n.key, n.names), mix(n.trade, uint64(n.symbol)))
	if !n.native {
		own = mix(own, uint64(n.order)<<32|uint64(n.counterparty))
	}
	return mix(own, uint64(n.date)<<16|uint64(n.side)<<8|uint64(n.kind))
}

// refs sets the texts of an amendment's row.
func (l *Ledger) refs(out row, t *table, n *notice) {
	out.SetText(t.execRef, n.execRef)
	out.SetText(t.tradeRef, n.tradeRef)
	out.SetText(t.amendsRef, n.amendsRef)
	out.SetText(t.orderRef, n.orderRef)
	out.SetText(t.clientRef, n.clientRef)
	out.SetText(t.exactPrice, n.exactPrice)
	if n.hasFee {
		out.Set(t.fee, int64(n.fee))
	}
	l.provenance(out, t, &n.fact, n.file, n.at)
}

// shelve records a notice whose fill has not come.
func (l *Ledger) shelve(n *notice) error {
	d := l.days[n.date]
	out := l.event(d, early, n.ts)
	out.name(early.symbol, &l.names.symbols, n.symbol)
	code(out, early.action, n.action())
	code(out, early.side, n.side)
	out.stated(early.qty, int64(n.qty))
	if n.priced {
		out.Set(early.price, int64(n.price))
	}
	l.refs(out, early, n)
	return l.keepUp(d)
}

// fillID is one fill in the lake.
type fillID struct {
	exec   int64
	date   market.Date
	symbol uint32
	side   market.Side
}

func (f *fact) fillID() fillID { return fillID{f.execID, f.date, f.symbol, f.side} }

// apply records a notice in the day of the fill that target is or amends, where that
// day's reports find it. It returns the amendment, or nil if the fill already has it.
func (l *Ledger) apply(n *notice, target *fact) *fact {
	standing := *target
	for _, past := range l.history[target.fillID()] {
		// The lake holds the terms in full, so a notice with no id is known by those that it states.
		repeats := past.key == n.key || n.anonymous && past.ts == max(n.ts, target.ts) && !differ(n.price, past.price) && !differ(n.qty, past.qty)
		// A sender that repeats the fill's own ExecID gives it to every correction.
		if repeats && n.key == n.names {
			repeats = !differ(n.price, past.price) && !differ(n.qty, past.qty)
		}
		if past.kind == n.kind && (n.kind == Bust || repeats) {
			return nil
		}
		if past.kind == Correction && past.ts >= standing.ts && past.ts <= n.ts {
			standing = past
		}
	}
	// An amendment follows what it amends, whatever the clocks said.
	a := standing
	a.kind, a.key, a.ts = n.kind, n.key, max(n.ts, target.ts)
	if n.kind == Correction {
		if a.qty = cmp.Or(n.qty, a.qty); n.priced && !differ(n.currency, a.currency) {
			a.price = n.price
		} else if n.priced {
			remark(&l.summary.Notes, noteOtherCurrency, n.at)
		}
	}
	l.history[a.fillID()] = append(l.history[a.fillID()], a)
	l.facts.tail = append(l.facts.tail, a)

	t := executions
	d := l.days[a.date]
	closes := d.session.Closes
	out, _ := l.about(d, t, nil, &a)
	d.session.Closes = closes // an amendment can come days later, and is no trading
	execution(out, &a, n.action())
	code(out, t.side, a.side)
	out.Set(t.price, int64(a.price))
	out.stated(t.orderID, a.orderID)
	out.Set(t.execID, cmp.Or(nativeID(n.execRef, n.native), derived(mix(mix(uint64(a.execID), n.key), uint64(n.kind)))))
	out.Set(t.amends, a.execID)
	out.name(t.currency, &l.names.currencies, uint32(a.currency))
	l.refs(out, t, n)
	return &a
}
