package fixlog

import (
	"bytes"
	"cmp"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/ingest/internal/ledger"
)

var (
	// B and C trade a strategy as defined and reversed. A cross has no one side.
	sides = [256]market.Side{
		'1': market.Buy, '3': market.Buy, 'B': market.Buy, 'D': market.Buy,
		'2': market.Sell, '4': market.Sell, '5': market.Sell, '6': market.Sell, 'C': market.Sell, 'E': market.Sell, 'H': market.Sell,
	}
	orderTypes = [256]event.OrderType{'1': event.Market, '5': event.Market, '2': event.Limit, 'B': event.Limit}
	// Fill or kill never rests either.
	timesInForce = [256]event.TIF{'0': event.Day, '1': event.GTC, '2': event.OPG, '3': event.IOC, '4': event.IOC}
	positions    = [256]event.OpenClose{'O': event.Opening, 'C': event.Closing}
)

// begin starts the message's record with what every kind has. It also returns
// the request that the message answers, which is zero if the log lacks it.
func (t *Translator) begin(kind ledger.Kind) (*ledger.Record, *request) {
	r := &t.record
	*r = ledger.Record{}
	r.Kind, r.Line, r.Time = kind, t.message.Line, t.time()
	r.Date = t.calendar.date(t.get(tradeDate))
	r.Resent = t.code(possDup) == 'Y' || t.code(possResend) == 'Y'
	r.Counterparty, r.Recipient = t.get(senderCompID), t.get(targetCompID)
	r.Native = isPearl(r.Counterparty)
	r.OrderID, r.ClOrdID, r.OrigClOrdID = stated(t.get(orderID)), t.get(clOrdID), t.get(origClOrdID)
	r.ExecID, r.Account, r.Currency = t.get(execID), t.get(account), t.get(currency)
	r.Entry, r.OpenClose, r.Origin = event.FIX, positions[t.code(openClose)], t.origin(r.Native)
	t.nameMember()

	asked := t.requestFor(r.ClOrdID)
	r.Side = cmp.Or(sides[t.code(side)], asked.side)
	if named := cmp.Or(t.instrument(), asked.instrument); named != nil {
		r.Instrument, r.Legs = &named.Instrument, named.legs
	}
	if len(r.Currency) == 0 && asked.currency[0] != 0 {
		r.Currency = asked.currency[:]
	}
	return r, asked
}

// stated drops the placeholders of a required OrderID that does not exist.
func stated(id []byte) []byte {
	switch string(id) {
	case "0", "NONE", "None", "none", "N/A", "[N/A]", "UNKNOWN", "Unknown":
		return nil
	}
	return id
}

func (t *Translator) nameMember() {
	r, o := &t.record, &t.options
	if o.MemberRole != 0 {
		r.Member = t.party(int64(o.MemberRole))
	} else if o.MemberTag != 0 {
		r.Member = t.message.Get(int32(o.MemberTag))
	}
	if len(r.Member) == 0 {
		if o.MemberRole != 0 || o.MemberTag != 0 {
			t.note("report without the tag or party chosen to name the member; its sub-ID or CompID is used")
		}
		r.Member = either(t.get(targetSubID), r.Recipient)
	}
	if len(r.Member) == 0 {
		// To the ledger, a fill with no member is a public trade.
		r.Member = unnamed
		t.note("report with no TargetCompID (56), recorded under the member UNKNOWN")
	}
	// A Pearl drop copy can go to a clearing firm, whose MPIDs are not its own.
	if !r.Native {
		r.Firm = r.Recipient
	}
}

var unnamed = []byte("UNKNOWN")

func (t *Translator) party(role int64) (id []byte) {
	for _, f := range t.message.Fields {
		if f.Tag == tagPartyID {
			id = t.message.Value(f)
		} else if f.Tag == tagPartyRole && number(t.message.Value(f)) == role {
			return id
		}
	}
	return nil
}

// terms adds the order's terms, from the report or else the request. It returns the reason if one is unreadable.
func (t *Translator) terms(asked *request) (reason string) {
	r := &t.record
	r.Type, r.TIF = cmp.Or(orderTypes[t.code(ordType)], asked.orderType), cmp.Or(timesInForce[t.code(timeInForce)], asked.tif)
	r.OpenClose, r.Instructions = cmp.Or(r.OpenClose, asked.openClose), t.instructions(r.Native)|asked.instructions
	r.Price, r.Priced, r.ExactPrice = asked.price, asked.priced, nil
	if reason = t.sizes(asked); reason != "" {
		return reason
	}
	if r.Type == event.Market {
		r.Price, r.Priced = 0, false // many engines write 44=0
	} else if t.has(price) && !r.SetPrice(t.get(price)) {
		return ledger.BadPrice
	}
	return ""
}

// sizes adds OrderQty and CumQty, which give the ledger what an order has open or gave up.
func (t *Translator) sizes(asked *request) (reason string) {
	r := &t.record
	if r.OrderQty = asked.qty; t.has(orderQty) {
		r.OrderQty, reason = ledger.ParseQty(t.get(orderQty))
	}
	if reason == "" && t.has(cumQty) {
		r.CumQty, reason = ledger.ParseQty(t.get(cumQty))
	}
	if reason == "" && r.OrderQty == 0 && t.has(leavesQty) {
		var leaves market.Qty
		if leaves, reason = ledger.ParseQty(t.get(leavesQty)); leaves > 0 {
			r.OrderQty = r.CumQty + leaves
		}
	}
	return reason
}

func (t *Translator) instructions(pearl bool) (set event.Instructions) {
	for _, c := range t.get(execInst) {
		switch c {
		case 'f':
			set |= event.ISO
		case '6':
			set |= event.PostOnly
		case 'h':
			set |= event.DoNotRoute
		case 'o':
			set |= event.CancelOnDisconnect
		}
	}
	if broker := t.get(execBroker); pearl && bytes.Equal(broker, []byte("PO")) {
		set |= event.PostOnly
	} else if pearl && bytes.Equal(broker, []byte("DNR")) {
		set |= event.DoNotRoute
	}
	return set
}
