package tape

import "github.com/nacre-markets/nacre/engine/market"

// Grid finds one tick size for an instrument, for backtesters that know no tick tables.
type Grid struct {
	step market.Price // divides every price displayed so far
}

// Apply follows an event of any kind.
func (g *Grid) Apply(e *Event) {
	if e.Kind == Add {
		g.step = divisor(e.Price, g.step)
	}
}

// Tick returns the finest step of an option's table, or a cent for a stock, and
// something finer only if a displayed price needs it. So it seldom differs from day to day.
func (g *Grid) Tick(in *Instrument) market.Price {
	tick := market.Cent
	if in.Ticks == market.NickelDime {
		tick = in.Ticks.At(0)
	}
	for _, finer := range [...]market.Price{tick, market.Cent, market.Cent / 100} {
		if g.step%finer == 0 {
			return finer
		}
	}
	return 1
}

func divisor(a, b market.Price) market.Price {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}
