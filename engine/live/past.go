package live

import (
	"cmp"
	"context"
	"errors"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/internal/floor"
	"github.com/nacre-markets/nacre/engine/journal"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/engine/sim"
)

// past is what the journals of a served day say.
type past struct {
	date     market.Date
	sessions []market.Session
	listed   [][]event.List // by engine
	left     []*leftovers   // likewise
	latest   market.Time
	// These count engines.
	sealed, ordersOpened int
	carryOver
}

// scan hands every event in a journal to the sink, and returns the Reader at its end.
func scan(ctx context.Context, file *os.File, onCommand func(market.Time, event.Command), sink event.Sink) (*journal.Reader, error) {
	in := journal.NewReader(file, file.Name())
	in.OnCommand = onCommand
	var err error
	for err == nil {
		err = cmp.Or(ctx.Err(), in.Next(sink))
	}
	if errors.Is(err, io.EOF) {
		return in, nil
	}
	return nil, err
}

func (v *Venue) journalPath(date market.Date, engine int) string {
	return filepath.Join(v.dir, journal.Path(market.Stream{Date: date, Venue: v.name, Engine: engine}))
}

func (v *Venue) readPast(ctx context.Context, date market.Date) (*past, error) {
	p := &past{date: date}
	for n := 1; len(p.sessions) == n-1; n++ {
		file, err := os.Open(v.journalPath(date, n))
		if errors.Is(err, os.ErrNotExist) {
			break
		} else if err != nil {
			return nil, err
		}
		if err := errors.Join(p.read(ctx, file), file.Close()); err != nil {
			return nil, err
		}
	}
	return p, nil
}

func (p *past) read(ctx context.Context, file *os.File) error {
	var gather *gatherer
	left := newLeftovers()
	onCommand := func(now market.Time, command event.Command) {
		p.latest = max(p.latest, now)
		left.observe(command)
	}
	in, err := scan(ctx, file, onCommand, func(e event.Event) {
		switch e := e.(type) {
		case *event.Start:
			p.sessions, p.listed, p.latest = append(p.sessions, e.Session), append(p.listed, nil), max(p.latest, e.Time)
			gather, p.left = p.gather(e.Session), append(p.left, left)
		case *event.Listed:
			p.listed[len(p.listed)-1] = append(p.listed[len(p.listed)-1], event.List{ID: e.ID, Instrument: e.Instrument})
		case *event.Status:
			if e.State == event.OrdersOpen {
				p.ordersOpened++
			}
		}
		gather.observe(e)
	})
	if err == nil && in.Sealed() {
		p.sealed++
	}
	return err
}

// lists reports whether an engine began with these listings, or stopped before it listed any.
func (p *past) lists(want []event.List, i int) bool {
	got := p.listed[i]
	return len(got) == 0 || len(got) >= len(want) &&
		slices.EqualFunc(got[:len(want)], want, func(a, b event.List) bool { return a.ID == b.ID && a.Symbol == b.Symbol })
}

// takeOver finishes the earlier day if it was left unsealed, and notes what it hands on.
func (v *Venue) takeOver(ctx context.Context, p *plan) (err error) {
	earlier := p.earlier
	if earlier == nil {
		return nil
	}
	if earlier.sealed < len(earlier.sessions) {
		// A day that this version cannot replay is no reason to have no market.
		if err := v.finish(ctx, earlier); err != nil {
			v.note("%s on %s cannot be closed, so any GTC orders stay behind: %v", v.name, earlier.date, err)
		} else if v.lead == v {
			v.note("%s was left open; its day orders have now expired, and its journals are sealed", earlier.date)
		}
		if earlier, err = v.readPast(ctx, earlier.date); err != nil {
			return err
		}
	}
	p.carried = earlier.carryOver
	maps.DeleteFunc(p.carried.settings, func(_ settingKey, s event.Setting) bool { return s.Deleted })
	p.carried.orders = slices.DeleteFunc(p.carried.orders, func(o gtcOrder) bool {
		return o.series.Expiry < p.date || p.background != sim.Full && !hasPort(&p.sessions[0], o.mpid)
	})
	if len(p.carried.settings)+len(p.carried.orders) > 0 {
		v.note("carried over from %s: ARM and ARM² settings (%d) and GTC orders (%d)", earlier.date, len(p.carried.settings), len(p.carried.orders))
	}
	return nil
}

// finish runs a day through its close with nobody connected.
func (v *Venue) finish(ctx context.Context, earlier *past) error {
	if earlier.sealed > 0 {
		return v.sealRest(ctx, earlier)
	}
	d := newDay(&plan{date: earlier.date, hours: hoursOf(earlier.date), sessions: earlier.sessions, background: sim.None}, v.log)
	d.hours.notice = never // a class that closes late, and had yet to open, does not open now
	f := floor.New(floor.Options{Now: func() market.Time { return d.hours.end }, Log: v.log})
	err := v.launch(f, d)
	if err == nil {
		err = f.Do(func(market.Time) {
			v.cancelOnFailure(earlier.latest, d)
			for _, at := range []market.Time{d.hours.closes, d.hours.lateClose, d.hours.ordersClose, d.hours.end} {
				d.schedule(max(at, earlier.latest))
			}
		})
	}
	return cmp.Or(err, f.Close(err == nil))
}

// sealRest is for a day that stopped between one engine's seal and the next.
func (v *Venue) sealRest(ctx context.Context, earlier *past) error {
	for _, session := range earlier.sessions {
		file, err := os.OpenFile(v.journalPath(earlier.date, session.Engine), os.O_RDWR|os.O_APPEND, 0)
		if err != nil {
			return err
		}
		v.resources = append(v.resources, file)
		in, err := scan(ctx, file, nil, func(event.Event) {})
		if err != nil {
			return err
		} else if in.Sealed() {
			continue
		}
		out, err := in.Resume(file)
		if err != nil {
			return err
		}
		if err := out.Seal(); err != nil {
			return err
		}
	}
	return nil
}
