package capture

import (
	"maps"
	"slices"

	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/engine/wire/meo"
	"github.com/nacre-markets/nacre/ingest/pcap"
)

// orderEntry translates MEO. Only a response says whether a request took effect,
// it comes after the notifications that the request caused, and a firm's ports
// repeat one another. So this pairs requests with responses, and queues all
// connections' messages by the venue's clock for the day's desk to act on.
type orderEntry struct {
	*recorder
	asked   map[int][]*step // by flow, oldest first
	answers recent          // to bulk messages
	queue   queue
	desks   map[market.Date]*desk

	// engines names each port's engine, by the first in the alphabet of its classes.
	engines map[outlet]string
	roles   map[meo.MPID]market.Role
	// hints place in a class the series that no capture names.
	hints    map[seriesKey]string
	lastFill map[listener]uint32
	lastTrip map[listener]string
}

// step is a notification, or a request with its response.
type step struct {
	pcap.Place
	from    outlet
	flow    int
	time    market.Time
	arrival uint64
	body    any
	// sequenced says that a later login can replay it.
	sequenced bool

	response any
	// done counts the units of a bulk message that have been acted on, and added its records.
	done, added int
}

// listener is an MPID on one port.
type listener struct {
	outlet
	mpid meo.MPID
}

func newMEO(r *recorder) translator {
	return &orderEntry{
		recorder: r, asked: map[int][]*step{}, desks: map[market.Date]*desk{}, engines: map[outlet]string{}, roles: map[meo.MPID]market.Role{},
		hints: map[seriesKey]string{}, lastFill: map[listener]uint32{}, lastTrip: map[listener]string{},
	}
}

func meoListing(s *meo.SeriesUpdate) listing {
	return listing{
		underlying: s.Underlying.String(), root: meo.Trim(s.Security[:]), expiry: string(s.Expiration[:]),
		strike: s.Strike, right: s.CallPut, increment: s.PostingIncrement, closingOnly: s.Restricted == meo.Yes,
	}
}

func (e *orderEntry) survey(m *pcap.Message) {
	from := outletOf(m, e.date(m))
	switch body := m.Body.(type) {
	case *meo.SeriesUpdate:
		if in := e.list(from, body.ProductID, meoListing(body)); in != nil && (e.engines[from] == "" || in.Underlying < e.engines[from]) {
			e.engines[from] = in.Underlying
		}
	case *meo.Bulk:
		for i := range body.Units {
			e.learnRole(body.Units[i].MPID, &body.Units[i].Terms)
		}
	case *meo.OrderNotification:
		e.learnRole(body.MPID, &body.Terms)
	case *meo.Execution:
		e.lastFill[listener{from, body.MPID}] = body.ProductID
	case *meo.ProtectionTrigger:
		// ARM trips in the class of the fill just before, and pulls orders of that class.
		who := listener{from, body.MPID}
		if product, filled := e.lastFill[who]; filled && body.Reason == meo.CancelARM {
			e.hints[seriesKey{from, product}] = body.Underlying.String()
		}
		delete(e.lastFill, who)
		e.lastTrip[who] = body.Underlying.String()
	case *meo.CancelNotification:
		if class, tripped := e.lastTrip[listener{from, body.MPID}]; tripped && body.Reason == meo.CancelARM {
			e.hints[seriesKey{from, body.ProductID}] = class
		}
	}
}

// learnRole goes by an MPID's orders. An EEM that enters one for a market maker must name that one as the clearing account.
func (e *orderEntry) learnRole(mpid meo.MPID, t *meo.Terms) {
	account := meo.MPID(t.ClearingAccount[:4])
	switch {
	case t.Origin == meo.OriginMarketMaker && (account[0] <= ' ' || account == mpid):
		e.roles[mpid] = market.MarketMaker
	case origins[t.Origin] != 0 && e.roles[mpid] == 0:
		e.roles[mpid] = market.EEM
	}
}

// instrument is the catalog's, in the class that a trigger has shown it to be of if the catalog has none.
func (e *orderEntry) instrument(from outlet, product uint32) *market.Instrument {
	in := e.find(from, product)
	if in.Underlying == "" {
		in.Underlying = e.hints[seriesKey{from, product}]
	}
	return in
}

// A firm is advised to keep 20 requests in flight. Far past that, the capture lacks the responses.
const askedMax = 10_000

func (e *orderEntry) take(m *pcap.Message) {
	s := &step{Place: m.Place, from: outletOf(m, e.date(m)), flow: m.Flow.ID, body: m.Body, sequenced: m.Seq != 0}
	if _, ok := m.Body.(meo.Request); ok {
		if e.asked[m.Flow.ID] = append(e.asked[m.Flow.ID], s); len(e.asked[m.Flow.ID]) > askedMax {
			e.abandon(m.Flow.ID, 1)
		}
		return
	}
	clock, _, timed := stamp(m.Body)
	if asks, _, _ := answered(m.Body); asks != (exchange{}) {
		i := slices.IndexFunc(e.asked[m.Flow.ID], func(s *step) bool { return asking(s.body) == asks })
		if i < 0 {
			e.skip("response to a request that the capture lacks", m.Place)
			return
		}
		e.abandon(m.Flow.ID, i) // a port answers in order
		s, e.asked[m.Flow.ID] = e.asked[m.Flow.ID][0], e.asked[m.Flow.ID][1:]
		s.response = m.Body
		e.skip("response, which is read with its request", m.Place)
		if b, ok := s.body.(*meo.Bulk); ok && len(b.Units) > 0 && !e.answers.add([2]any{string(m.Raw), b.Units[0]}, at(s.from.date, clock)) {
			e.repeat("request that another capture had brought", s.Place)
			return
		}
		e.desk(s).announce(s)
	}
	if timed {
		e.queue.put(s, at(s.from.date, clock), m.Time)
	} else {
		e.queue.putUntimed(s, m.Time)
	}
	e.drain(false)
}

func (e *orderEntry) desk(s *step) *desk {
	if e.desks[s.from.date] == nil {
		e.desks[s.from.date] = newDesk(e)
	}
	return e.desks[s.from.date]
}

func (e *orderEntry) abandon(flow, n int) {
	for _, s := range e.asked[flow][:n] {
		e.skip("request whose response the capture lacks", s.Place)
	}
	e.asked[flow] = e.asked[flow][n:]
}

func (e *orderEntry) drain(all bool) {
	for s := e.queue.next(all); s != nil; s = e.queue.next(all) {
		e.desk(s).act(s)
	}
}

func (e *orderEntry) finish() {
	e.drain(true)
	for _, flow := range slices.Sorted(maps.Keys(e.asked)) {
		e.abandon(flow, len(e.asked[flow]))
	}
}
