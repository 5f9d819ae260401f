// Package options holds the publishers of the options feeds. Each begins with
// the same reference messages: series, underlyings and the system's state.
package options

import (
	"math"
	"slices"
	"time"

	"github.com/nacre-markets/nacre/drop/feed/internal/channel"
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/engine/wire/meo"
	"github.com/nacre-markets/nacre/engine/wire/optfeed"
)

var (
	rights     = [256]byte{market.Call: meo.Call, market.Put: meo.Put}
	increments = [256]byte{market.Penny: meo.PennyPenny, market.PennyNickel: meo.PennyNickel, market.NickelDime: meo.NickelDime}
	yesNo      = map[bool]byte{true: meo.Yes, false: meo.No}
)

const lateClose = 15 * time.Minute

// The feeds' prices have four decimals and the engine's six.
func wirePrice(p market.Price) optfeed.Price { return optfeed.Price(p / 100) }

func wireSize(q market.Qty) uint32 { return uint32(min(q, math.MaxUint32)) }

// last is a message as it was last published. Its seq is zero until then.
type last[M any] struct {
	message M
	seq     uint64
}

type class struct {
	status last[optfeed.UnderlyingStatus]
	// listing holds what all of the class's series have in common.
	listing optfeed.SeriesUpdate
	series  []market.InstrumentID
}

// reference publishes what every options feed carries.
type reference struct {
	out     *channel.Channel
	date    market.Date
	state   last[optfeed.SystemState]
	classes []class // by ClassID
	named   map[string]*class
	series  []last[optfeed.SeriesUpdate] // by InstrumentID
}

func newReference(out *channel.Channel, version string) reference {
	r := reference{out: out, named: map[string]*class{}}
	r.state.message.Session = channel.Session
	meo.Pad(r.state.message.Version[:], version)
	return r
}

func (r *reference) event(e event.Event) {
	switch e := e.(type) {
	case *event.Start:
		r.start(e)
	case *event.Listed:
		r.list(e)
	case *event.Status:
		switch {
		case e.Instrument != 0:
			r.seriesStatus(e)
		case e.Class != 0:
			r.classStatus(e)
		case e.State == event.SystemEnd:
			r.End(e.Time)
		}
	}
}

func (r *reference) start(e *event.Start) {
	r.date, r.classes = e.Date, make([]class, 1+len(e.Underlyings))
	for i, name := range e.Underlyings {
		opens, closes := e.Date.Hours()
		if slices.Contains(e.Rules.LateClose, name) {
			closes = closes.Add(lateClose)
		}
		c := &r.classes[i+1]
		c.listing = optfeed.SeriesUpdate{
			Underlying: meo.NewSymbol(name), OpeningTime: channel.Clock(opens), ClosingTime: channel.Clock(closes),
			Active: meo.Active, OpeningMarket: meo.AnyMarket,
		}
		r.named[name] = c
	}
	// A simulated day has no SystemStart, so the stream's own start stands for it.
	r.publishState(e.Time, optfeed.SystemStart)
}

// End implements channel.Publisher.
func (r *reference) End(at market.Time) {
	if r.state.message.Status != optfeed.SystemEnd {
		r.publishState(at, optfeed.SystemEnd)
	}
}

func (r *reference) publishState(at market.Time, status byte) {
	b, nanos := r.out.Begin(at)
	r.state.message.Nanos, r.state.message.Status = nanos, status
	r.state.seq = r.out.End(r.state.message.Append(b))
}

func (r *reference) list(e *event.Listed) {
	c := r.named[e.Underlying]
	if e.Product != market.Option || c == nil {
		return
	}
	m := c.listing
	m.ProductID, m.Strike, m.CallPut = uint32(e.ID), wirePrice(e.Strike), rights[e.PutCall]
	m.Restricted, m.LongTerm = yesNo[e.ClosingOnly], yesNo[e.LongTerm(r.date)]
	m.PostingIncrement, m.AcceptanceIncrement = increments[e.Ticks], increments[e.Ticks]
	meo.Pad(m.Security[:], e.Symbol) // an OSI symbol begins with its padded root
	meo.Pad(m.Expiration[:], e.Expiry.UTC().Format("20060102"))
	c.series = append(c.series, e.ID)
	r.series = reaching(r.series, e.ID)
	r.publishSeries(e.Time, m)
}

// reaching grows a table until it has a place for id.
func reaching[T any](table []T, id market.InstrumentID) []T {
	return append(table, make([]T, max(int(id)+1-len(table), 0))...)
}

func (r *reference) listed(id market.InstrumentID) bool {
	return int(id) < len(r.series) && r.series[id].seq != 0
}

func (r *reference) seriesStatus(e *event.Status) {
	if !r.listed(e.Instrument) {
		return
	}
	m := r.series[e.Instrument].message
	switch e.State {
	case event.Inactive:
		m.Active = meo.Inactive
	case event.Active, event.Restricted:
		m.Active, m.Restricted = meo.Active, yesNo[e.State == event.Restricted]
	default:
		return
	}
	r.publishSeries(e.Time, m)
}

func (r *reference) publishSeries(at market.Time, m optfeed.SeriesUpdate) {
	var b []byte
	b, m.Nanos = r.out.Begin(at)
	r.series[m.ProductID] = last[optfeed.SeriesUpdate]{m, r.out.End(m.Append(b))}
}

// classStatus tells of halts and coming openings. The feeds have no word for
// the opening itself, so one that had no notice is announced as due at once.
func (r *reference) classStatus(e *event.Status) {
	c := &r.classes[e.Class]
	told := c.status.message.Status
	m := optfeed.UnderlyingStatus{Underlying: c.listing.Underlying, Status: meo.TradingWillOpen, Reason: meo.Automatic}
	if e.Manual {
		m.Reason = meo.Manual
	}
	if told == meo.TradingHalted || told == meo.TradingWillResume {
		m.Status = meo.TradingWillResume
	}
	switch {
	case e.State == event.Halted:
		m.Status = meo.TradingHalted
	case e.State == event.PreOpen && e.Expected != 0:
		m.ExpectedSeconds, m.ExpectedNanos = channel.Split(e.Expected)
	case e.State == event.Open && (told == 0 || told == meo.TradingHalted):
		m.ExpectedSeconds, m.ExpectedNanos = channel.Split(e.Time)
	default:
		return
	}
	var b []byte
	b, m.Nanos = r.out.Begin(e.Time)
	c.status = last[optfeed.UnderlyingStatus]{m, r.out.End(m.Append(b))}
}

func (r *reference) refresh(kind byte, to *channel.Refresh) bool {
	switch kind {
	case optfeed.RefreshSystemState:
		if s := r.state; s.seq != 0 {
			s.message.Nanos = to.Nanos
			to.End(s.message.Append(to.Begin(s.seq)))
		}
	case optfeed.RefreshSeries:
		for _, s := range r.series {
			if s.message.Nanos = to.Nanos; s.seq != 0 {
				to.End(s.message.Append(to.Begin(s.seq)))
			}
		}
	case optfeed.RefreshUnderlyings:
		for _, c := range r.classes {
			if c.status.message.Nanos = to.Nanos; c.status.seq != 0 {
				to.End(c.status.message.Append(to.Begin(c.status.seq)))
			}
		}
	default:
		return false
	}
	return true
}
