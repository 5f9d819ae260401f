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
package ledger

import (
	"context"
	"errors"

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
	// Fees, under the name FeeSchedule, price the days that have Native fills.
	FeeSchedule string
	Fees        []market.FeeRate
	// Replace drops what earlier imports recorded of each day that this one touches.
	Replace bool
	// SharedIDs says that all counterparties draw on one set of ids, as do a
	// venue's order session and its drop copy under another CompID.
	SharedIDs bool
	// OnDuplicate, if set, is lent each Fill, Bust and Correction that is not recorded because
	// it repeats another, even with other terms, and told its file. Reconciling judges these, so
	// a reader passes every repeated execution to Add, with Resent set from 43 or 97, and none to Repeat.
	OnDuplicate func(file string, r *Record)
}

// Ledger records into one venue of a lake.
type Ledger struct {
	file    string
	summary Summary
}

// Open starts an import, which ctx can cancel. Always Close it.
func Open(ctx context.Context, to *lake.Lake, o Options) (*Ledger, error) {
	return nil, errors.ErrUnsupported
}

// File names the source of the records that follow.
func (l *Ledger) File(name string) { l.file = name }

// Add counts a message and records what is new in it. A Record that lacks what
// its kind needs is counted as skipped. After an error, only Close is of use.
func (l *Ledger) Add(r *Record) error { return errors.ErrUnsupported }

// Put has the next Commit also write a file, such as where a live session is
// to resume. Its path is relative to the data directory.
func (l *Ledger) Put(path string, data []byte) {}

// Commit publishes all that was added since the last Commit, or nothing. More
// can be added afterwards. If another import changed one of the days meanwhile,
// the error is lake.ErrConflict: Open again and add the same records.
func (l *Ledger) Commit() error { return errors.ErrUnsupported }

// Close discards whatever was not committed.
func (l *Ledger) Close() {}
