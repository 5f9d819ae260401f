package engine_test

import (
	"encoding/json"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

func (s *script) setStockRule(word string) bool {
	var into any
	name, value, _ := strings.Cut(word, "=")
	switch rules := &s.session.Rules; name {
	case "equities":
		into = &rules.Equities
	case "checks":
		s.session.Ports = []market.Port{{}}
		into = &s.session.Ports[0].Checks
	case "firm":
		rules.Firms = append(rules.Firms, market.FirmLimits{})
		into = &rules.Firms[len(rules.Firms)-1]
	default:
		return false
	}
	decoder := json.NewDecoder(strings.NewReader(value))
	decoder.DisallowUnknownFields()
	return must(true, decoder.Decode(into))
}

var replies = strings.Fields("fills returns agrees refuses refuses_and_ends rejects cancels times_out no_auction")

func (s *script) stockCommand(w []string) event.Command {
	switch w[0] {
	case "last":
		return &event.SetUnderlying{Class: 1, Price: must(market.ParsePrice(w[1]))}
	case "conditions":
		c := &event.SetConditions{Instrument: 1, Conditions: event.Conditions{ShortSaleTest: slices.Contains(w, "ssr"), IPO: slices.Contains(w, "ipo")}}
		for _, word := range w[1:] {
			switch word, value, _ := strings.Cut(word, "="); word {
			case "bands":
				lower, upper, _ := strings.Cut(value, ",")
				c.LowerBand, c.UpperBand = must(market.ParsePrice(lower)), must(market.ParsePrice(upper))
			case "auction":
				c.Auction = code[event.AuctionState](value)
			}
		}
		return c
	case "answer":
		c := &event.Answer{Reply: event.Reply(slices.Index(replies, w[2]) + 1), Center: 'Q'}
		for id, name := range s.names {
			if name == w[1] {
				c.Order = max(c.Order, id)
			}
		}
		c.Price, c.Qty = parseSide(w[len(w)-1])
		return c
	case "purge_group":
		return &event.PurgeGroup{Member: memberOf(w[1]), Group: group(w[2]), Cancel: slices.Contains(w, "cancel"), Block: slices.Contains(w, "block")}
	case "cancel_port":
		return &event.CancelPort{Port: market.PortID(must(strconv.Atoi(w[1]))), Kind: code[event.ProtectionKind](w[2])}
	}
	return nil
}

func group(word string) byte {
	if word == "*" || word == "" {
		return 0
	}
	return word[0]
}

// known is code for a word that may be meant to be out of range.
func known[T ~uint8](word string) T {
	if word == "bad" {
		return 99
	}
	return code[T](word)
}

func stockTerm(t *event.Terms, word, value string) bool {
	number := func() uint32 { return uint32(must(strconv.Atoi(value))) }
	flags := map[string]event.EquityFlags{
		"retail": event.Retail, "locate_required": event.LocateRequired, "each": event.MinQtyEach, "setter": event.SetterOnly, "unlocked": event.NotWhenLocked,
	}
	switch t.Flags |= flags[word]; word {
	case "hidden":
		t.Instructions |= event.Hidden
	case "mid":
		t.Type = event.MidpointPeg
	case "peg":
		t.Type = event.PrimaryPeg
	case "offset":
		t.PegOffset = must(market.ParsePrice(value))
	case "collar":
		t.Collar, t.Flags = must(market.ParsePrice(value)), t.Flags|event.OwnCollar
	case "slide":
		t.Sliding = known[event.Sliding](value)
	case "route":
		t.Routing = known[event.Routing](value)
	case "sale":
		t.ShortSale = known[event.ShortSale](value)
	case "capacity":
		t.Capacity = known[event.Capacity](value)
	case "attribution":
		t.Attribution = known[event.Attribution](value)
	case "min":
		t.MinQty = number()
	case "floor":
		t.MaxFloor = number()
	case "range":
		t.DisplayRange = number()
	case "group":
		t.PurgeGroup = group(value)
	case "locate":
		copy(t.Locate[:], value)
	case "stp":
		v := append(strings.Split(value, ","), "", "")
		t.SelfTradeLevel, t.SelfTrade, t.SelfTradeGroup = known[event.SelfTradeLevel](v[0]), known[event.SelfTrade](v[1]), group(v[2])
	default:
		return flags[word] != 0
	}
	return true
}

// printStock prints the events that read differently for a stock.
func (s *script) printStock(e event.Event, say func(string, ...any)) bool {
	switch e := e.(type) {
	case *event.Accepted:
		s.limits[e.Order] = e.Price
		return false
	case *event.Repriced:
		name, plain := s.names[e.Order], e.Price == s.limits[e.Order] && (e.Shown == 0 || e.Shown == e.Price && e.Displayed == e.Open && e.Slice == 0)
		switch {
		case e.Price == 0:
			say("parked %s", name)
		case plain:
		case e.Shown == 0:
			say("booked %s %v", name, e.Price)
		default:
			say("booked %s %v shown %d@%v", name, e.Price, e.Displayed, e.Shown)
		}
		if e.Setter && slices.Contains(s.shown, "setters") {
			say("setter %s", name)
		}
		if !plain {
			s.limits[e.Order] = -1 // so that its return to its limit shows
		}
	case *event.Route:
		say("%v %s %d@%v%s", e.Step, s.names[e.Order], e.Qty, e.Price, map[bool]string{true: " auction"}[e.Auction])
	case *event.Canceled:
		if e.Left == 0 && e.AvoidedQty == 0 {
			return false
		}
		text := fmt.Sprintf("cancel %s %d %v", s.names[e.Order], e.Qty, e.Reason)
		if e.Left > 0 {
			text += fmt.Sprint(" left ", e.Left)
		}
		if e.AvoidedQty > 0 {
			text += fmt.Sprintf(" avoids %d@%v", e.AvoidedQty, e.AvoidedPrice)
		}
		say("%s", text)
	default:
		return false
	}
	return true
}
