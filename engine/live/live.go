// Package live runs Pearl Options, and beside it Pearl Equities, for one trading day: the engines and their
// journals, the members' ports, the day's schedule, a simulated background
// market and the operator's actions. Drop copies and feeds plug in as Outlets.
//
// The journals are the only state that matters. A Venue that is closed, or
// whose process dies, before the end of its session is resumed by the next
// Start, and the day after takes its ARM settings and GTC orders from them.
// One Venue at a time uses a data directory, and keeps its own files in serve/
// there. It listens on loopback only. Its methods are safe for concurrent use.
package live

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"os"
	"path/filepath"
	"sync"
	"time"

	"github.com/nacre-markets/nacre/engine/config"
	"github.com/nacre-markets/nacre/engine/internal/equitygate"
	"github.com/nacre-markets/nacre/engine/internal/floor"
	"github.com/nacre-markets/nacre/engine/internal/foi"
	"github.com/nacre-markets/nacre/engine/journal"
	"github.com/nacre-markets/nacre/engine/listings"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/engine/sim"
	"github.com/nacre-markets/nacre/internal/disk"
)

// Options say what to serve. Only Dir is needed.
type Options struct {
	Dir      string // the data directory
	Config   *config.Config
	Listings *listings.Listings
	// Equities runs Pearl Equities too, on the same day and clock.
	Equities bool
	// Date defaults to the latest trading day, or the first after it that can be served.
	Date market.Date
	// Recorded are days that the data directory holds besides those with journals.
	Recorded, RecordedEquities []market.Date

	// At is the time of day in New York at which the clock starts. It defaults
	// to the wall clock's in trading hours, and otherwise to 09:29.
	At time.Duration
	// Speed is how many of the venue's seconds pass in one, by default 1.
	Speed float64

	// Background is the simulated market. With sim.None, every class opens at once.
	Background sim.Background
	Seed       uint64

	// Outlets starts the drop copies and feeds, as drop.Serve does. Without it there are none.
	Outlets func(Wiring) (Outlets, error)

	// FreePorts picks unused ports, and on resuming a day tries its last ones first.
	FreePorts bool
	// NoSync acknowledges once the system has a commit, without waiting for the disk.
	NoSync bool
	Log    *slog.Logger
}

const speedMax = 100_000

func (o *Options) complete() (err error) {
	o.Speed = cmp.Or(o.Speed, 1)
	o.Log = cmp.Or(o.Log, slog.New(slog.DiscardHandler))
	switch {
	case o.Dir == "":
		return errors.New("name a data directory")
	case !(o.Speed > 0 && o.Speed <= speedMax):
		return fmt.Errorf("the speed must be above 0 and at most %d, not %v", speedMax, o.Speed)
	case o.Config == nil:
		o.Config, err = config.Load("")
	}
	return err
}

// Venue is a day in progress.
type Venue struct {
	name   string
	lead   *Venue // itself, for Pearl Options
	beside []*Venue
	dir    string
	log    *slog.Logger
	clock  *clock
	plan   *plan
	floor  *floor.Floor
	fix    *foi.Gateway        // of Pearl Options
	stocks *equitygate.Gateway // of Pearl Equities
	day    *day                // used only inside floor.Do, once started
	ports  []Port
	feeds  []Feed
	notes  []string

	outlets   Outlets
	resources []io.Closer // released last to first
	operating sync.Mutex  // one operator's action at a time

	stop func()
	done chan struct{}
	err  error
}

// Start opens the venue, and returns once its ports are listening. It runs
// until Close or the end of its session; ctx bounds only the start.
func Start(ctx context.Context, o Options) (*Venue, error) { return start(ctx, o, time.Now) }

func start(ctx context.Context, o Options, wall func() time.Time) (*Venue, error) {
	if err := o.complete(); err != nil {
		return nil, err
	}
	v := &Venue{name: market.PearlOptions, dir: o.Dir, log: o.Log, clock: &clock{wall: wall, speed: o.Speed}, done: make(chan struct{})}
	v.lead = v
	if err := v.open(ctx, &o); err != nil {
		for _, w := range v.all() {
			if w.floor != nil {
				_ = w.floor.Close(false) // the first failure is the one to tell
			}
		}
		if v.fix != nil {
			_ = v.fix.Close("the venue cannot start")
		}
		_ = v.closeOutlets()
		v.release()
		return nil, err
	}
	running, stop := context.WithCancel(context.WithoutCancel(ctx))
	v.stop = stop
	go func() {
		defer close(v.done)
		v.err = v.runAll(running)
	}()
	return v, nil
}

func (v *Venue) open(ctx context.Context, o *Options) (err error) {
	if err := v.lock(ctx); err != nil {
		return err
	}
	if v.plan, err = v.makePlan(ctx, o); err != nil {
		return err
	}
	if o.Equities {
		if err := v.planEquities(ctx, o, v.plan); err != nil {
			return err
		}
	}
	if err := v.listen(ctx, o); err != nil {
		return err
	}
	// Nothing is journaled until the new day is known to be possible.
	for _, w := range v.all() {
		if err := w.begin(ctx, o); err != nil {
			return err
		}
	}
	if err := v.markRunning(); err != nil {
		return err
	}
	v.clock.run()
	for _, w := range v.all() {
		for _, port := range w.ports {
			w.serve(&port)
		}
	}
	return v.serveOperators(ctx)
}

// begin takes one venue from its journals, or the day before's, up to now.
func (v *Venue) begin(ctx context.Context, o *Options) error {
	p := v.plan
	if err := v.takeOver(ctx, p); err != nil {
		return err
	}
	v.floor = floor.New(floor.Options{Sync: !o.NoSync, Now: v.clock.now, Log: v.log})
	if v.name == market.PearlOptions {
		v.fix = foi.New(v.floor, foi.Options{Dir: v.fixDir(p.date), Sync: !o.NoSync, Log: v.log})
	} else {
		v.stocks = equitygate.New(v.floor)
	}
	v.day = newDay(p, v.log)
	if err := v.launch(v.floor, v.day); err != nil {
		return fmt.Errorf("%w\nTo leave %s as it is and begin the next day, give --date %s", err, p.date, nextTradingDay(p.date))
	}
	err := v.floor.Do(func(now market.Time) {
		for i, left := range p.left {
			left.clear(now, v.day.desks[i], o.Background)
		}
		v.cancelOnFailure(now, v.day)
		v.day.begin(now)
	})
	if err != nil {
		return err
	}
	return v.startOutlets(o)
}

func (v *Venue) serve(port *Port) {
	switch {
	case v.stocks != nil:
		v.stocks.Serve(port.id, port.listener)
	case port.Protocol == market.FIX:
		v.fix.Serve(port.id, port.listener)
	case !port.isDrop():
		v.floor.Serve(port.Engine, port.id, port.listener)
	}
}

// launch starts a day's engines, each on its journal.
func (v *Venue) launch(f *floor.Floor, d *day) error {
	for _, k := range d.desks {
		path := filepath.Join(v.dir, journal.Path(k.Stream))
		if err := disk.MkdirAll(disk.OS{}, filepath.Dir(path)); err != nil {
			return err
		}
		file, err := os.OpenFile(path, os.O_RDWR|os.O_APPEND|os.O_CREATE, 0o666)
		if err != nil {
			return err
		}
		v.resources = append(v.resources, file)
		if err := (disk.OS{}).SyncDir(filepath.Dir(path)); err != nil {
			return err
		}
		if k.Applier, err = f.Launch(k.Session, file, k.observe); err != nil {
			return err
		}
	}
	return nil
}

func (v *Venue) release() {
	for _, w := range v.beside {
		w.release()
	}
	for i := len(v.resources) - 1; i >= 0; i-- {
		_ = v.resources[i].Close() // the floor has synced the journals, and closed what it was serving
	}
	v.resources = nil
}

func (v *Venue) note(format string, args ...any) {
	v.lead.notes = append(v.lead.notes, fmt.Sprintf(format, args...))
}

// Date returns the trading day.
func (v *Venue) Date() market.Date { return v.day.date }

// Now returns the time on the venue's clock.
func (v *Venue) Now() market.Time { return v.clock.now() }

// Ports returns every member's ports, by venue, protocol and engine. Those of Pearl Options' MEO come first.
func (v *Venue) Ports() (ports []Port) {
	for _, w := range v.all() {
		ports = append(ports, w.ports...)
	}
	return ports
}

// Feeds returns the market data channels.
func (v *Venue) Feeds() (feeds []Feed) {
	for _, w := range v.all() {
		feeds = append(feeds, w.feeds...)
	}
	return feeds
}

// Notes tell the user what Start found and decided.
func (v *Venue) Notes() []string { return v.notes }

// Done is closed once the venue has stopped: by Close, at the end of its
// session, or because a journal cannot be written.
func (v *Venue) Done() <-chan struct{} { return v.done }

// Close stops the venue, and returns the failure that stopped it, if any.
// Before the end of the session it cancels nothing, and the day can be resumed.
func (v *Venue) Close() error {
	v.stop()
	<-v.done
	return v.err
}
