// Package equitygate speaks MEO 2.5 for all the engines of Pearl Equities: it
// routes its ports' requests by symbol, and reports what the engines do.
//
// Sequenced messages depend only on the journals, so a replay rebuilds each
// port's streams byte for byte. A port hears only of its own orders. A request
// that the gateway finds invalid still reaches an engine, as event.Refuse.
//
// A Gateway is used within the turns of its floor, but for New and Serve.
package equitygate

import (
	"fmt"
	"net"
	"strings"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/internal/floor"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/engine/wire/meoeq"
)

// Gateway holds a venue's MEO ports. It implements floor.Spanning.
type Gateway struct {
	floor    *floor.Floor
	ports    []*port // by id; nil for another protocol's
	everyone []*port // those that take notifications
	members  map[meoeq.MPID]market.MemberID
	mpids    []meoeq.MPID // by id; the first is nobody's
	desks    []*desk
	symbols  map[uint32]*desk

	lastClientID uint64
	message      []byte          // being encoded
	texts        strings.Builder // holds many orders' strings in one allocation
}

// New attaches a Gateway to a floor that has no engines yet. The floor's Close closes its ports.
func New(f *floor.Floor) *Gateway {
	g := &Gateway{
		floor: f, members: map[meoeq.MPID]market.MemberID{}, mpids: make([]meoeq.MPID, 1), symbols: map[uint32]*desk{},
		lastClientID: event.FirstFIXClientID, // clear of the ids of simulated members
	}
	f.Attach(g)
	return g
}

// Join implements floor.Spanning. Every engine has the same members and ports, so the first's are taken.
func (g *Gateway) Join(s *market.Session) (floor.Tap, error) {
	if s.Engine != len(g.desks)+1 || s.Engine > meoeq.MaxEngines {
		return nil, fmt.Errorf("MEO cannot serve engine %d of %s: it numbers them in order from 1 to at most %d", s.Engine, s.Venue, meoeq.MaxEngines)
	}
	if s.Engine == 1 {
		for i, m := range s.Members {
			g.mpids = append(g.mpids, meoeq.NewMPID(m.MPID))
			g.members[g.mpids[i+1]] = market.MemberID(i + 1)
		}
		if err := g.addPorts(s); err != nil {
			return nil, err
		}
	}
	for _, p := range g.ports {
		if p != nil {
			p.line.AddEngine()
		}
	}
	d := &desk{Gateway: g, session: s, orders: map[event.OrderID]*order{}, names: map[name]*order{}, fills: map[uint64]fill{}}
	g.desks = append(g.desks, d)
	return d, nil
}

// Release implements floor.Spanning. The floor itself lets out what its ports hold.
func (*Gateway) Release() {}

// port returns an MEO port, or nil.
func (g *Gateway) port(id market.PortID) *port {
	if int(id) >= len(g.ports) {
		return nil
	}
	return g.ports[id]
}

// Serve accepts a port's connections in the background until the floor's
// Close, which closes the listener. Call it once every engine is launched.
func (g *Gateway) Serve(id market.PortID, l net.Listener) {
	served := false
	// Do fails only once the floor has stopped, which is reported elsewhere.
	_ = g.floor.Do(func(market.Time) {
		if p := g.port(id); p != nil {
			p.line.Serve(l)
			served = true
		}
	})
	if !served {
		_ = l.Close()
	}
}

// Connected reports whether a client is logged in to a port.
func (g *Gateway) Connected(id market.PortID) bool {
	p := g.port(id)
	return p != nil && p.line.Connected()
}

// text returns a string field without its filling.
func (g *Gateway) text(field []byte) string {
	if field = unfilled(field); len(field) == 0 {
		return ""
	}
	if g.texts.Cap()-g.texts.Len() < len(field) {
		g.texts.Reset()
		g.texts.Grow(1 << 10)
	}
	start := g.texts.Len()
	g.texts.Write(field)
	return g.texts.String()[start:]
}
