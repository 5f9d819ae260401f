package stocks

import (
	"errors"
	"math/rand/v2"
	"sort"

	"github.com/nacre-markets/nacre/engine/config"
	"github.com/nacre-markets/nacre/engine/market"
)

// member is an MPID with a part to play.
type member struct {
	id        market.MemberID
	firm      string
	origin    market.Origin
	latencyUS float64
	orders    uint64 // the last client id
}

// crowd is the members that play one part, some more often than others.
type crowd struct {
	members []*member
	upTo    []float64
}

func (c *crowd) add(m *member, weight float64) {
	if weight <= 0 {
		return
	}
	if n := len(c.upTo); n > 0 {
		weight += c.upTo[n-1]
	}
	c.members, c.upTo = append(c.members, m), append(c.upTo, weight)
}

func (c *crowd) pick(r *rand.Rand) *member {
	return c.members[sort.SearchFloat64s(c.upTo, r.Float64()*c.upTo[len(c.upTo)-1])]
}

// against picks a member to trade with m, of another firm unless there is hardly any.
func (c *crowd) against(r *rand.Rand, m *member) *member {
	other := c.pick(r)
	for try := 0; other.firm == m.firm && try < 16; try++ {
		other = c.pick(r)
	}
	return other
}

// cast is who does what. Makers rest the short-lived orders and investors the rest.
type cast struct{ makers, investors, takers, sweepers crowd }

// A broker's customer is this slow to pull an order, and so is as good as always picked off.
const customerLatencyUS = 1e6

func newCast(members []config.Member) (c cast, err error) {
	for i, from := range members {
		m := &member{id: market.MemberID(i + 1), firm: from.Firm, latencyUS: customerLatencyUS}
		switch {
		case from.Maker != nil:
			m.origin, m.latencyUS = market.OriginMarketMaker, float64(from.Maker.LatencyUS)
			c.makers.add(m, 1/(from.Maker.Width*from.Maker.Width))
		case from.Broker != nil:
			m.origin = from.Broker.Origin
			c.investors.add(m, from.Broker.Share*from.Broker.Passive)
			c.takers.add(m, from.Broker.Share*(1-from.Broker.Passive))
		case from.Sweeper != nil:
			m.origin, m.latencyUS = from.Sweeper.Origin, float64(from.Sweeper.LatencyUS)
			c.sweepers.add(m, from.Sweeper.Attention)
		}
	}
	if c.makers.members == nil || c.takers.members == nil {
		return c, errors.New("a day of stocks needs a maker, and a broker whose passive is below 1; add them to [[members]]")
	}
	if c.investors.members == nil {
		c.investors = c.makers
	}
	if c.sweepers.members == nil {
		c.sweepers = c.takers
	}
	return c, nil
}
