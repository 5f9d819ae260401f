package sim

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/nacre-markets/nacre/engine/config"
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

// A series' share of a day is roughly this many events for each move of its stock.
const eventsPerSeriesMove = 12

// makeClasses groups the live series by underlying, prices them and picks
// those that makers will quote.
func (w *world) makeClasses() error {
	chains, bySymbol := map[string]rows{}, map[string]*class{}
	expired, first := 0, w.first()
	for i := range w.Listings.Series {
		listing := &w.Listings.Series[i]
		if listing.Expiry < first {
			expired++
			continue
		}
		if bySymbol[listing.Underlying] == nil {
			c := &class{world: w, index: len(w.classes), symbol: listing.Underlying, state: event.Closed}
			bySymbol[c.symbol], w.classes = c, append(w.classes, c)
		}
		chains[listing.Underlying] = append(chains[listing.Underlying], listing)
	}
	for _, c := range w.classes {
		c.prepare(chains[c.symbol])
	}
	if len(w.series) == 0 && expired == 0 {
		return errors.New("there is nothing to list: give --listings, or [[underlyings]] in the configuration")
	} else if len(w.series) == 0 {
		return fmt.Errorf("every series has expired by %s; leave out --date, or give one such as %s", w.Date, LiveDate(w.Listings, w.Date))
	}

	stale, moved := 0, 0
	quoting := max(w.Events-2*int64(len(w.series)), w.Events/10) / int64(len(w.classes))
	for _, c := range w.classes {
		unused, outside := c.price()
		stale, moved = stale+unused, moved+outside
		c.budget = quoting + 2*int64(len(c.quiet))
		// Enough series to be a market, and few enough that the stock can move 400 times.
		c.activate(max(int(quoting/(400*eventsPerSeriesMove)), 4))
		w.summary.Quoted += len(c.active)
	}
	w.summary.Series = len(w.series)
	for _, m := range w.Config.Members {
		for _, a := range cmp.Or(m.Maker, new(config.Maker)).ARM {
			if a.Underlying != "" && bySymbol[a.Underlying] == nil {
				w.summary.Notes = append(w.summary.Notes, fmt.Sprintf("%s's ARM setting for %q is unused: that underlying is not listed.", m.MPID, a.Underlying))
			}
		}
	}
	w.note(expired, "%d series expired before this date and are not listed.")
	w.note(stale, "%d series had an empty or stale quote and start from the fitted smile instead.")
	w.note(moved, "%d series had a quote that left out their fitted value, and start just far enough from it to allow no arbitrage.")
	w.note(len(w.series)-w.summary.Quoted, "%d series far from the money or expiry have away quotes only; more --events brings makers to more.")
	return nil
}

// prepare brings a class from the chain that its run began with to this morning.
func (c *class) prepare(chain rows) {
	w := c.world
	var known config.Underlying
	if i := slices.IndexFunc(w.Config.Underlyings, func(u config.Underlying) bool { return u.Symbol == c.symbol }); i >= 0 {
		known = w.Config.Underlyings[i]
	}
	began, _ := w.first().Hours()
	stated := w.Listings.Spots[c.symbol]
	c.surface = calibrate(chain, stated, known, began)
	c.surface.measureSpreads(chain)
	if stated != 0 && c.surface.spot != dollars(stated) {
		w.summary.Notes = append(w.summary.Notes, fmt.Sprintf("%s starts at %.2f, as its options imply, and not at the file's %.2f.", c.symbol, c.surface.spot, dollars(stated)))
	}
	daily := c.surface.volatility / math.Sqrt(tradingDays)
	c.opened = w.overnight(c.symbol, c.surface.spot, daily)
	c.spot, c.scale, c.earnings = c.opened.Price, w.Regime.scale(), w.earningsDue()
	c.volatility = daily * c.scale * math.Exp(c.opened.Mood)
	for _, listing := range c.roll(chain) {
		s := &series{class: c, listing: listing, id: market.InstrumentID(len(w.series) + 1), ticks: listing.Ticks}
		c.quiet, w.series = append(c.quiet, s), append(w.series, s)
	}
}

func (w *world) note(n int, format string) {
	if n > 0 {
		w.summary.Notes = append(w.summary.Notes, fmt.Sprintf(format, n))
	}
}

// activate picks the n series that customers want most.
func (c *class) activate(n int) {
	slices.SortStableFunc(c.quiet, func(a, b *series) int { return cmp.Compare(b.appeal, a.appeal) })
	n = min(n, len(c.quiet))
	c.active, c.quiet = c.quiet[:n:n], c.quiet[n:]
	total := 0.0
	for i, s := range c.active {
		s.slot = i
		total += s.appeal
		c.appeal = append(c.appeal, total)
	}
	c.costPerDrift = float64(n * eventsPerSeriesMove)
}
