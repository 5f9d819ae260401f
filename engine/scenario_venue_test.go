package engine_test

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

func setRule(r *market.Rules, word string) {
	name, value, _ := strings.Cut(word, "=")
	v := strings.Split(value, ",")
	number := func(i int) int { return must(strconv.Atoi(v[i])) }
	switch name {
	case "net":
		r.ARM.Net = true
	case "reset_on_quote":
		r.ARM.ResetOnQuote = true
	case "monitor":
		r.OrderMonitor = true
	case "mvp":
		r.MVPDefault, r.MVPMax = 5, 20
	case "put":
		r.PutVariance = 10 * market.Cent
	case "width":
		r.OpeningWidth, r.LongTermRelief = must(market.ParsePrice(value)), 2
	case "ssp":
		r.SingleSide = v
	case "limits":
		r.Firms = append(r.Firms, market.FirmLimits{
			Firm: v[0], SizeMax: market.Qty(number(1)), OpenOrdersMax: int64(number(2)), OpenContractsMax: market.Qty(number(3)),
		})
	case "arm2":
		r.Firms = append(r.Firms, market.FirmLimits{Firm: v[0], ARM2: parseRate(v[1])})
	case "rpm":
		g := market.RPMGroup{MPIDs: strings.Split(v[0], "+"), Orders: parseRate(v[1]), Contracts: parseRate(v[2]), WarnPercent: number(4)}
		must(0, g.Response.UnmarshalText([]byte(v[3])))
		if g.FIX = slices.Contains(v[5:], "fix"); slices.Contains(v[5:], "named") {
			g.ID, g.OrdersID, g.ContractsID = "G", "orders", "contracts"
		}
		r.RPM = append(r.RPM, g)
	default:
		panic("no rule " + name)
	}
}

// code finds the code that prints as a word, or zero.
func code[T ~uint8](word string) T {
	for n := T(1); n < 200; n++ {
		if fmt.Sprint(n) == word {
			return n
		}
	}
	return 0
}

// commands reads a line, whether the venue's or a member's.
func (s *script) commands(w []string) (commands []event.Command) {
	class := func(i int) market.ClassID { return market.ClassID(idOf(scenarioClasses, w[i])) }
	switch state := code[event.State](w[0]); {
	case state >= event.Active:
		return append(commands, &event.SetSeries{Instrument: seriesOf(w[1]), State: state})
	case state != 0:
		return append(commands, &event.SetStatus{Class: class(1), State: state})
	}
	if c := s.stockCommand(w); c != nil {
		return append(commands, c)
	}
	switch w[0] {
	case "away":
		c := &event.SetAway{Instrument: seriesOf(w[1])}
		c.Bid, c.BidQty = parseSide(w[2])
		c.Ask, c.AskQty = parseSide(w[3])
		return append(commands, c)
	case "relief":
		return append(commands, &event.SetRelief{Class: class(1), Multiplier: int64(must(market.ParsePrice(w[2])))})
	case "purge":
		return append(commands, &event.Purge{Kind: code[event.ProtectionKind](w[1]), Member: memberOf(w[2]), Class: class(3)})
	case "release":
		return append(commands, &event.Release{Kind: code[event.ProtectionKind](w[1]), Member: memberOf(w[2]), Class: class(3), FIX: len(w) > 4})
	case "cancel_fix":
		c := &event.CancelFIX{Kind: code[event.ProtectionKind](w[1]), Class: class(3)}
		if w[2] != "*" {
			c.Member = memberOf(w[2])
		}
		for _, word := range w[4:] {
			switch word, value, _ := strings.Cut(word, "="); word {
			case "port":
				c.Port = market.PortID(must(strconv.Atoi(value)))
			case "root":
				c.Root = value
			default:
				c.TIF = code[event.TIF](word)
			}
		}
		return append(commands, c)
	case "rpm":
		c := &event.SetRisk{Action: code[event.RiskAction](w[1]), Metric: event.Metric{Group: "G", Name: w[len(w)-1]}}
		if c.Action == event.RiskAdd {
			rate := parseRate(w[3])
			c.MPIDs, c.Limit, c.Period, c.FIX, c.Measure, c.Response = w[2], rate.Count, rate.Period, w[4] == "fix", code[event.Measure](c.Name), market.RPMBlock
		}
		return append(commands, c)
	case "bust", "correction":
		for _, side := range s.trade {
			c := &event.Amend{Action: code[event.ExecAction](w[0]), Fill: side}
			c.Price, c.Qty = parseSide(w[len(w)-1])
			commands = append(commands, c)
		}
		return commands
	}
	return append(commands, s.command(w))
}
