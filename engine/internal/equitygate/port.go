package equitygate

import (
	"errors"
	"fmt"
	"slices"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/internal/gateway/session"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/engine/wire/meoeq"
	"github.com/nacre-markets/nacre/engine/wire/sesm"
)

// port implements session.App.
type port struct {
	*Gateway
	market.Port
	id   market.PortID
	line *session.Port
	own  []market.MemberID
}

func (g *Gateway) addPorts(s *market.Session) error {
	g.ports = make([]*port, len(s.Ports)+1)
	for i, terms := range s.Ports {
		if terms.Protocol != market.MEO {
			continue
		}
		p := &port{Gateway: g, Port: terms, id: market.PortID(i + 1)}
		if err := p.configure(s.Members); err != nil {
			return fmt.Errorf("port %s of %s: %w", p.Username, s.Venue, err)
		}
		account := sesm.Account{Username: p.Username, ComputerID: p.ComputerID, Protocols: []string{meoeq.Version, meoeq.OlderVersion}}
		p.line = g.floor.NewPort(session.Terms{Account: account, Priority: p.Type == market.PortPurge, Extended: true}, p)
		if g.ports[p.id] = p; p.Type == market.PortFull && !p.Backup {
			g.everyone = append(g.everyone, p)
		}
	}
	return nil
}

func (p *port) configure(members []market.Member) error {
	if p.Type != market.PortFull && p.Type != market.PortPurge {
		return fmt.Errorf("no type of port is called %q: use full or priority_purge", p.Type)
	}
	for _, mpid := range p.MPIDs {
		if id := p.members[meoeq.NewMPID(mpid)]; id == 0 || members[id-1].Firm != p.Firm {
			return fmt.Errorf("%s is not an MPID of %s: list only the firm's own", mpid, p.Firm)
		}
	}
	for i, m := range members {
		if m.Firm == p.Firm && (len(p.MPIDs) == 0 || slices.Contains(p.MPIDs, m.MPID)) {
			p.own = append(p.own, market.MemberID(i+1))
		}
	}
	return nil
}

// member finds one of the port's own MPIDs. Any other is nobody, so that it is not charged with the refusal.
func (p *port) member(mpid meoeq.MPID) (market.MemberID, event.RejectReason) {
	for _, id := range p.own {
		if p.mpids[id] == mpid {
			return id, 0
		}
	}
	if p.members[mpid] != 0 {
		return 0, event.MPIDNotPermitted
	}
	return 0, event.UnknownMPID
}

var (
	errBackup = errors.New("a backup port accepts only a login: use the primary port")
	errPurge  = errors.New("a priority purge port accepts only mass cancel requests")
)

// Request implements session.App.
func (p *port) Request(now market.Time, message []byte) error {
	switch kind := meoeq.TypeOf(message); {
	case p.Backup:
		return errBackup
	case kind == meoeq.TypeMassCancel:
		return p.massCancel(now, message)
	case p.Type == market.PortPurge:
		return errPurge
	case kind == meoeq.TypeNewOrder:
		return p.enter(now, message)
	case kind == meoeq.TypeModify:
		return p.modify(now, message)
	case kind == meoeq.TypeCancel:
		return p.cancel(now, message)
	}
	_, err := meoeq.DecodeRequest(message)
	return err
}

// Setting implements session.App. This protocol has none.
func (*port) Setting([]byte) bool { return false }

// Disconnected implements session.App.
func (p *port) Disconnected(now market.Time) {
	if p.Checks.CancelOnDisconnect && slices.Contains(p.everyone, p) {
		p.cancelAll(now, p.desks...)
	}
}

func (p *port) cancelAll(now market.Time, desks ...*desk) {
	for _, d := range desks {
		if len(d.orders) > 0 {
			d.apply(now, &event.CancelPort{Port: p.id, Kind: event.KindDisconnect})
		}
	}
}

// send sends an unsequenced message.
func (p *port) send(m meoeq.Message) {
	p.message = m.Append(p.message[:0])
	p.line.Send(p.message)
}

// wants reports whether a port's setting leaves a kind of notification on.
func wants(setting string) bool { return setting != market.NotifyNever }
