package stocks

import (
	"math"
	"time"

	"github.com/nacre-markets/nacre/engine/market"
)

// Fitter learns a Model from one stock's real order flow in regular hours. Call
// At for each message, then the method that says what it was, then Quote.
// The zero Fitter is ready. Its memory follows the number of orders.
type Fitter struct {
	first, now time.Duration // after the open
	top        market.Quote
	open       map[uint64]openOrder
	arrived    time.Duration // when the latest order came
	taker      taker

	cancels, reduces, trades, hidden float64
	improved, joined, placed         float64
	buys, repeats                    float64 // among takers

	orderSizes, takerSizes, gaps, behind []float64
	lives                                []life

	spreads spreads
	// mid is the log midpoint as the minute began, and moves are the squared changes by period.
	mid      float64
	price    market.Price // the first midpoint
	byPeriod [periods]period
}

type openOrder struct {
	at   time.Duration
	open market.Qty
}

// life is how long an order rested. One that was filled would have been canceled later.
type life struct {
	seconds  float64
	canceled bool
}

type taker struct {
	at   time.Duration
	side market.Side
}

// period is what was seen in a quarter of an hour.
type period struct {
	arrivals, shares  float64
	variance, minutes float64
	spreads           spreads
}

func (f *Fitter) period() *period { return &f.byPeriod[f.now/periodTime] }

// At moves on to a time after midnight in New York, and reports whether it is in regular hours.
// If it is not, the message is to be passed over.
func (f *Fitter) At(clock time.Duration) bool {
	now := clock - opening
	if now < 0 || now >= dayLength {
		return false
	}
	if f.open == nil {
		f.open, f.first, f.now = map[uint64]openOrder{}, now, now
	}
	for next := f.now.Truncate(time.Minute) + time.Minute; next <= now; next += time.Minute {
		f.endMinute(next)
	}
	f.now = now
	return true
}

func (f *Fitter) endMinute(at time.Duration) {
	p := f.period()
	p.spreads.quote(at, f.top)
	if f.top.BidQty > 0 && f.top.AskQty > 0 {
		mid := math.Log(dollars(f.top.Bid+f.top.Ask) / 2)
		if f.price == 0 {
			f.price = market.SubDollar.Ceil((f.top.Bid + f.top.Ask) / 2)
		} else {
			p.variance, p.minutes = p.variance+(mid-f.mid)*(mid-f.mid), p.minutes+1
		}
		f.mid = mid
	}
	f.now = at
	f.period().spreads.quote(at, f.top)
}

// Quote gives the best bid and offer after the message.
func (f *Fitter) Quote(top market.Quote) {
	f.top = top
	f.spreads.quote(f.now, top)
	f.period().spreads.quote(f.now, top)
}

func (f *Fitter) arrive() {
	if len(f.orderSizes)+len(f.takerSizes) > 0 {
		f.gaps = append(f.gaps, (f.now - f.arrived).Seconds())
	}
	f.arrived = f.now
	f.period().arrivals++
}

// Add is a new resting order.
func (f *Fitter) Add(id uint64, side market.Side, limit market.Price, qty market.Qty) {
	f.arrive()
	f.open[id], f.orderSizes = openOrder{f.now, qty}, append(f.orderSizes, float64(qty))
	best, size := f.top.Best(side)
	if size == 0 {
		return
	}
	switch f.placed++; {
	case limit == best:
		f.joined++
	case side.Reaches(limit, best):
		f.improved++
	default:
		f.behind = append(f.behind, math.Abs(dollars(limit-best)))
	}
}

// Cancel takes qty from an order, or with whole all of it. The order may be one that was never added.
func (f *Fitter) Cancel(id uint64, qty market.Qty, whole bool) {
	if f.cancels++; !whole {
		f.reduces++
	}
	f.shrink(id, qty, whole, true)
}

// Trade fills a resting order on side. Fills of one side at one instant are one taker's.
func (f *Fitter) Trade(id uint64, side market.Side, qty market.Qty, hidden bool) {
	if f.trades++; hidden {
		f.hidden++
	} else {
		f.shrink(id, qty, false, false)
	}
	f.period().shares += float64(qty)
	now := taker{f.now, side.Opposite()}
	if now == f.taker {
		f.takerSizes[len(f.takerSizes)-1] += float64(qty)
		return
	}
	if now.side == market.Buy {
		f.buys++
	}
	if now.side == f.taker.side {
		f.repeats++
	}
	f.arrive()
	f.taker, f.takerSizes = now, append(f.takerSizes, float64(qty))
}

func (f *Fitter) shrink(id uint64, qty market.Qty, whole, canceled bool) {
	o, known := f.open[id]
	switch o.open -= qty; {
	case !known:
	case whole || o.open <= 0:
		f.lives = append(f.lives, life{(f.now - o.at).Seconds(), canceled})
		delete(f.open, id)
	default:
		f.open[id] = o
	}
}
