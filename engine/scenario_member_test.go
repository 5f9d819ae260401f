package engine_test

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

// idOf gives a name that is not listed an id that is not either.
func idOf(names []string, name string) int {
	if i := slices.Index(names, name); i >= 0 {
		return i + 1
	}
	return map[bool]int{true: 0, false: 99}[name == "*"]
}

func memberOf(mpid string) market.MemberID {
	return market.MemberID(cmp.Or(1+slices.IndexFunc(scenarioMembers, func(m market.Member) bool { return m.MPID == mpid }), 99))
}

func (s *script) clientID(label string) uint64 {
	if slot, err := strconv.Atoi(label); err == nil {
		return uint64(slot)
	}
	if !slices.Contains(s.labels, label) {
		s.labels = append(s.labels, label)
	}
	return uint64(100 + slices.Index(s.labels, label))
}

func (s *script) command(w []string) event.Command {
	member, class := memberOf(w[0]), market.ClassID(idOf(scenarioClasses, w[2]))
	switch w[1] {
	case "cancel":
		return &event.Cancel{Member: member, Instrument: cmp.Or(s.orders[w[2]].Instrument, 1), Target: s.clientID(w[2])}
	case "replace":
		c := &event.Replace{Enter: s.orders[w[2]], Target: s.clientID(w[2])}
		c.Member, c.ClientID, c.Carried = member, s.clientID(w[3]), event.Carried{}
		c.Instructions &^= event.CancelOnDisconnect // a FIX replacement has no field for it
		s.terms(&c.Enter, w[4:])
		s.orders[w[3]] = c.Enter
		return c
	case "mass_cancel":
		return &event.MassCancel{Member: member, Class: class, Scope: map[string]event.Scope{"hybrid": event.Hybrid, "standard": event.Full}[w[3]]}
	case "slap":
		return &event.MassCancel{Member: member, Class: class, Scope: event.Selective, SLAP: parseSLAP(w[3])}
	case "reset_slap":
		return &event.Reset{Member: member, Class: class, Selective: true, SLAP: parseSLAP(w[3])}
	case "reset_side":
		side := map[string]market.Side{"buy": market.Buy, "sell": market.Sell}[w[3]]
		return &event.ResetSide{Member: member, Instrument: seriesOf(w[2]), Side: side}
	case "arm2":
		if w[3] == "delete" {
			return &event.SetARM2{Member: member, Class: class, Delete: true}
		}
		return &event.SetARM2{Member: member, Class: class, Rate: parseRate(w[3])}
	case "assign":
		return &event.Assign{Member: member, Instrument: seriesOf(w[2])}
	case "self_trade":
		return &event.SetSelfTrade{Member: member, Delete: w[2] == "off"}
	case "reset":
		return &event.Reset{Member: member, Class: class}
	case "arm":
		return parseARM(member, class, w[3:])
	}
	c := &event.Enter{Member: member, Instrument: 1, Terms: event.Terms{
		ClientID: s.clientID(w[2]), Type: event.Limit, TIF: event.Day, Entry: event.Standard,
		Origin: market.OriginPriorityCustomer, OpenClose: event.Opening,
	}}
	if strings.HasPrefix(w[0], "MM") {
		c.Origin = market.OriginMarketMaker
	}
	if c.ClientID < 100 {
		c.Entry = event.AutoReplace
	}
	s.terms(c, slices.Insert(w[3:], 1, w[1]))
	s.orders[w[2]] = *c
	return c
}

func parseSide(text string) (market.Price, market.Qty) {
	qty, price, ok := strings.Cut(text, "@")
	if !ok {
		return 0, 0
	}
	if price == "market" {
		price = "0"
	}
	return must(market.ParsePrice(price)), market.Qty(must(strconv.Atoi(qty)))
}

func (s *script) terms(c *event.Enter, words []string) {
	c.Type = event.Limit
	if c.Price, c.Qty = parseSide(words[0]); strings.HasSuffix(words[0], "market") {
		c.Type = event.Market
	}
	for _, word := range words[1:] {
		switch word, value, _ := strings.Cut(word, "="); word {
		case "mvp":
			c.MVP, c.OwnMVP = uint8(must(strconv.Atoi(value))), true
		case "slap":
			c.SLAP = parseSLAP(value)
		case "for":
			c.Origin, c.ClearingAccount = market.OriginMarketMaker, value
		case "dnr":
			c.Instructions |= event.DoNotRoute
		case "buy":
			c.Side = market.Buy
		case "sell":
			c.Side = market.Sell
		case "ioc":
			c.TIF = event.IOC
		case "day":
			c.TIF = event.Day
		case "acod":
			c.Instructions |= event.CancelOnDisconnect
		case "port":
			c.Port = market.PortID(must(strconv.Atoi(value)))
		case "client":
			c.Origin, c.Parties = market.OriginMarketMaker, event.NewParties("", "", value)
		case "carried":
			c.Carried = event.Carried{OrderDate: s.session.Date - 1, FilledBefore: uint32(must(strconv.Atoi(value)))}
		case "gtc":
			c.TIF = event.GTC
		case "iso":
			c.Instructions |= event.ISO
		case "post_only":
			c.Instructions |= event.PostOnly
		case "fix":
			c.Entry = event.FIX
		case "close":
			c.OpenClose = event.Closing
		case "no_position":
			c.OpenClose = 0
		default:
			if !stockTerm(&c.Terms, word, value) && c.Origin.UnmarshalText([]byte(word)) != nil {
				c.Instrument = seriesOf(word)
			}
		}
	}
}

func parseARM(member market.MemberID, class market.ClassID, w []string) *event.SetARM {
	c := &event.SetARM{Member: member, Class: class, Delete: w[0] == "delete"}
	if c.Delete {
		return c
	}
	c.ARMSetting = market.ARMSetting{
		Percent: must(strconv.Atoi(strings.TrimSuffix(w[0], "%"))), Period: must(time.ParseDuration(w[1])), Multipliers: market.Unweighted(),
	}
	for _, multiplier := range w[2:] {
		name, tenths, _ := strings.Cut(multiplier, "=")
		var origin market.Origin
		must(0, origin.UnmarshalText([]byte(name)))
		c.Multipliers[origin-1] = must(strconv.Atoi(tenths))
	}
	return c
}

func seriesOf(name string) market.InstrumentID {
	if name == "IBM" {
		return 1 // the stock
	}
	return market.InstrumentID(idOf(scenarioSeries, name))
}

// parseSLAP reads codes as digits, as in 13 for codes 1 and 3.
func parseSLAP(digits string) (codes event.SLAPCodes) {
	for _, digit := range strings.Trim(digits, "-") {
		codes |= 1 << (digit - '1')
	}
	return codes
}

func parseRate(text string) market.Rate {
	count, period, ok := strings.Cut(text, "/")
	if !ok {
		return market.Rate{}
	}
	return market.Rate{Count: int64(must(strconv.Atoi(count))), Period: must(time.ParseDuration(period))}
}
