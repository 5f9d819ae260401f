package lobster

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/ingest/lake"
)

// plan decides what a call adds to and drops from the lake as it was seen.
type plan struct {
	*destination
	held   []lake.Stream
	placed []placement
	drops  []lake.Stream
}

func (p *plan) place(in *input) error {
	at := placement{input: in, session: market.Session{
		Stream: market.Stream{Date: in.date, Venue: p.venue},
		Source: p.source, Input: in.identity(), Underlyings: []string{in.symbol},
	}}
	s := &at.session
	s.Opens, s.Closes = in.hours()
	overlaps := func(opens, closes market.Time) bool { return opens < s.Closes && s.Opens < closes }

	for _, other := range p.placed {
		switch {
		case other.date != in.date || other.symbol != in.symbol:
		case sameData(other.session.Input, s.Input):
			s.Engine, at.already = other.session.Engine, true
		case overlaps(other.session.Opens, other.session.Closes):
			return fmt.Errorf("%s and %s cover some of the same hours, so trades would count twice; "+
				"leave one out, or give it another --data directory", other.path, in.path)
		}
	}
	var rivals []lake.Stream
	for _, old := range p.held {
		switch {
		case old.Date != in.date || old.Venue != p.venue || !slices.Contains(old.Underlyings, in.symbol):
		case sameData(old.Input, s.Input) && !p.dropped(old.Stream):
			s.Engine, at.already = old.Engine, true
		case overlaps(old.Opens, old.Closes):
			rivals = append(rivals, old)
		}
	}
	if !at.already {
		if err := p.displace(in, rivals); err != nil {
			return err
		}
		if s.Engine = p.freeNumber(s.Stream); s.Engine == 0 {
			return fmt.Errorf("%s: %s already has %d streams on %s, the most a day holds; use another --data directory",
				in.path, p.venue, p.streamsMax, in.date)
		}
	}
	p.placed = append(p.placed, at)
	return nil
}

func (p *plan) displace(in *input, rivals []lake.Stream) error {
	for _, old := range rivals {
		hours := fmt.Sprintf("%s, %s to %s", old.Date, wallClock(old.Opens), wallClock(old.Closes))
		switch _, origin, _ := strings.Cut(old.Input, " "); {
		case old.Source != p.source:
			// Dropping it would take its other symbols too.
			return fmt.Errorf("%s overlaps a %s session that trades %s (%s); use another --data directory",
				in.path, old.Source, in.symbol, hours)
		case !p.replace:
			return fmt.Errorf("%s overlaps %s, already %s (%s), so trades would count twice; "+
				"add --replace to drop that one, or use another --data directory", in.path, origin, old.Source, hours)
		case !p.dropped(old.Stream):
			p.drops = append(p.drops, old)
		}
	}
	return nil
}

func (p *plan) dropped(s market.Stream) bool {
	return slices.ContainsFunc(p.drops, func(old lake.Stream) bool { return old.Stream == s })
}

// freeNumber returns the lowest number unused in s's day, or zero. Writers who
// saw the same lake thus pick the same one, and the later learns of the earlier
// from the conflict. For that reason a dropped stream's number is the last resort.
func (p *plan) freeNumber(s market.Stream) (lastResort int) {
	held, claimed := map[market.Stream]bool{}, map[market.Stream]bool{}
	for _, old := range p.held {
		held[old.Stream] = true
	}
	for _, other := range p.placed {
		claimed[other.session.Stream] = true
	}
	for s.Engine = 1; s.Engine <= p.streamsMax; s.Engine++ {
		switch {
		case claimed[s]:
		case !held[s]:
			return s.Engine
		case p.dropped(s):
			lastResort = s.Engine
		}
	}
	return lastResort
}

// identity is a Session.Input: a word that identifies the data, then where it
// came from, which a later refusal can quote.
func (in *input) identity() string {
	if in.orderbook == "" {
		return fmt.Sprintf("%s %s without an orderbook file", in.checksum, in.fileName(messageFile))
	}
	return fmt.Sprintf("%s+orderbook %s with its orderbook file", in.checksum, in.fileName(messageFile))
}

func sameData(a, b string) bool {
	a, _, _ = strings.Cut(a, " ")
	b, _, _ = strings.Cut(b, " ")
	return a == b
}

func wallClock(t market.Time) string {
	return time.Unix(0, int64(t)).In(market.NewYork).Format(time.TimeOnly)
}
