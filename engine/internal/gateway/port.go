package gateway

import (
	"errors"
	"fmt"
	"slices"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/internal/gateway/session"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/engine/wire/meo"
	"github.com/nacre-markets/nacre/engine/wire/sesm"
)

// The letters are revisions of the document, not of the protocol.
var protocols = []string{meo.Version, meo.Version + "a", meo.Version + "b"}

// port implements session.App.
type port struct {
	market.Port
	id      market.PortID
	gateway *Gateway
	line    *session.Port
	members []market.MemberID
	group   []*port // those it shares cancel on disconnect with, itself included

	executions, orders, cancels, doneForDay interest
	firmHeld                                bool // by firm-level ARM², as last told
}

// interest is a port's setting for one kind of notification.
type interest struct{ never, originator, limited bool }

var interests = map[string]interest{
	"":                             {},
	market.NotifyAll:               {},
	market.NotifyOriginator:        {originator: true},
	market.NotifyLimited:           {limited: true},
	market.NotifyLimitedOriginator: {limited: true, originator: true},
	market.NotifyNever:             {never: true},
}

func (p *port) wants(i interest, originator market.PortID) bool {
	return !i.never && (!i.originator || originator == p.id)
}

func (g *Gateway) addPorts(server *session.Server) error {
	g.ports = make([]*port, len(g.session.Ports))
	for i, terms := range g.session.Ports {
		if terms.Protocol != market.MEO || g.session.Venue != market.PearlOptions {
			continue
		}
		p := &port{Port: terms, id: market.PortID(i + 1), gateway: g}
		if err := p.configure(); err != nil {
			return fmt.Errorf("port %s of engine %d: %w", p.Username, g.session.Engine, err)
		}
		priority := p.Type == market.PortMassCancel
		account := sesm.Account{Username: p.Username, ComputerID: p.ComputerID, Protocols: protocols}
		p.line = server.NewPort(session.Terms{Account: account, Priority: priority}, p)
		g.ports[i] = p
		if priority || p.Backup {
			continue
		}
		g.everyone = append(g.everyone, p)
		for _, id := range p.members {
			g.members[id].ports = append(g.members[id].ports, p)
		}
	}
	for _, p := range g.everyone {
		for _, other := range g.everyone {
			if other.Firm == p.Firm && other.Group == p.Group {
				p.group = append(p.group, other)
			}
		}
	}
	return nil
}

func (p *port) configure() error {
	if !slices.Contains([]string{market.PortFull, market.PortSingle, market.PortLimited, market.PortMassCancel}, p.Type) {
		return fmt.Errorf("no type of port is called %q: use full, single, limited or priority_mass_cancel", p.Type)
	}
	for _, setting := range []string{p.Executions, p.Orders, p.Cancels, p.DoneForDay} {
		if _, ok := interests[setting]; !ok {
			return fmt.Errorf("no notification setting is called %q: use all, originator, limited, limited_originator or never", setting)
		}
	}
	p.executions, p.orders, p.cancels, p.doneForDay = interests[p.Executions], interests[p.Orders], interests[p.Cancels], interests[p.DoneForDay]

	members := p.gateway.session.Members
	for _, mpid := range p.MPIDs {
		if !slices.ContainsFunc(members, func(m market.Member) bool { return m.MPID == mpid && m.Firm == p.Firm }) {
			return fmt.Errorf("%s is not an MPID of %s: list only the firm's own", mpid, p.Firm)
		}
	}
	for i, m := range members {
		if m.Firm == p.Firm && (len(p.MPIDs) == 0 || slices.Contains(p.MPIDs, m.MPID)) {
			p.members = append(p.members, market.MemberID(i+1))
		}
	}
	return nil
}

// member finds one of the port's own MPIDs. Any other is nobody.
func (p *port) member(mpid meo.MPID) market.MemberID {
	for _, id := range p.members {
		if p.gateway.members[id].mpid == mpid {
			return id
		}
	}
	return 0
}

var (
	errBackup   = errors.New("a backup port accepts only a login: use the primary port")
	errPriority = errors.New("a priority mass cancel port accepts only mass cancel requests")
	errEarly    = errors.New(`the live order window has not opened: wait for system status "P"`)
)

// Request implements session.App.
func (p *port) Request(now market.Time, message []byte) error {
	kind := meo.TypeOf(message)
	switch {
	case p.Backup:
		return errBackup
	case p.Type == market.PortMassCancel && kind != meo.TypeMassCancelRequest:
		return errPriority
	case !p.gateway.windowOpened && applicationMessage(kind):
		return errEarly
	case kind == meo.TypeBulk:
		return p.bulk(now, message)
	}
	request, err := meo.DecodeRequest(message)
	if err == nil {
		p.gateway.send([]*port{p}, p.respond(now, request))
	}
	return err
}

// applicationMessage is false of the administrative ones, which the engine answers at any hour.
func applicationMessage(kind string) bool {
	return kind == meo.TypeBulk || kind == meo.TypeMassCancelRequest || kind == meo.TypeResetRequest || kind == meo.TypeSideResetRequest
}

// Setting implements session.App.
func (*port) Setting(message []byte) bool {
	kind := meo.TypeOf(message)
	return kind == meo.TypeARMRequest || kind == meo.TypeARM2Request
}

// Disconnected implements session.App: the last port of a group takes the group's orders with it.
func (p *port) Disconnected(now market.Time) {
	g := p.gateway
	if !g.windowOpened || g.windowClosed && len(g.orders) == 0 {
		return // there are no orders to protect, and a block could not be reset
	}
	var members []market.MemberID
	for _, other := range p.group {
		if other.line.Connected() {
			return
		}
		if !other.KeepOrders {
			members = append(members, other.members...)
		}
	}
	slices.Sort(members)
	for _, id := range slices.Compact(members) {
		g.apply(now, &event.Purge{Member: id, Kind: event.KindDisconnect})
	}
}

// PurgeAbsent runs cancel on disconnect for the ports that have orders in the
// book and are not connected, as when members do not return after a restart.
func (g *Gateway) PurgeAbsent(now market.Time) {
	trading := make([]bool, len(g.ports)+1)
	for _, o := range g.orders {
		trading[o.originator] = true
	}
	for _, p := range g.everyone {
		if trading[p.id] {
			p.Disconnected(now)
		}
	}
}
