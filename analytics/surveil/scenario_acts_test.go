package surveil

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

func (s *scenario) instrument(name string) market.Instrument {
	if name == "stock" {
		return market.Share(s.own("IBM"))
	}
	match := instrumentWord.FindStringSubmatch(name)
	if match == nil {
		panic("no instrument " + name)
	}
	right := map[string]market.PutCall{"C": market.Call, "P": market.Put}[match[2]]
	expiry := scenarioDate + market.Date(sure(strconv.Atoi(cmp.Or(match[3], "32"))))
	return market.Series(s.own("IBM"), s.own("IBM"), expiry, right, sure(market.ParsePrice(match[1])), market.Penny)
}

// where finds the instrument among a line's words.
func (st *stage) where(words []string) (*stageVenue, market.InstrumentID) {
	v, name := st.options, "50C"
	if i := slices.IndexFunc(words, instrumentWord.MatchString); i >= 0 {
		name = words[i]
	}
	if name == "stock" {
		v = st.stocks
	}
	return v, v.instruments[st.instrument(name).Symbol]
}

func (st *stage) member(mpid string) market.MemberID { return st.members[st.own(mpid+"~")] }

// nextID ends in the engine's number, as its own ids do, but is far above them.
func (st *stage) nextID() uint64 {
	st.serial++
	return st.serial*100 + 1
}

// codeOf finds the code that prints as a word.
func codeOf[T ~uint8](word string) T {
	for n := T(1); n < 100; n++ {
		if fmt.Sprint(n) == word {
			return n
		}
	}
	panic("unknown word " + word)
}

func priceAndSize(text string) (market.Price, market.Qty) {
	if text == "-" {
		return 0, 0
	}
	qty, price, _ := strings.Cut(strings.Replace(text, "market", "0", 1), "@")
	return sure(market.ParsePrice(price)), market.Qty(sure(strconv.Atoi(qty)))
}

func (st *stage) venueActs(w []string) {
	v, instrument := st.where(w)
	class := market.ClassID(st.number)
	switch w[0] {
	case "away":
		c := &event.SetAway{Instrument: instrument}
		c.Bid, c.BidQty = priceAndSize(w[2])
		c.Ask, c.AskQty = priceAndSize(w[3])
		v.engine.Apply(st.at, c)
	case "underlying":
		v.engine.Apply(st.at, &event.SetUnderlying{Class: class, Price: sure(market.ParsePrice(w[1]))})
	case "purge":
		v.engine.Apply(st.at, &event.Purge{Kind: codeOf[event.ProtectionKind](w[1]), Member: st.member(w[2]), Class: class})
	case "bust", "correction":
		for _, side := range st.trade {
			c := &event.Amend{Action: codeOf[event.ExecAction](w[0]), Fill: side}
			if c.Action == event.Correction {
				c.Price, c.Qty = priceAndSize(w[1])
			}
			st.traded.engine.Apply(st.at, c)
		}
	default:
		v.engine.Apply(st.at, &event.SetStatus{Class: class, State: codeOf[event.State](w[0])})
	}
}

func (st *stage) memberActs(w []string) {
	v, instrument := st.where(w[2:])
	member, class := st.member(w[0]), market.ClassID(st.number)
	var command event.Command
	switch w[1] {
	case "mass_cancel":
		command = &event.MassCancel{Member: member, Class: class, Scope: event.Hybrid}
	case "reset":
		command = &event.Reset{Member: member, Class: class}
	case "self_trade":
		command = &event.SetSelfTrade{Member: member}
	case "arm":
		command = &event.SetARM{Member: member, Class: class, ARMSetting: market.ARMSetting{
			Percent: sure(strconv.Atoi(strings.TrimSuffix(w[2], "%"))), Period: sure(time.ParseDuration(w[3])), Multipliers: market.Unweighted(),
		}}
	case "cancel":
		old := st.labeled(w[0], w[2])
		v, command = old.venue, &event.Cancel{Member: member, Instrument: old.Instrument, Target: old.ClientID}
	case "replace":
		old := st.labeled(w[0], w[2])
		c := &event.Replace{Enter: old.Enter, Target: old.ClientID}
		c.ClientID = st.nextID()
		readTerms(&c.Terms, w[4:])
		v, command, st.label, st.orders[w[0]+" "+w[3]] = old.venue, c, w[3], stagedOrder{old.venue, c.Enter}
	default:
		c := &event.Enter{Member: member, Instrument: instrument, Terms: st.plainTerms(w[0], codeOf[market.Side](w[1]))}
		if slot, err := strconv.Atoi(w[2]); err == nil {
			c.ClientID, c.Entry = uint64(slot), event.AutoReplace
		}
		against := readTerms(&c.Terms, w[3:])
		command, st.label, st.orders[w[0]+" "+w[2]] = c, w[2], stagedOrder{v, *c}
		if against != "" {
			maker := event.Enter{Member: st.member(against), Instrument: instrument, Terms: st.plainTerms(against, c.Side.Opposite())}
			maker.Price, maker.Qty = c.Price, c.Qty
			st.prepare(v, &maker, c)
			return
		}
	}
	v.engine.Apply(st.at, command)
}

type stagedOrder struct {
	venue *stageVenue
	event.Enter
}

func (st *stage) labeled(mpid, label string) stagedOrder {
	order, ok := st.orders[mpid+" "+label]
	if !ok {
		panic(mpid + " has no order " + label)
	}
	return order
}

func (st *stage) plainTerms(mpid string, side market.Side) event.Terms {
	t := event.Terms{ClientID: st.nextID(), Side: side, Type: event.Limit, TIF: event.Day, Entry: event.Standard, Origin: market.OriginFirm, OpenClose: event.Opening}
	if strings.HasPrefix(mpid, "MM") {
		t.Origin = market.OriginMarketMaker
	}
	return t
}

func readTerms(t *event.Terms, words []string) (against string) {
	if t.Price, t.Qty = priceAndSize(words[0]); strings.HasSuffix(words[0], "market") {
		t.Type = event.Market
	}
	for _, word := range words[1:] {
		switch word, value, _ := strings.Cut(word, "="); word {
		case "against":
			against = value
		case "account":
			t.Account = value
		case "ioc":
			t.TIF = event.IOC
		case "iso":
			t.Instructions |= event.ISO
		case "post_only":
			t.Instructions |= event.PostOnly
		case "hidden":
			t.Instructions |= event.Hidden
		case "floor":
			t.MaxFloor = uint32(sure(strconv.Atoi(value)))
		case "capacity":
			t.Origin, t.Capacity = 0, codeOf[event.Capacity](value)
		case "dnr":
			t.Instructions |= event.DoNotRoute
		case "fix":
			t.Entry = event.FIX
		case "close":
			t.OpenClose = event.Closing
		default:
			if !instrumentWord.MatchString(word) {
				t.Origin = codeOf[market.Origin](word)
			}
		}
	}
	return against
}

// prepare records two orders and a trade between them, behind the engine's back.
func (st *stage) prepare(v *stageVenue, maker, taker *event.Enter) {
	head, top, trade := event.Head{Time: st.at}, v.tops[taker.Instrument], st.nextID()
	sides, ids := []*event.Enter{maker, taker}, []event.OrderID{event.OrderID(st.nextID()), event.OrderID(st.nextID())}
	for i, c := range sides {
		v.emit(&event.Accepted{Head: head, Member: c.Member, Instrument: c.Instrument, Order: ids[i], Open: c.Qty, Terms: c.Terms})
	}
	for i, c := range sides {
		v.emit(&event.Executed{
			Head: head, Member: c.Member, Instrument: c.Instrument, Order: ids[i], ClientID: c.ClientID, Trade: trade, Exec: st.nextID(),
			Action: event.Trade, Side: c.Side, Price: c.Price, Qty: c.Qty, OrderQty: c.Qty, Liquidity: []event.Liquidity{event.Maker, event.Taker}[i],
			Origin: c.Origin, ContraOrigin: sides[1-i].Origin, AtReceipt: top, AtTrade: top,
		})
	}
}
