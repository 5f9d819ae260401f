package ledger

import (
	"cmp"
	"slices"
	"sync"

	"github.com/nacre-markets/nacre/drop/columnar"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/ingest/lake"
)

const (
	// Each batch spells out its symbols, so it should be long beside a day's list of them.
	batchRows = 16384
	// However the days are mixed, no more rows than this wait, and no more days have files open.
	bufferedMax = 16 * batchRows
	openDaysMax = 4
)

// output encodes the rows of one Commit on another goroutine.
type output struct {
	txn     *lake.Txn
	batches chan batch
	stopped chan struct{}
	err     error // set before stopped is closed
	finish  func()
}

type batch struct {
	columnar.Batch
	to   *lake.Writer
	rows []*columnar.Rows
}

var spareRows = make([]sync.Pool, len(columnar.Tables()))

func takeRows(t *table) *columnar.Rows {
	if rows, ok := spareRows[t.number].Get().(*columnar.Rows); ok {
		return rows
	}
	return columnar.NewRows(t.Table)
}

func (l *Ledger) begin() error {
	if l.out != nil {
		return nil
	}
	txn, err := l.lake.Begin()
	if err != nil {
		return err
	}
	o := &output{txn: txn, batches: make(chan batch, 6), stopped: make(chan struct{})}
	o.finish = sync.OnceFunc(func() {
		close(o.batches)
		<-o.stopped
	})
	go func() {
		defer close(o.stopped)
		o.err = o.write()
	}()
	l.out = o
	return nil
}

func (o *output) write() error {
	var open []*lake.Writer // the latest last
	for b := range o.batches {
		if open = append(slices.DeleteFunc(open, func(w *lake.Writer) bool { return w == b.to }), b.to); len(open) > openDaysMax {
			if err := open[0].Flush(); err != nil {
				return err
			}
			open = open[1:]
		}
		for _, rows := range b.rows {
			if rows != nil {
				b.Records = append(b.Records, rows.Record())
			}
		}
		if err := b.to.Write(&b.Batch); err != nil {
			return err
		}
		for i, rows := range b.rows {
			if rows != nil {
				rows.Reset()
				spareRows[i].Put(rows)
			}
		}
	}
	return nil
}

func (o *output) close() {
	o.finish()
	o.txn.Close()
}

// keepUp moves out of memory whatever has grown to its limit.
func (l *Ledger) keepUp(d *day) error {
	if d.buffered >= batchRows {
		if err := l.send(d, nil); err != nil {
			return err
		}
	}
	if l.buffered >= bufferedMax {
		for _, d := range l.days {
			if err := l.send(d, nil); err != nil {
				return err
			}
		}
	}
	return l.spill()
}

func (l *Ledger) spill() (err error) {
	if len(l.facts.tail) < tailFacts {
		return cmp.Or(l.facts.err, l.names.check())
	}
	if l.facts.file == nil {
		if err := l.begin(); err != nil {
			return err
		}
		if l.facts.file, err = l.out.txn.Scratch(); err != nil {
			return err
		}
	}
	return l.facts.spill()
}

func (l *Ledger) send(d *day, session *market.Session) error {
	if d.buffered == 0 && session == nil {
		return nil
	}
	if err := cmp.Or(l.ctx.Err(), l.begin()); err != nil {
		return err
	}
	if d.writer == nil {
		d.writer = l.out.txn.Append(d.held)
	}
	b := batch{columnar.Batch{Stream: d.held.Stream, First: d.sent + 1, Last: d.seq, Session: session}, d.writer, d.rows}
	l.buffered -= d.buffered
	d.rows, d.buffered, d.sent = make([]*columnar.Rows, len(tables)), 0, d.seq
	select {
	case l.out.batches <- b:
		return nil
	case <-l.out.stopped:
		return l.out.err
	}
}

func (l *Ledger) publish(changed []*day) error {
	if err := cmp.Or(l.ctx.Err(), l.begin()); err != nil {
		return err
	}
	txn := l.out.txn
	for _, d := range changed {
		if d.replaces != nil {
			txn.Drop(*d.replaces)
		}
		if d.seq == d.held.Last {
			continue
		}
		l.restate(d)
		if err := l.send(d, &d.session); err != nil {
			return err
		}
	}
	if l.out.finish(); l.out.err != nil {
		return l.out.err
	}
	for path, data := range l.puts {
		if err := txn.Put(path, data); err != nil {
			return err
		}
	}
	if err := txn.Commit(l.ctx); err != nil {
		return err
	}
	txn.Close()
	l.out = nil
	clear(l.puts)
	for _, d := range changed {
		d.held.Last, d.held.Opens, d.held.Closes, d.writer, d.replaces = d.seq, d.session.Opens, d.session.Closes, nil, nil
		// The rows are in the lake whatever becomes of this, and the next Commit tries again.
		_, _ = l.lake.Compact(l.ctx, d.held.Stream, false)
	}
	return nil
}
