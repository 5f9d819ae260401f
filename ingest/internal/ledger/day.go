package ledger

import (
	"cmp"
	"crypto/rand"
	"fmt"
	"slices"
	"time"

	"github.com/nacre-markets/nacre/drop/columnar"
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/ingest/lake"
)

// A stream's Input begins with this if the ledger wrote it. The rest is random,
// so that a day which was replaced meanwhile is not taken for the same.
const inputPrefix = "messages "

// day is one trading day's stream.
type day struct {
	held     lake.Stream  // as of the last Commit
	replaces *lake.Stream // what the next Commit drops
	session  market.Session
	seq      uint64
	native   bool // it has native fills
	chained  bool // it has a native order that was replaced under the same OrderID
	touched  bool // a message concerns it

	listings map[uint32]*listing // by symbol
	classes  map[uint32]bool
	firms    map[uint16]uint32    // by member
	triggers map[[2]uint32]uint64 // the seq of the latest, by member and class

	rows     []*columnar.Rows // by table number, not yet handed to the writer
	buffered int
	sent     uint64 // the last seq that was
	writer   *lake.Writer
}

type listing struct {
	class    uint32
	ticked   bool // its row is known to have the price increments
	lastFill fact
}

// calendar finds a time's day in New York, without the zone's rules while it stays the same.
type calendar struct {
	date     market.Date
	from, to market.Time
}

func (c *calendar) dateOf(t market.Time) market.Date {
	if t < c.from || t >= c.to {
		c.date = market.DateOf(time.Unix(0, int64(t)).In(market.NewYork))
		c.from, c.to = c.date.At(0), (c.date + 1).At(0)
	}
	return c.date
}

func (l *Ledger) dayOf(r *Record) (_ *day, err error) {
	date := r.Date
	if date == 0 {
		date = l.clock.dateOf(r.Time)
	}
	if l.today != nil && l.today.held.Date == date {
		return l.today, nil
	}
	if err := l.refresh(); err != nil {
		return nil, err
	}
	d := l.days[date]
	if d == nil || !d.touched {
		first := !slices.Contains(l.summary.Days, date)
		if first {
			l.summary.Days = append(l.summary.Days, date)
		}
		if d == nil {
			if d, err = l.open(date, first && l.options.Replace); err != nil {
				return nil, err
			}
		}
		d.touched = true
	}
	l.today = d
	return d, nil
}

// refresh forgets the days after a Commit if another import has changed one since.
func (l *Ledger) refresh() error {
	if !l.stale {
		return nil
	}
	l.stale = false
	for _, d := range l.days {
		now, _, err := l.lake.Day(l.ctx, d.held.Stream)
		if err != nil {
			return err
		}
		if now.Last != d.held.Last || now.Last > 0 && now.Input != d.held.Input {
			l.forget()
			break
		}
	}
	return nil
}

func (l *Ledger) open(date market.Date, replace bool) (*day, error) {
	stream := market.Stream{Date: date, Venue: l.options.Venue, Engine: 1}
	held, all, err := l.lake.Day(l.ctx, stream)
	if err != nil {
		return nil, err
	}
	if i := slices.IndexFunc(all, func(s lake.Stream) bool { return !ours(&s) }); i >= 0 {
		return nil, fmt.Errorf("the lake already holds %s on %s (%s), and these messages would mix with it; "+
			"choose another --venue or --data directory", stream.Venue, date, all[i].Source)
	}
	d := &day{
		held:     lake.Stream{Stream: stream, Source: market.Imported, Input: inputPrefix + rand.Text()[:12]},
		session:  market.Session{Stream: stream, Source: market.Imported, Note: l.options.Note},
		listings: map[uint32]*listing{}, classes: map[uint32]bool{}, firms: map[uint16]uint32{}, triggers: map[[2]uint32]uint64{},
		rows: make([]*columnar.Rows, len(tables)),
	}
	switch {
	case held.Last == 0:
	case replace:
		d.replaces = &held
	default:
		if err := l.load(d); err != nil {
			return nil, err
		}
	}
	l.days[date] = d
	return d, nil
}

// event starts a row with the day's next seq.
func (l *Ledger) event(d *day, t *table, ts market.Time) row {
	d.seq++
	if s := &d.session; ts < s.Opens || ts > s.Closes {
		s.Opens, s.Closes = min(cmp.Or(s.Opens, ts), ts), max(s.Closes, ts)
	}
	return l.row(d, t, d.seq, ts)
}

func (l *Ledger) row(d *day, t *table, seq uint64, ts market.Time) row {
	if d.rows[t.number] == nil {
		d.rows[t.number] = takeRows(t)
	}
	d.buffered++
	l.buffered++
	d.rows[t.number].Add(d.held.Engine, seq, ts)
	return row{d.rows[t.number]}
}

// about starts the row of a record, after those of its instrument and member if the day lacks them.
func (l *Ledger) about(d *day, t *table, r *Record, f *fact) (row, *listing) {
	at := d.listings[f.symbol]
	if at == nil && f.symbol != 0 {
		at = l.list(d, r.Instrument, r.Legs, f)
	}
	firm, ok := d.firms[f.member]
	if !ok && f.member != 0 {
		firm = cmp.Or(l.names.members.id(r.Firm), uint32(f.member))
		d.firms[f.member] = firm
		out := l.row(d, members, d.seq+1, f.ts)
		out.SetFrom(&market.Member{Role: r.Role})
		out.name(members.mpid, &l.names.members, uint32(f.member))
		out.name(members.firm, &l.names.members, firm)
	}
	out := l.event(d, t, f.ts)
	if at != nil {
		l.place(out, t, f.symbol, at.class)
	}
	out.name(t.mpid, &l.names.members, uint32(f.member))
	out.name(t.firm, &l.names.members, firm)
	return out, at
}

func (l *Ledger) place(out row, t *table, symbol, class uint32) {
	out.name(t.symbol, &l.names.symbols, symbol)
	out.name(t.underlying, &l.names.symbols, class)
}

func (l *Ledger) list(d *day, in *market.Instrument, parts []Leg, f *fact) *listing {
	symbol := l.names.symbols.idOf(in.Symbol)
	if at := d.listings[symbol]; at != nil {
		return at
	}
	for _, leg := range parts {
		if leg.Instrument != nil && leg.Instrument.Symbol != in.Symbol {
			l.list(d, leg.Instrument, nil, f)
		}
	}
	at := &listing{class: l.names.class(in), ticked: in.Ticks != 0}
	d.listings[symbol] = at
	l.classify(d, at.class)
	out := l.event(d, instruments, f.ts)
	out.SetFrom(&event.Listed{ID: market.InstrumentID(len(d.listings)), Instrument: *in})
	out.name(instruments.currency, &l.names.currencies, uint32(f.currency))
	l.place(out, instruments, symbol, at.class)
	for _, leg := range parts {
		out := l.row(d, legs, d.seq, f.ts)
		out.SetFrom(&market.Leg{Side: leg.Side, Ratio: leg.Ratio})
		l.place(out, legs, symbol, at.class)
		if leg.Instrument != nil {
			out.name(legs.legSymbol, &l.names.symbols, l.names.symbols.idOf(leg.Instrument.Symbol))
		}
	}
	return at
}

func (l *Ledger) classify(d *day, class uint32) {
	if class != 0 && !d.classes[class] {
		d.classes[class] = true
		d.session.Underlyings = append(d.session.Underlyings, l.names.symbols.at(class).text)
	}
}

// restate ends a Commit's rows with the session as it now is, and the fees once they apply.
func (l *Ledger) restate(d *day) {
	s := &d.session
	var schedule string
	var fees []market.FeeRate
	if d.native && s.FeeSchedule == "" && l.options.FeesOn != nil {
		schedule, fees = l.options.FeesOn(s.Date)
	}
	priced := len(fees) > 0
	if priced {
		s.FeeSchedule = cmp.Or(schedule, "unnamed")
	}
	if s.Input = d.held.Input; !priced && s.Opens == d.held.Opens && s.Closes == d.held.Closes {
		return
	}
	l.event(d, sessions, s.Opens).SetFrom(s)
	for i := range fees {
		l.row(d, feeRates, d.seq, s.Opens).SetFrom(&fees[i])
	}
}
