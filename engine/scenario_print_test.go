package engine_test

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

func (s *script) name(member market.MemberID, id market.InstrumentID, side market.Side, clientID uint64) string {
	if clientID >= 100 {
		return s.labels[clientID-100]
	}
	return fmt.Sprintf("%s/%s/%s/%d", scenarioMembers[member-1].MPID, scenarioSeries[id-1], side, clientID)
}

func percent(millionths int64) string {
	return strconv.FormatFloat(float64(millionths)/1e6, 'f', -1, 64) + "%"
}

func quoteText(q market.Quote) string {
	side := func(price market.Price, qty market.Qty) string {
		if qty == 0 {
			return "-"
		}
		return fmt.Sprintf("%d@%v", qty, price)
	}
	return side(q.Bid, q.BidQty) + " " + side(q.Ask, q.AskQty)
}

func (s *script) print(e event.Event) {
	say := func(format string, args ...any) { s.got = append(s.got, fmt.Sprintf(format, args...)) }
	if s.session.Venue == market.PearlEquities && s.printStock(e, say) {
		return
	}
	switch e := e.(type) {
	case *event.Repriced:
		say("booked %s %v shown %v", s.names[e.Order], e.Price, e.Shown)
	case *event.Accepted:
		s.names[e.Order] = s.name(e.Member, e.Instrument, e.Side, e.ClientID)
		if slices.Contains(s.shown, "open") {
			say("open %s %d", s.name(e.Member, e.Instrument, e.Side, e.ClientID), e.Open)
		}
	case *event.Rejected:
		say("reject %v", e.Reason)
	case *event.Executed:
		name := s.name(e.Member, e.Instrument, e.Side, e.ClientID)
		if len(s.trade) == 2 || len(s.trade) == 1 && s.trade[0].Trade != e.Trade {
			s.trade = nil
		}
		switch s.trade = append(s.trade, *e); {
		case e.Action != event.Trade:
			say("%v %s %d@%v", e.Action, name, e.Qty, e.Price)
		case e.Liquidity == event.Maker:
			say("trade %d@%v with %s", e.Qty, e.Price, name)
		case e.Liquidity == event.Routed:
			say("routed %s %d@%v", name, e.Qty, e.Price)
		case e.Liquidity == event.Auction && len(s.trade) == 2:
			say("cross %d@%v %s %s", e.Qty, e.Price, s.names[s.trade[0].Order], name)
		}
		if e.Liquidity != event.Maker && slices.Contains(s.shown, "transactions") {
			say("transaction %d%s", e.Transaction/100, map[bool]string{true: " uncrossed"}[e.Uncrossed])
		}
		if e.Action == event.Trade && slices.Contains(s.shown, "codes") {
			say("code %s %v", name, e.Code)
		}
		if e.ARMCounted && slices.Contains(s.shown, "arm") {
			say("engaged %s %s", scenarioMembers[e.Member-1].MPID, percent(int64(e.ARMLevel)))
		}
	case *event.Canceled:
		if e.Reason != event.ByReplace || slices.Contains(s.shown, "open") {
			say("cancel %s %d %v", s.name(e.Member, e.Instrument, e.Side, e.ClientID), e.Qty, e.Reason)
		}
	case *event.Protection:
		say("%s", protectionText(e))
	case *event.Risk:
		say("notice %d %v %s %d of %d peak %d", e.ID, e.Action, e.Name, e.Value, e.Limit, e.Peak)
	case *event.BBO:
		if slices.Contains(s.shown, "bbo") {
			say("bbo %s nbbo %s", quoteText(e.Venue), quoteText(e.National))
		}
	}
}

func protectionText(e *event.Protection) string {
	text := fmt.Sprint(e.Action, " ", e.Kind, " ", scenarioMembers[e.Member-1].MPID)
	if e.PurgeGroup != 0 {
		text += " group " + string(e.PurgeGroup)
	}
	if e.FIX {
		text += " fix"
	}
	switch {
	case e.Instrument != 0:
		text += fmt.Sprint(" ", scenarioSeries[e.Instrument-1], " ", e.Side)
	case e.Class != 0:
		text += " " + scenarioClasses[e.Class-1]
	}
	switch {
	case e.Kind == event.KindSLAP:
		text += fmt.Sprintf(" %s held %s", slapText(e.SLAP), slapText(e.SLAPHeld))
	case e.Limit == 0 || e.Action == event.Lifted:
	case e.Kind == event.KindARM:
		text += fmt.Sprintf(" %s of %s", percent(e.Value), percent(e.Limit))
	case e.Measure != 0:
		text += fmt.Sprintf(" %d of %d %v", e.Value/1e6, e.Limit/1e6, e.Measure)
	default:
		text += fmt.Sprintf(" %d of %d", e.Value/1e6, e.Limit/1e6)
	}
	if e.Action == event.Trigger && e.Class != 0 && e.Kind != event.KindARM2Class {
		text += fmt.Sprintf(" pulls %d for %d", e.PulledOrders, e.PulledQty)
	}
	return text
}

func slapText(codes event.SLAPCodes) (text string) {
	for bit := range 8 {
		if codes>>bit&1 != 0 {
			text += strconv.Itoa(bit + 1)
		}
	}
	if text == "" {
		return "-"
	}
	return text
}
