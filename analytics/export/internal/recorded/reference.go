package recorded

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/ingest/lake"
)

// reference turns the names in a stream's rows back into its ids.
type reference struct {
	event.Start
	products map[string]market.InstrumentID
	legs     map[market.InstrumentID][]market.Leg
}

func readReference(snapshot *lake.Snapshot, s *lake.Stream) (*reference, error) {
	members, err := Members(snapshot, s)
	if err != nil {
		return nil, err
	}
	ref := &reference{products: map[string]market.InstrumentID{}, legs: map[market.InstrumentID][]market.Leg{}}
	ref.Session = market.Session{
		Stream: s.Stream, Source: s.Source, Input: s.Input, Opens: s.Opens, Closes: s.Closes, Underlyings: s.Underlyings, Members: members,
	}
	var name string
	var id market.InstrumentID
	var leg market.Leg
	var terms market.StockTerms
	return ref, cmp.Or(
		each(snapshot, s, "sessions", func() { ref.Rules.LateClose = strings.Fields(name) },
			number("seq", &ref.Seq), number("ts", &ref.Time), text("late_close", &name)),
		each(snapshot, s, "instruments", func() {
			if ref.products[name] = id; terms != (market.StockTerms{}) {
				stock := terms
				stock.Symbol = name
				ref.Rules.Equities.Stocks = append(ref.Rules.Equities.Stocks, stock)
			}
		}, text("symbol", &name), number("product_id", &id),
			number("lot_size", &terms.Lot), text("listing_market", &terms.Primary), flag("test_symbol", &terms.Test), number("adv", &terms.ADV)),
		each(snapshot, s, "legs", func() { ref.legs[id] = append(ref.legs[id], leg) },
			ref.product("symbol", &id), ref.product("leg_symbol", &leg.Instrument), word("side", &leg.Side), number("ratio", &leg.Ratio)),
		each(snapshot, s, "orders", func() {
			if name != "" && ref.portID(name) == 0 {
				ref.Ports = append(ref.Ports, market.Port{Username: name})
			}
		}, text("port", &name)),
	)
}

// Members returns the MPIDs that a stream ran under.
func Members(snapshot *lake.Snapshot, s *lake.Stream) (members []market.Member, err error) {
	if s.Source == market.Simulated || s.Source == market.Served {
		first := slices.IndexFunc(snapshot.Streams, func(other lake.Stream) bool {
			return other.Stream == market.Stream{Date: s.Date, Venue: s.Venue, Engine: 1}
		})
		if first < 0 {
			return nil, fmt.Errorf("engine 1, which lists the members, has not reached the lake as engine %d has; let `nacre ingest` catch up", s.Engine)
		}
		s = &snapshot.Streams[first]
	}
	var m market.Member
	err = each(snapshot, s, "members", func() { members = append(members, m) },
		text("mpid", &m.MPID), text("firm", &m.Firm), word("role", &m.Role), number("clearing_number", &m.ClearingNumber))
	return members, err
}

func (ref *reference) product(column string, to *market.InstrumentID) field {
	return coded(column, to, func(symbol string) int64 { return int64(ref.products[symbol]) })
}

func (ref *reference) class(to *market.ClassID) field {
	return coded("underlying", to, func(symbol string) int64 { return int64(slices.Index(ref.Underlyings, symbol) + 1) })
}

func (ref *reference) member(to *market.MemberID) field {
	return coded("mpid", to, func(mpid string) int64 {
		return int64(slices.IndexFunc(ref.Members, func(m market.Member) bool { return m.MPID == mpid }) + 1)
	})
}

func (ref *reference) portID(username string) int64 {
	return int64(slices.IndexFunc(ref.Ports, func(p market.Port) bool { return p.Username == username }) + 1)
}
