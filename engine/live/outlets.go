package live

import (
	"errors"
	"log/slog"
	"net"

	"github.com/nacre-markets/nacre/engine/config"
	"github.com/nacre-markets/nacre/engine/journal"
	"github.com/nacre-markets/nacre/engine/market"
)

// Outlets serve a venue's drop ports and feeds. They know the day only from its journals.
type Outlets interface {
	// Connected reports whether a client is logged in. It must not block.
	Connected(engine int, port market.PortID) bool
	// Close follows the journals' last commit. It sends the rest, and returns any failure on the way.
	Close() error
}

// Wiring is what Outlets are started with.
type Wiring struct {
	Dir     string // the data directory
	Sync    bool   // what they store must survive a power cut
	Log     *slog.Logger
	Sources []*journal.Source // by engine
	Lines   []Line
	// Channels are sent as Feeds says.
	Channels []Channel
	Feeds    config.Feeds
}

// Line is the socket of a drop port.
type Line struct {
	Protocol string
	Engine   int // zero for all
	Port     market.PortID
	net.Listener
}

// Channel is a Feed and the socket of its recovery service.
type Channel struct {
	Feed
	net.Listener
}

func (v *Venue) startOutlets(o *Options) (err error) {
	if o.Outlets == nil {
		return nil
	}
	w := Wiring{Dir: v.dir, Sync: !o.NoSync, Log: v.log, Sources: v.floor.Sources(), Feeds: o.Config.Feeds}
	for _, p := range v.ports {
		if p.isDrop() {
			w.Lines = append(w.Lines, Line{p.Protocol, p.Engine, p.id, p.listener})
		}
	}
	for _, f := range v.feeds {
		w.Channels = append(w.Channels, Channel{f, f.listener})
	}
	v.outlets, err = o.Outlets(w)
	return err
}

// closeOutlets closes those of every venue.
func (v *Venue) closeOutlets() (err error) {
	for _, w := range v.all() {
		if w.outlets != nil {
			err = errors.Join(err, w.outlets.Close())
		}
	}
	return err
}

func (p *Port) isDrop() bool { return p.Protocol == market.FXD || p.Protocol == market.CTD }

// connected is called inside floor.Do.
func (v *Venue) connected(p *Port) bool {
	if p.isDrop() {
		return v.outlets.Connected(p.Engine, p.id)
	}
	if v.stocks != nil {
		return v.stocks.Connected(p.id)
	}
	return v.fix.Connected(p.id) || v.floor.Connected(p.Engine, p.id)
}
