package foi

import (
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
	wire "github.com/nacre-markets/nacre/engine/wire/foi"
	"github.com/nacre-markets/nacre/internal/fixsession"
)

// outbox holds messages, in order, until the commit that covers them.
type outbox struct {
	fields  []byte
	letters []letter
}

type letter struct {
	to      *port
	from    fixsession.Origin
	msgType string
	end     int // of its fields
	// A session-level Reject has these instead. Its message lasts until the turn is committed.
	rejected *fixsession.Message
	fault    *wire.Malformed
}

// address starts a message with the header fields that return it to its sender.
func (p *port) address(b []byte, mpid string, parties event.Parties) []byte {
	onBehalfOf, onBehalfOfSub, _ := parties.Split()
	b = wire.AppendText(wire.AppendText(b, 50, p.Environment), 57, mpid)
	return wire.AppendText(wire.AppendText(b, 128, onBehalfOf), 129, onBehalfOfSub)
}

// hold takes a message that has been appended to o.fields.
func (o *outbox) hold(to *port, from fixsession.Origin, msgType string, extended []byte) {
	o.fields, o.letters = extended, append(o.letters, letter{to: to, from: from, msgType: msgType, end: len(extended)})
}

func (o *outbox) reject(to *port, m *fixsession.Message, fault *wire.Malformed) {
	o.letters = append(o.letters, letter{to: to, end: len(o.fields), rejected: m, fault: fault})
}

// Release implements floor.Spanning.
func (g *Gateway) Release() {
	o, start := &g.outbox, 0
	for i := range o.letters {
		l := &o.letters[i]
		if l.fault != nil {
			l.to.session.Reject(l.rejected, fixsession.Reason(l.fault.Reason), l.fault.Tag, l.fault.Text)
		} else {
			l.to.session.Post(l.from, l.msgType, o.fields[start:l.end])
		}
		start = l.end
	}
	clear(o.letters)
	o.fields, o.letters = o.fields[:0], o.letters[:0]
}

func (g *Gateway) mpid(id market.MemberID) string {
	if id == 0 || int(id) > len(g.members) {
		return ""
	}
	return g.members[id-1].MPID
}
