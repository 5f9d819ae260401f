package surveil

import (
	"cmp"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"time"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/engine/sim"
)

// A correct engine never trades through. A prepared day is a simulated one
// with better away quotes written in before some of its trades.

// preparedStream is one engine's events, and the quotes to put among them.
type preparedStream struct {
	session market.Session
	events  []event.Event
	added   []event.Event
	listed  map[market.InstrumentID]market.Instrument
	spots   []*tradeSpot

	quoted map[market.InstrumentID]*event.BBO
	order  *event.Accepted // the latest
}

// tradeSpot is everything that traded in a series between two of its quotes.
type tradeSpot struct {
	stream *preparedStream
	quote  *event.BBO      // the last before it
	order  *event.Accepted // that took; nil at an opening
	fills  []*event.Executed
	used   bool
}

// keep copies an event, which the engine only lends.
func (p *preparedStream) keep(lent event.Event) {
	kept := reflect.New(reflect.TypeOf(lent).Elem())
	kept.Elem().Set(reflect.ValueOf(lent).Elem())
	p.events = append(p.events, kept.Interface().(event.Event))
	switch e := kept.Interface().(type) {
	case *event.Listed:
		p.listed[e.ID] = e.Instrument
	case *event.BBO:
		p.quoted[e.Instrument] = e
	case *event.Accepted:
		p.order = e
	case *event.Executed:
		quote := p.quoted[e.Instrument]
		if e.Action != event.Trade || quote == nil {
			return
		}
		if len(p.spots) == 0 || p.spots[len(p.spots)-1].quote != quote {
			p.spots = append(p.spots, &tradeSpot{stream: p, quote: quote})
		}
		spot := p.spots[len(p.spots)-1]
		if spot.fills = append(spot.fills, e); e.Liquidity == event.Taker && e.Order == p.order.Order {
			spot.order = p.order
		}
	}
}

// emit passes on the stream with the added quotes in their places, and mends the references that they shift.
func (p *preparedStream) emit(sink event.Sink) error {
	all := slices.Concat(p.events, p.added)
	slices.SortStableFunc(all, func(a, b event.Event) int { return cmp.Compare(a.Header().Time, b.Header().Time) })
	moved := make([]uint64, len(p.events)+1)
	for i, e := range all {
		if was := e.Header().Seq; was != 0 {
			moved[was] = uint64(i + 1)
		}
		switch e := e.(type) {
		case *event.Canceled:
			e.Cause = moved[e.Cause]
		case *event.Protection:
			e.Since = moved[e.Since]
		}
		sink(e)
	}
	return nil
}

// throughKind is a trade-through, or one of the exceptions that make it lawful.
type throughKind struct {
	variant     string
	count       int
	least, most time.Duration // that the better quote has stood
}

var throughKinds = []throughKind{
	{"opening", 3, 1200 * time.Millisecond, time.Minute},
	{"ignored_quote", 8, 1200 * time.Millisecond, time.Minute},
	{"iso", 3, 1200 * time.Millisecond, time.Minute},
	{"crossed_market", 3, 1200 * time.Millisecond, time.Minute},
	{"flicker", 3, 5 * time.Millisecond, 900 * time.Millisecond},
}

// plantThroughs alters the streams, and returns what it did.
func plantThroughs(random *rand.Rand, streams []*preparedStream) (episodes []sim.Episode) {
	var spots []*tradeSpot
	for _, p := range streams {
		spots = append(spots, p.spots...)
	}
	for _, kind := range throughKinds {
		left := kind.count
		for _, i := range random.Perm(len(spots)) {
			stood := time.Duration(float64(kind.least) * math.Pow(float64(kind.most)/float64(kind.least), random.Float64()))
			if spot := spots[i]; left > 0 && spot.suits(kind.variant, stood) && spot.undercut(kind.variant, stood, 1+random.IntN(5)) {
				episodes = append(episodes, spot.episode(kind.variant))
				left--
			}
		}
	}
	return episodes
}

func (s *tradeSpot) suits(variant string, stood time.Duration) bool {
	first, last := s.fills[0], s.fills[len(s.fills)-1]
	switch national := s.quote.National; {
	case s.used, national.BidQty == 0, national.AskQty == 0, first.Time != last.Time,
		first.Time.Add(-stood) <= s.quote.Time,
		slices.ContainsFunc(s.fills, func(x *event.Executed) bool { return x.Liquidity == event.Routed }):
		return false
	case variant == "opening":
		// What an order takes after the auction has no exception.
		return first.Liquidity == event.Auction && last.Liquidity == event.Auction
	case variant == "flicker" && first.Price != last.Price:
		// The earlier quote excuses only a sweep's first price.
		return false
	case variant == "crossed_market" && first.AtTrade.National != national:
		// An order that replaces the best quote can uncross the market before it trades.
		return false
	}
	return s.order != nil && s.order.Instructions == 0 && (variant != "iso" || s.order.TIF == event.IOC)
}

// undercut writes in an away quote some ticks better than the first fill, if there is room for one.
func (s *tradeSpot) undercut(variant string, stood time.Duration, ticks int) bool {
	first, side := s.fills[0], market.Buy
	if s.order != nil {
		side = s.order.Side
	}
	table := s.stream.listed[first.Instrument].Ticks
	near, _ := s.quote.National.Best(side)
	better := first.Price
	if variant == "crossed_market" {
		better = near
	}
	for range ticks {
		better = table.Next(side.Opposite(), better)
	}
	far, _ := s.quote.National.Best(side.Opposite())
	if better == 0 || side.Reaches(better, far) || variant != "crossed_market" && side.Reaches(near, better) {
		return false
	}
	away := market.Quote{Ask: better, AskQty: 50}
	if side == market.Sell {
		away = market.Quote{Bid: better, BidQty: 50}
	}
	quote := *s.quote
	quote.Head, quote.National = event.Head{Time: first.Time.Add(-stood)}, quote.National.Consolidate(away)
	s.stream.added, s.used = append(s.stream.added, &quote), true
	for _, x := range s.fills {
		if x.AtTrade.National = x.AtTrade.National.Consolidate(away); x.Liquidity == event.Taker {
			x.AtReceipt.National = quote.National
		}
	}
	if variant == "iso" {
		s.order.Instructions = event.ISO
	}
	return true
}

func (s *tradeSpot) episode(variant string) sim.Episode {
	last := s.fills[len(s.fills)-1]
	in, member, at := s.stream.listed[last.Instrument], s.stream.session.Members[last.Member-1], time.Unix(0, int64(last.Time)).UTC()
	e := sim.Episode{
		Pattern: "trade_through", Variant: variant, Innocent: variant != "ignored_quote", Venue: market.PearlOptions,
		Firm: member.Firm, MPIDs: []string{member.MPID}, Underlying: in.Underlying, Symbol: in.Symbol, Starts: at, Ends: at,
	}
	// A resting order can be party to several of these, so only the taker's names the episode.
	for _, x := range s.fills {
		if order := (sim.PlantedOrder{Venue: e.Venue, ID: x.Order}); x.Liquidity != event.Maker && !slices.Contains(e.Orders, order) {
			e.Orders = append(e.Orders, order)
		}
	}
	return e
}
