package equities

import (
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

// mark gives an order what all of its member's have.
func (s *Stock) mark(from *member, t *event.Terms) {
	t.Capacity = event.Principal
	if t.Origin == market.OriginPriorityCustomer || t.Origin == market.OriginNonPriorityCustomer {
		t.Capacity = event.Agency
	}
	if t.Side == market.Sell {
		t.ShortSale = event.Long
	}
	switch {
	case from.Maker != nil: // its newer order has the better idea of the price
		t.SelfTradeLevel, t.SelfTrade = event.SameMPID, event.CancelOldest
	case from.SelfTrade:
		t.SelfTradeLevel, t.SelfTrade = event.SameFirm, oneOf(s.market, event.CancelNewest, event.CancelBoth, event.Decrement)
	}
}

// sellShort marks a sale of shares that the seller does not hold.
func sellShort(t *event.Terms, short bool) {
	if t.Side == market.Sell && short {
		t.ShortSale = event.Short
	}
}

// asQuote never takes liquidity. The makers differ in how they slide.
func (s *Stock) asQuote(d *desk, t *event.Terms) {
	sellShort(t, d.position < t.Qty)
	t.Instructions |= event.PostOnly
	t.Sliding, t.PurgeGroup = []event.Sliding{event.SlideOften, event.SlideOnce, event.SlideOnceUnlessCrossed}[d.rank%3], 'Q'
	if d.rank == 1 {
		t.Attribution = event.ToMPID
	}
}

// asFlicker is mostly displayed. Some probe for the midpoint, and some want only to set the NBBO.
func (s *Stock) asFlicker(d *desk, t *event.Terms) {
	sellShort(t, d.position < t.Qty)
	best, _ := s.Top.National.Best(t.Side)
	switch kind := s.market.rand.Float64(); {
	case kind < 0.02:
		s.pegToMidpoint(t)
	case kind < 0.07:
		t.Instructions |= event.Hidden
	case kind < 0.3 && t.Qty >= roundLot && !t.Side.Reaches(best, t.Price):
		t.Flags |= event.SetterOnly
	case kind < 0.8:
		t.Instructions |= event.PostOnly
	}
}

// pegToMidpoint has a limit, so that it does not follow a jump.
func (s *Stock) pegToMidpoint(t *event.Terms) {
	t.Type, t.Price = event.MidpointPeg, s.Behind(t.Side, -2)
	if t.Instructions |= event.Hidden; s.market.chance(0.3) {
		t.Flags |= event.NotWhenLocked
	}
}

// asCustomers gives an order what depends on the kind of customer.
func (s *Stock) asCustomers(b *member, t *event.Terms) {
	m := s.market
	if b.retail() {
		t.Flags |= event.Retail
		return
	}
	if sellShort(t, m.chance(0.4)); t.ShortSale == event.Short && s.ShortSaleTest && m.chance(0.2) {
		t.ShortSale = event.ShortExempt
	}
	if t.Capacity == event.Principal && m.chance(0.2) {
		t.Capacity = event.RisklessPrincipal
	}
}

// asResting is plain for an individual. An institution often hides its size.
func (s *Stock) asResting(b *member, t *event.Terms) {
	m := s.market
	s.asCustomers(b, t)
	switch kind := m.rand.Float64(); {
	case b.retail():
		if t.Sliding, t.Routing = event.SlideOnce, event.Reroutable; kind < 0.5 {
			t.Attribution = event.ToRetail
		}
	case kind < 0.2:
		t.MaxFloor = s.lot * (1 + m.rand.Uint32N(3))
		if t.Qty = market.Qty(t.MaxFloor) * market.Qty(3+m.rand.IntN(8)); t.MaxFloor > s.lot {
			t.DisplayRange = s.lot
		}
		t.Sliding = event.SlideOften
	case kind < 0.35:
		if s.pegToMidpoint(t); m.chance(0.4) {
			s.withMinimum(t)
		}
	case kind < 0.45:
		t.Type, t.Price = event.PrimaryPeg, s.Behind(t.Side, -1)
		if t.Instructions |= event.Hidden; m.chance(0.5) {
			t.PegOffset = -market.Price(sign(t.Side)) * market.Cent
		}
	case kind < 0.55:
		t.Instructions |= event.Hidden
	default:
		t.Sliding = event.SlideOnce
	}
}

func (s *Stock) withMinimum(t *event.Terms) {
	if t.Qty, t.MinQty = max(t.Qty, 3*roundLot), 2*roundLot; s.market.chance(0.5) {
		t.Flags |= event.MinQtyEach
	}
}

// asTaking lets an individual's order go wherever the best price is. An institution does its own routing.
func (s *Stock) asTaking(b *member, t *event.Terms) {
	s.asCustomers(b, t)
	switch kind := s.market.rand.Float64(); {
	case b.retail() && kind < 0.35 && s.state == event.Open:
		t.Type, t.Price, t.Routing = event.Market, 0, event.RouteOnce
	case b.retail() && kind < 0.6:
		t.TIF, t.Sliding, t.Routing = event.Day, event.SlideOnce, event.Reroutable
	case b.retail():
	case kind < 0.3:
		t.Instructions |= event.ISO
	case kind < 0.42:
		s.pegToMidpoint(t)
	case kind < 0.5:
		s.withMinimum(t)
	}
}

// asQueued sends some orders to the listing market's auction. The others wait for this venue's opening.
func (s *Stock) asQueued(b *member, t *event.Terms) {
	s.asCustomers(b, t)
	if t.Sliding = event.SlideOnce; s.Auction == event.Collecting && s.market.chance(0.3) {
		t.Routing = event.PrimaryAuction
	}
}
