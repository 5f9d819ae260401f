// Package ctd is Pearl Options' Clearing Trade Drop: each side of every trade,
// bust and correction, with its clearing details, for the ports entitled to it.
//
// An Encoder turns one engine's events into messages, with no clock, I/O or
// goroutines, so a port's messages and their numbers are the same on every run.
// A Server follows the engine's journal with one, and streams each port's
// messages from a file over SesM. A client that reads slowly or not at all
// delays neither matching nor any other client.
package ctd

import (
	"math"
	"time"

	"github.com/nacre-markets/nacre/drop/internal/entitle"
	"github.com/nacre-markets/nacre/engine/blotter"
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
	wire "github.com/nacre-markets/nacre/engine/wire/ctd"
)

// A day has one session, as a restart keeps the sequence numbers.
const sessionID = 1

// Message is one message for one port. Its Body is lent until the call that received it returns.
type Message struct {
	Port int // an index into the Encoder's ports
	Time market.Time
	// Unsequenced marks RPM's periodic status, which is for whoever is connected and is never replayed.
	Unsequenced bool
	Body        []byte
}

// Encoder follows one engine's events. One goroutine owns it.
type Encoder struct {
	ports    []market.Port
	send     func(Message)
	blotter  blotter.Blotter
	entitled *entitle.Table
	midnight market.Time
	body     []byte
}

// NewEncoder returns an Encoder for the ports, of which it heeds the MPIDs, the
// Entitlement and the two risk settings.
func NewEncoder(ports []market.Port, send func(Message)) *Encoder {
	return &Encoder{ports: ports, send: send}
}

// Apply takes the stream's next event, from Start on, and sends what it causes.
func (c *Encoder) Apply(e event.Event) {
	c.trades(c.blotter.Apply(e).Fills)
	switch e := e.(type) {
	case *event.Start:
		c.entitled, c.midnight = entitle.New(e.Members, c.ports), e.Date.At(0)
	case *event.Risk:
		c.risk(e)
	case *event.Status:
		if e.State == event.SystemEnd {
			state := wire.SystemState{Time: c.clock(e.Time), Version: wire.Version, Session: sessionID, Status: wire.EndOfMessages}
			c.body = state.Append(c.body[:0])
			for port := range c.ports {
				c.send(Message{Port: port, Time: e.Time, Body: c.body})
			}
		}
	}
}

// Flush ends an imported stream, whose last trade may have only one side.
func (c *Encoder) Flush() { c.trades(c.blotter.Flush()) }

func (c *Encoder) trades(fills []*blotter.Fill) {
	for _, f := range fills {
		ports := c.entitled.Trades(f.Order)
		if len(ports) == 0 || f.Order.Series == nil {
			continue
		}
		trade := c.trade(f)
		c.body = trade.Append(c.body[:0])
		for _, port := range ports {
			c.send(Message{Port: port, Time: f.Time, Body: c.body})
		}
	}
}

var (
	metricCodes     = [256]byte{event.ContractsTraded: 'C', event.OrdersEntered: 'O'}
	protectionCodes = [256]byte{market.RPMBlock: 'B', market.RPMCancel: 'M', market.RPMNotify: 'W'}
	riskCodes       = [256]byte{
		event.RiskStatus: wire.RiskStatus, event.RiskTrigger: 'T', event.RiskReset: 'R', event.RiskWarning: 'W',
		event.RiskDelete: 'D', event.RiskAdd: 'A', event.RiskPause: 'P', event.RiskResume: 'U',
	}
)

func (c *Encoder) risk(e *event.Risk) {
	count := func(n int64) uint32 { return uint32(min(n, math.MaxUint32)) }
	m := wire.Risk{
		Time: c.clock(e.Time), GroupID: e.Group, MetricID: e.Name, RouteID: e.Route,
		Metric: metricCodes[e.Measure], Protection: protectionCodes[e.Response], Event: riskCodes[e.Action], EventID: e.ID,
		PeriodMillis: count(int64(e.Period / time.Millisecond)), Max: count(e.Limit), Current: count(e.Value), Peak: count(e.Peak), Percent: e.Percent(),
	}
	c.body = m.Append(c.body[:0])
	for port := range c.ports {
		if c.entitled.Risk(port, &e.Reading) {
			c.send(Message{Port: port, Time: e.Time, Unsequenced: e.Action == event.RiskStatus, Body: c.body})
		}
	}
}

func (c *Encoder) clock(t market.Time) wire.NanoTime { return wire.NanoTime(max(t-c.midnight, 0)) }
