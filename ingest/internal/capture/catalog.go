package capture

import (
	"net/netip"
	"strconv"
	"time"

	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/engine/wire/meo"
	"github.com/nacre-markets/nacre/ingest/pcap"
)

// catalog says which series a product id stands for. A port or a channel is
// believed first, and then the day's others if they agree among themselves.
type catalog struct {
	series map[seriesKey]*market.Instrument // nil where two sources disagree
	stocks map[restingKey]*market.Instrument
}

type seriesKey struct {
	outlet
	product uint32
}

// outlet is a port, which a member may connect to many times, or a feed's
// channel. With only a date it is any of that day's.
type outlet struct {
	date    market.Date
	port    netip.AddrPort
	channel int
}

func outletOf(m *pcap.Message, date market.Date) outlet {
	switch {
	case !m.Flow.TCP:
		return outlet{date: date, channel: m.Flow.ID}
	case m.Direction == pcap.ToVenue:
		return outlet{date: date, port: m.To}
	}
	return outlet{date: date, port: m.From}
}

// listing is a series in the wire's terms.
type listing struct {
	underlying, root, expiry string
	strike                   meo.Price
	right, increment         byte
	closingOnly              bool
}

var (
	rights     = [256]market.PutCall{meo.Call: market.Call, meo.Put: market.Put}
	increments = [256]market.Ticks{meo.PennyPenny: market.Penny, meo.PennyNickel: market.PennyNickel, meo.NickelDime: market.NickelDime}
)

const badListing = "series whose terms are not an option's"

// instrument returns nil for terms that have no OSI symbol.
func (l listing) instrument() *market.Instrument {
	const strikeLimit, strikeStep = 100_000 * 10_000, 10
	expiry, err := time.Parse("20060102", l.expiry)
	if err != nil || l.underlying == "" || l.root == "" || rights[l.right] == 0 || l.strike >= strikeLimit || l.strike%strikeStep != 0 {
		return nil
	}
	in := market.Series(l.underlying, l.root, market.DateOf(expiry), rights[l.right], price(l.strike), increments[l.increment])
	in.ClosingOnly = l.closingOnly
	return &in
}

// list learns a series, and returns nil if its terms are bad.
func (c *catalog) list(from outlet, product uint32, l listing) *market.Instrument {
	own, anywhere := seriesKey{from, product}, seriesKey{outlet{date: from.date}, product}
	in := l.instrument()
	if in == nil {
		return nil
	}
	switch other, listed := c.series[anywhere]; {
	case !listed:
		c.series[anywhere] = in
	case other != nil && other.Symbol == in.Symbol:
		in = other
	default:
		c.series[anywhere] = nil
	}
	c.series[own] = in
	return in
}

// find makes up a series for a product that no capture names. It has no underlying.
func (c *catalog) find(from outlet, product uint32) *market.Instrument {
	own := seriesKey{from, product}
	if c.series[own] == nil {
		c.series[own] = c.series[seriesKey{outlet{date: from.date}, product}]
	}
	if c.series[own] == nil {
		c.series[own] = &market.Instrument{Product: market.Option, Symbol: "#" + strconv.FormatUint(uint64(product), 10), Multiplier: 100}
	}
	return c.series[own]
}
