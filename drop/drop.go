// Package drop starts all that a live venue sends out of its own accord: the
// FXD and CTD drop copies and the market data feeds. Each follows the journals
// alone. One that fails is logged and stops, and the venue trades on.
package drop

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"path/filepath"
	"sync"

	"github.com/nacre-markets/nacre/drop/ctd"
	"github.com/nacre-markets/nacre/drop/feed"
	"github.com/nacre-markets/nacre/drop/fxd"
	"github.com/nacre-markets/nacre/engine/live"
	"github.com/nacre-markets/nacre/engine/market"
)

type outlets struct {
	log     *slog.Logger
	fxd     *fxd.Server
	ctd     []*ctd.Server // by engine
	abandon func()
	running sync.WaitGroup

	mu  sync.Mutex
	err error
}

// Serve is for live.Options.Outlets.
func Serve(w live.Wiring) (live.Outlets, error) {
	ctx, abandon := context.WithCancel(context.Background())
	o := &outlets{log: w.Log, abandon: abandon}
	if err := o.start(ctx, &w); err != nil {
		abandon()
		o.running.Wait()
		return nil, err
	}
	return o, nil
}

func (o *outlets) start(ctx context.Context, w *live.Wiring) (err error) {
	for _, c := range w.Channels {
		server, err := feed.NewServer(w.Sources[c.Engine-1], feed.Options{
			Name: c.Name, A: c.A, B: c.B, Interface: w.Feeds.Interface, TTL: w.Feeds.TTL,
			Recovery: []net.Listener{c.Listener}, Dir: filepath.Join(w.Dir, "serve"), Log: w.Log,
		})
		if err != nil {
			return fmt.Errorf("cannot publish %s: %w; see [feeds] in the configuration", c.Name, err)
		}
		o.run(ctx, fmt.Sprintf("the %s feed of engine %d", c.Name, c.Engine), server.Run)
	}
	if w.Sources[0].Session.Venue != market.PearlOptions {
		return nil // no other venue has drop copies
	}
	for _, source := range w.Sources {
		engine := source.Session.Engine
		server, err := ctd.NewServer(ctd.Options{Dir: w.Dir, Source: source, Listeners: listeners(w, market.CTD, engine), Log: w.Log})
		if err != nil {
			return err
		}
		o.ctd = append(o.ctd, server)
		o.run(ctx, fmt.Sprintf("CTD on engine %d", engine), server.Run)
	}
	if o.fxd, err = fxd.NewServer(fxd.Options{Dir: w.Dir, Sources: w.Sources, Listeners: listeners(w, market.FXD, 0), Sync: w.Sync, Log: w.Log}); err != nil {
		return err
	}
	o.run(ctx, "FXD", o.fxd.Run)
	return nil
}

func listeners(w *live.Wiring, protocol string, engine int) map[market.PortID]net.Listener {
	found := map[market.PortID]net.Listener{}
	for _, l := range w.Lines {
		if l.Protocol == protocol && l.Engine == engine {
			found[l.Port] = l.Listener
		}
	}
	return found
}

func (o *outlets) run(ctx context.Context, name string, run func(context.Context) error) {
	o.running.Go(func() {
		if err := run(ctx); err != nil && ctx.Err() == nil {
			o.log.Error(name+" has stopped until the venue is restarted; trading goes on", "error", err.Error())
			o.mu.Lock()
			defer o.mu.Unlock()
			o.err = errors.Join(o.err, fmt.Errorf("%s stopped early: %w", name, err))
		}
	})
}

func (o *outlets) Connected(engine int, port market.PortID) bool {
	if engine == 0 {
		return o.fxd.Connected(port)
	}
	return o.ctd[engine-1].Connected(port)
}

func (o *outlets) Close() error {
	defer o.abandon()
	o.running.Wait()
	return o.err
}
