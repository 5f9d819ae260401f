package export

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/nacre-markets/nacre/analytics/export/internal/rebuild"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/ingest/lake"
)

// plan is the streams that list something wanted. It keeps no instruments,
// because months of them would not fit in memory.
type plan struct {
	snapshot *lake.Snapshot
	request  *Request
	days     [][]*lake.Stream // by date and venue
	events   uint64
	shared   bool // some symbol is on two venues on one date
}

func makePlan(ctx context.Context, snapshot *lake.Snapshot, r *Request) (*plan, error) {
	p := &plan{snapshot: snapshot, request: r}
	symbols, underlyings := map[string]bool{}, map[string]bool{} // found so far
	anyListed := false
	venues := map[string]string{} // by symbol, on the date in hand
	var last *lake.Stream
	for i := range snapshot.Streams {
		s := &snapshot.Streams[i]
		listed, err := rebuild.Instruments(snapshot, s)
		if err = cmp.Or(err, ctx.Err()); err != nil {
			return nil, err
		}
		anyListed = anyListed || len(listed) > 0
		if listed = slices.DeleteFunc(listed, r.omits); len(listed) == 0 {
			continue
		}
		if last == nil || last.Date != s.Date {
			clear(venues)
		}
		if last == nil || last.Date != s.Date || last.Venue != s.Venue {
			p.days = append(p.days, nil)
		}
		for _, in := range listed {
			p.shared = p.shared || cmp.Or(venues[in.Symbol], s.Venue) != s.Venue
			venues[in.Symbol] = s.Venue
			if _, asked := slices.BinarySearch(r.Symbols, key(in.Symbol)); asked {
				symbols[key(in.Symbol)] = true
			}
			underlyings[key(in.Underlying)] = true
		}
		last, p.events = s, p.events+s.Last
		p.days[len(p.days)-1] = append(p.days[len(p.days)-1], s)
	}
	if !anyListed {
		return nil, errors.New("nothing is listed on the days chosen")
	}
	for _, name := range r.Symbols {
		if !symbols[name] {
			return nil, unlisted(snapshot, "symbol", name, func(in market.Instrument) string { return in.Symbol })
		}
	}
	for _, name := range r.Underlyings {
		if !underlyings[name] {
			return nil, unlisted(snapshot, "underlying", name, func(in market.Instrument) string { return in.Underlying })
		}
	}
	return p, nil
}

func (r *Request) omits(in market.Instrument) bool {
	_, bySymbol := slices.BinarySearch(r.Symbols, key(in.Symbol))
	_, byUnderlying := slices.BinarySearch(r.Underlyings, key(in.Underlying))
	return !bySymbol && !byUnderlying && len(r.Symbols)+len(r.Underlyings) > 0
}

// instruments returns what is wanted of a day, by symbol.
func (p *plan) instruments(day []*lake.Stream) (chosen []market.Instrument, err error) {
	for _, s := range day {
		listed, err := rebuild.Instruments(p.snapshot, s)
		if err != nil {
			return nil, err
		}
		chosen = append(chosen, slices.DeleteFunc(listed, p.request.omits)...)
	}
	slices.SortFunc(chosen, func(a, b market.Instrument) int { return cmp.Compare(a.Symbol, b.Symbol) })
	return slices.CompactFunc(chosen, func(a, b market.Instrument) bool { return a.Symbol == b.Symbol }), nil
}
