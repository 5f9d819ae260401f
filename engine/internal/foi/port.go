package foi

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
	wire "github.com/nacre-markets/nacre/engine/wire/foi"
	"github.com/nacre-markets/nacre/internal/fixsession"
)

// port implements fixsession.Application.
type port struct {
	market.Port
	id      market.PortID
	gateway *Gateway
	session *fixsession.Session
	members map[string]market.MemberID

	// These two belong to the connection.
	cancelOnDisconnect bool
	batch              []request

	// These two change only on the floor.
	used      int // ClOrdIDs
	protected int // open orders that a disconnect would cancel
}

// request is a decoded message, with what the gateway has found out about it.
type request struct {
	wire.Request
	malformed *wire.Malformed
	port      *port
	member    market.MemberID
	class     class
	series    market.InstrumentID
	target    *order
}

func (g *Gateway) openPort(id market.PortID, terms market.Port, path string) (p *port, err error) {
	p = &port{Port: terms, id: id, gateway: g, members: map[string]market.MemberID{}}
	p.Environment = cmp.Or(p.Environment, "TEST")
	for i, m := range g.members {
		if m.Firm == p.Firm && (len(p.MPIDs) == 0 || slices.Contains(p.MPIDs, m.MPID)) {
			p.members[m.MPID] = market.MemberID(i + 1)
		}
	}
	p.session, err = fixsession.Open(fixsession.Options{
		Path: path, CompID: wire.VenueCompID, ClientCompID: p.CompID, Sync: g.options.Sync, SkipChecksum: p.SkipChecksum,
		Accepts:     []string{wire.TypeNewOrder, wire.TypeCancel, wire.TypeReplace, wire.TypeStatusRequest},
		Application: p, Log: g.options.Log,
	})
	return p, err
}

// LoggedOn implements fixsession.Application.
func (p *port) LoggedOn(cancelOnDisconnect bool) { p.cancelOnDisconnect = cancelOnDisconnect }

// Receive implements fixsession.Application. It decodes before it takes the floor.
func (p *port) Receive(batch []*fixsession.Message) error {
	p.batch = slices.Grow(p.batch[:0], len(batch))[:len(batch)]
	for i, m := range batch {
		p.decode(m, &p.batch[i])
	}
	return p.gateway.floor.Steps(len(batch), func(i int, now market.Time) {
		if r := &p.batch[i]; r.malformed != nil {
			p.gateway.outbox.reject(p, batch[i], r.malformed)
		} else {
			p.gateway.handle(now, r)
		}
	})
}

func (p *port) decode(m *fixsession.Message, r *request) {
	*r = request{port: p}
	r.malformed = r.Decode(m.Type, func(yield func(int, string) bool) {
		for _, f := range m.Fields {
			if !yield(f.Tag, f.Value) {
				return
			}
		}
	})
	if r.malformed == nil && r.Environment != p.Environment {
		r.malformed = &wire.Malformed{Tag: 57, Reason: int(fixsession.ValueIncorrect), Text: "0: TargetSubID must be " + p.Environment}
	}
	r.member = p.members[r.MPID]
	t := &r.Terms
	t.Entry, t.Port, t.Message = event.FIX, p.id, uint32(m.Seq)
	t.Parties = event.NewParties(r.OnBehalfOf, r.OnBehalfOfSub, r.ClientID)
	// These are kept all day, and must not keep the whole message with them.
	for _, text := range [...]*string{&t.ClientRef, &t.Account, &t.ClearingAccount, &t.Text} {
		*text = strings.Clone(*text)
	}
}

// LoggedOut implements fixsession.Application: it runs cancel on disconnect.
func (p *port) LoggedOut() (pause time.Duration) {
	g, ran := p.gateway, p.cancelOnDisconnect
	// It fails only once the venue has stopped, which is no disconnect of the firm's.
	_ = g.floor.Do(func(now market.Time) {
		if p.protected == 0 {
			return
		}
		ran = true
		for _, d := range g.desks {
			d.engine.Apply(now, &event.CancelFIX{Kind: event.KindDisconnect, Source: event.Source{Port: p.id}})
		}
	})
	if ran {
		return g.options.Limits.Pause
	}
	return 0
}
