// Package fxd is Pearl Options' FIX Drop: the fills, busts and corrections of
// orders entered by FIX, for the ports entitled to them. It carries no
// acknowledgements, cancels or replaces.
//
// An Encoder turns one engine's events into messages, with no clock, I/O or
// goroutines. A Server follows every engine's journal with one, and posts the
// messages to each port's FIX session, where they wait on disk. A client that
// reads slowly or not at all delays neither matching nor any other client.
package fxd

import (
	"cmp"

	"github.com/nacre-markets/nacre/drop/internal/entitle"
	"github.com/nacre-markets/nacre/engine/blotter"
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/engine/wire/foi"
)

// Message is one message for one port. Its Fields are lent until the call that received it returns.
type Message struct {
	Port int // an index into the Encoder's ports
	// Head is that of the execution reported.
	event.Head
	Type string
	// Fields are the header's sub-IDs and DeliverTo fields, and then the body.
	Fields []byte
}

// Encoder follows one engine's events. One goroutine owns it.
type Encoder struct {
	// AllOrders reports binary orders too, which a live port never does.
	AllOrders bool

	ports        []market.Port
	send         func(Message)
	blotter      blotter.Blotter
	entitled     *entitle.Table
	body, fields []byte
}

// NewEncoder returns an Encoder for the ports, of which it heeds the MPIDs, the Entitlement and the Environment.
func NewEncoder(ports []market.Port, send func(Message)) *Encoder {
	return &Encoder{ports: ports, send: send}
}

// Apply takes the stream's next event, from Start on, and sends what it causes.
func (c *Encoder) Apply(e event.Event) {
	c.report(c.blotter.Apply(e).Fills)
	if start, ok := e.(*event.Start); ok {
		c.entitled = entitle.New(start.Members, c.ports)
	}
}

// Flush ends an imported stream, whose last trade may have only one side.
func (c *Encoder) Flush() { c.report(c.blotter.Flush()) }

func (c *Encoder) report(fills []*blotter.Fill) {
	for _, f := range fills {
		o := f.Order
		ports := c.entitled.Trades(o)
		if len(ports) == 0 || o.Entry != event.FIX && !c.AllOrders || o.Series == nil {
			continue
		}
		mpid := c.blotter.Member(o.Member).MPID
		deliverTo, deliverToSub, _ := o.Parties.Split()
		c.body = foi.AppendText(c.body[:0], 57, mpid)
		c.body = foi.AppendText(foi.AppendText(c.body, 128, deliverTo), 129, deliverToSub)
		m := Message{Head: f.Head, Type: foi.TypeExecutionReport}
		if f.Action == event.Trade {
			r := foi.Filled(f)
			r.Drop = true
			c.body = r.Append(c.body)
		} else {
			m.Type, c.body = foi.TypeTradeCancelCorrect, foi.AppendTradeCancelCorrect(c.body, f, mpid)
		}
		for _, m.Port = range ports {
			c.fields = append(foi.AppendText(c.fields[:0], 50, cmp.Or(c.ports[m.Port].Environment, "TEST")), c.body...)
			m.Fields = c.fields
			c.send(m)
		}
	}
}
