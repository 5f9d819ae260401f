package sim

import (
	"math"
	"slices"
	"time"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

// dealer is an MPID acting in one capacity: for its firm, or for a customer.
type dealer struct {
	*broker
	origin market.Origin
}

func forCustomers(o market.Origin) bool {
	return o == market.OriginPriorityCustomer || o == market.OriginNonPriorityCustomer
}

// dealer returns one of a firm's MPIDs in a capacity, if it can one that always trades in it.
func (w *world) dealer(f *firm, agent bool) dealer {
	usual := slices.DeleteFunc(slices.Clone(f.brokers), func(b *broker) bool { return forCustomers(b.Origin) != agent })
	if len(usual) == 0 {
		usual = f.brokers
	}
	return oneOf(w, usual).acting(agent)
}

func (b *broker) acting(agent bool) dealer {
	switch {
	case forCustomers(b.Origin) == agent:
		return dealer{b, b.Origin}
	case agent:
		return dealer{b, market.OriginNonPriorityCustomer}
	}
	return dealer{b, market.OriginFirm}
}

func (e *episode) house() dealer { return e.dealer(e.firm, false) }
func (e *episode) agent() dealer { return e.dealer(e.firm, true) }

// otherFirm returns an added firm other than the episode's. An accomplice is never one of the honest.
func (e *episode) otherFirm(accomplice bool) *firm {
	for {
		if f := oneOf(e.world, e.abuse.firms); f != e.firm && (!accomplice || !f.honest) {
			return f
		}
	}
}

func (d dealer) ticket(s *series, side market.Side, qty market.Qty, limit market.Price, tif event.TIF) *ticket {
	t := d.broker.ticket(s, side, qty, limit, tif)
	t.Origin = d.origin
	return t
}

// lift prepares an IOC for the venue's best price on the other side, or up to some ticks worse.
func (d dealer) lift(s *series, side market.Side, qty market.Qty, ticks int) *ticket {
	far, _ := s.top.Venue.Best(side.Opposite())
	return d.ticket(s, side, qty, s.step(side, far, ticks), event.IOC)
}

// work takes about qty in up to four IOCs, letting the makers refill between them, and returns what it got.
func (e *episode) work(d dealer, s *series, side market.Side, qty market.Qty) (got market.Qty) {
	for clip := 0; clip < 4 && got < qty; clip++ {
		if clip > 0 {
			e.pause(200*time.Millisecond, 1500*time.Millisecond)
		}
		if !s.quoted() {
			continue
		}
		t := d.lift(s, side, qty-got, e.rand.IntN(2))
		if _, shown := s.top.Venue.Best(side.Opposite()); shown < t.Qty/4 {
			t.Price = s.step(side, t.Price, 2) // the best price is too thin to wait for
		}
		got += e.enter(t).filled
	}
	return got
}

// takeStock sends an IOC in the class's stock that the truth lists, and returns the shares that it got.
func (e *episode) takeStock(d dealer, side market.Side, shares market.Qty) market.Qty {
	s := e.class.stock
	if !s.trading() || shares < 1 {
		return 0
	}
	e.acted = true
	return s.take(d.desk, d.origin, side, shares, e)
}

// workStock takes about so many shares in some slices, spread over a time.
func (e *episode) workStock(d dealer, side market.Side, shares market.Qty, parts int, over time.Duration) (got market.Qty) {
	for part := range parts {
		if part > 0 {
			e.sleep(e.jitter(over / time.Duration(parts)))
		}
		slice := e.about((shares - got) / market.Qty(parts-part))
		if got < shares {
			got += e.takeStock(d, side, max(slice/roundLot, 1)*roundLot)
		}
	}
	return got
}

// sensitive returns a quoted series of the class, other than but, that moves with the stock. It returns nil if there is none.
func (e *episode) sensitive(but *series) *series {
	for _, i := range e.rand.Perm(len(e.class.active)) {
		if s := e.class.active[i]; s != but && s.quoted() && !s.listing.ClosingOnly && math.Abs(s.delta) >= 0.3 && s.value >= 0.5 {
			return s
		}
	}
	return nil
}

// along is the side in a series that gains when the stock moves in favour of a side. It is its own inverse.
func (s *series) along(side market.Side) market.Side {
	if s.isCall() {
		return side
	}
	return side.Opposite()
}

// shares is the stock that moves as so many contracts do.
func (s *series) shares(qty market.Qty) market.Qty {
	return market.Qty(float64(qty) * float64(s.listing.Multiplier) * math.Abs(s.delta))
}
