// Package ledger is the one way by which a member's own orders and fills, as a
// log, a capture or a drop copy reports them, reach the lake.
//
//	l, err := ledger.Open(ctx, lake, options)
//	defer l.Close()
//	l.File(name) // then Add, Skip or Repeat for each message
//	err = l.Commit()
//
// It sorts records into days, counts each once, within an import and against what
// the lake holds, and applies busts and corrections whichever file comes first.
// One goroutine owns a Ledger.
//
// A day is one stream, to which every import adds in the order read. Rows go to
// staged files at once. What tells a later record from them is kept as facts, on
// disk, behind an index of some 16 bytes a record. A day's facts are rebuilt from
// its rows when an import first touches it, so the lake is the only state.
package ledger

import (
	"cmp"
	"context"
	"maps"
	"slices"

	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/ingest/lake"
)

// DefaultVenue is no venue that Nacre runs, so an import never meets a simulated or served day.
const DefaultVenue = "imported"

// Options are an import's choices. The zero value will do.
type Options struct {
	Venue string
	// Note tells a report's reader what the data is. A day keeps that of its first import.
	Note string
	// FeesOn, if set, gives the schedule that prices a day with Native fills.
	FeesOn func(market.Date) (name string, rates []market.FeeRate)
	// Replace drops what earlier imports recorded of each day that this one touches.
	Replace bool
	// SharedIDs says that all counterparties draw on one set of ids, as do a
	// venue's order session and its drop copy under another CompID.
	SharedIDs bool
	// OnExecution, if set, is lent each sound Fill, Bust and Correction, new or not. Reconciling
	// judges the repeats, so a reader passes them all to Add, and none to Repeat.
	OnExecution func(file string, date market.Date, r *Record)
}

// Ledger records into one venue of a lake.
type Ledger struct {
	ctx     context.Context
	lake    *lake.Lake
	options Options
	summary Summary
	file    string // the present source
	// Each source has a number, by which rows look its name up.
	fileNumber, lastFile int

	names names
	known
	out   *output // nil until something is to be committed
	puts  map[string][]byte
	stale bool // a Commit has passed, so another import may have added to a day
}

// known is what the lake holds of the days touched, and what has been added to them.
type known struct {
	days     map[market.Date]*day
	today    *day
	clock    calendar
	facts    facts
	index    index
	claimed  bitset // the facts that a record of the present file made or repeated
	found    []uint32
	buffered int // rows that the days have not handed to the writer

	notices   []*notice // busts and corrections, which wait for Commit
	history   map[fillID][]fact
	settled   map[uint64]bool // the notices in early_amendments that have since found their fill
	committed uint32          // how many facts there were at the last Commit
}

// Open starts an import, which ctx can cancel. Always Close it.
func Open(ctx context.Context, to *lake.Lake, o Options) (*Ledger, error) {
	o.Venue = cmp.Or(o.Venue, DefaultVenue)
	o.Note = cmp.Or(o.Note, "Imported from a member's own messages, which do not show the rest of the market.")
	if err := market.CheckVenue(o.Venue); err != nil {
		return nil, err
	}
	l := &Ledger{ctx: ctx, lake: to, options: o, summary: Summary{Venue: o.Venue}, puts: map[string][]byte{}}
	l.forget()
	return l, nil
}

func (l *Ledger) forget() {
	l.facts.close()
	l.known = known{days: map[market.Date]*day{}, history: map[fillID][]fact{}, settled: map[uint64]bool{}}
}

// File names the source of the records that follow.
func (l *Ledger) File(name string) {
	l.file = string(legible([]byte(name)))
	l.lastFile++
	l.fileNumber = l.lastFile
	l.summary.Files++
	clear(l.claimed)
}

// Interleave is File for sources that are read as one, turning from any to any other. What one
// shows twice is two things, even if another comes between. It returns the function that turns to each.
func (l *Ledger) Interleave(names []string) (turn func(name string)) {
	numbers := map[string]int{}
	for _, name := range names {
		l.File(name)
		numbers[name] = l.fileNumber
	}
	return func(name string) { l.file, l.fileNumber = string(legible([]byte(name))), numbers[name] }
}

// Add counts a message and records what is new in it. A Record that lacks what
// its kind needs is counted as skipped. After an error, only Close is of use.
func (l *Ledger) Add(r *Record) error {
	if r.Kind == Fill && l.today != nil {
		l.index.expect(mix(hashID(r.ExecID, r.Native), uint64(l.today.held.Date)))
	}
	if reason := r.check(); reason != "" {
		if r.Further {
			l.Note("part of a message was skipped: "+reason, r.Line)
		} else {
			l.Skip(reason, r.Line)
		}
		return nil
	}
	d, err := l.dayOf(r)
	if err != nil {
		return err
	}
	if l.options.OnExecution != nil && (r.Kind == Fill || r.Kind == Bust || r.Kind == Correction) {
		l.options.OnExecution(l.file, d.held.Date, r)
	}
	f := l.factOf(r, d.held.Date)
	var repeat string
	switch r.Kind {
	case Bust, Correction:
		return l.hold(r, &f)
	case Fill:
		repeat = l.addFill(d, r, &f)
	case Order, Replace:
		repeat = l.addOrder(d, r, &f)
	case Cancel:
		repeat = l.addCancel(d, r, &f)
	case Reject:
		repeat = l.addReject(d, r, &f)
	case Other:
		repeat = l.addOther(d, r, &f)
	}
	l.count(repeat, r.Further, Place{l.file, r.Line})
	if repeat == "" && len(r.ExactPrice) > 0 {
		l.Note(notePriceRounded, r.Line)
	}
	return l.keepUp(d)
}

// Put has the next Commit also write a file, such as where a live session is
// to resume. Its path is relative to the data directory.
func (l *Ledger) Put(path string, data []byte) { l.puts[path] = slices.Clone(data) }

// Commit publishes all that was added since the last Commit, or nothing. More
// can be added afterwards. If another import changed one of the days meanwhile,
// the error is lake.ErrConflict: Open again and add the same records.
func (l *Ledger) Commit() error {
	if err := l.amend(); err != nil {
		return err
	}
	var changed []*day
	for _, date := range slices.Sorted(maps.Keys(l.days)) {
		if d := l.days[date]; d.seq > d.held.Last || d.replaces != nil {
			changed = append(changed, d)
		}
	}
	if len(changed)+len(l.puts) > 0 {
		if err := l.publish(changed); err != nil {
			return err
		}
	}
	l.today, l.stale, l.committed = nil, true, l.facts.count()
	return nil
}

// Close discards whatever was not committed.
func (l *Ledger) Close() {
	if l.out != nil {
		l.out.close()
		l.out = nil
	}
	l.forget()
}
