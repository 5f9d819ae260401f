package foi

import (
	"iter"
	"slices"
	"strings"
	"time"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

// rule is how one of a request's tags is read.
type rule struct {
	tag              int
	missing, invalid Code
	// format checks the FIX data type, and is nil for text. read checks and stores the value.
	format func(string) bool
	read   func(*Request, string) bool
}

// The document sets no length for the names of a firm's clients.
const partyMax = 32

var rules = [...]rule{
	{}, // any other tag
	{1, 0, InvalidAccount, nil, func(r *Request, v string) bool { return text(&r.Terms.Account, v, 10) }},
	{11, MissingClOrdID, InvalidClOrdID, nil, func(r *Request, v string) bool { r.ClOrdID = v; return text(&r.Terms.ClientRef, v, 30) }},
	{18, 0, InvalidExecInst, nil, readExecInst},
	{38, MissingOrderQty, InvalidOrderQty, isDecimal, readQty},
	{40, MissingOrdType, InvalidOrdType, isChar, func(r *Request, v string) bool { return coded(&r.Terms.Type, &typeCodes, v) }},
	{41, MissingOrigClOrdID, InvalidOrigClOrdID, nil, func(r *Request, v string) bool { r.OrigClOrdID = v; return printable(v, 30) }},
	{44, 0, InvalidPrice, isDecimal, readPrice},
	{50, InvalidSenderSubID, 0, nil, func(r *Request, v string) bool { r.MPID = v; return true }},
	{54, MissingSide, InvalidSide, isChar, func(r *Request, v string) bool { return coded(&r.Terms.Side, &sideCodes, v) }},
	{55, MissingSymbol, 0, nil, func(r *Request, v string) bool { r.Symbol = v; return true }},
	{57, 0, 0, nil, func(r *Request, v string) bool { r.Environment = v; return true }},
	{58, 0, InvalidText, nil, func(r *Request, v string) bool { return text(&r.Terms.Text, v, 13) }},
	{59, MissingTimeInForce, InvalidTimeInForce, isChar, func(r *Request, v string) bool { return coded(&r.Terms.TIF, &tifCodes, v) }},
	{60, MissingTransactTime, InvalidTransactTime, isTimestamp, readTransactTime},
	{76, 0, InvalidExecBroker, nil, readExecBroker},
	{77, 0, InvalidOpenClose, isChar, func(r *Request, v string) bool { return coded(&r.Terms.OpenClose, &openCloseCodes, v) }},
	{109, 0, InvalidClientID, nil, func(r *Request, v string) bool { return text(&r.ClientID, v, partyMax) }},
	{115, 0, InvalidOnBehalfOfCompID, nil, func(r *Request, v string) bool { return text(&r.OnBehalfOf, v, partyMax) }},
	{116, 0, InvalidOnBehalfOfSubID, nil, func(r *Request, v string) bool { return text(&r.OnBehalfOfSub, v, partyMax) }},
	{167, MissingSecurityType, InvalidSecurityType, nil, func(_ *Request, v string) bool { return v == "OPT" }},
	{200, MissingMaturityMonthYear, InvalidMaturityMonthYear, nil, readMonth},
	{201, MissingPutOrCall, InvalidPutOrCall, isInt, func(r *Request, v string) bool { return numbered(&r.PutCall, &rightCodes, v) }},
	{202, MissingStrikePrice, InvalidStrikePrice, isDecimal, readStrike},
	{203, 0, InvalidCoveredUncovered, isInt, func(r *Request, v string) bool { return numbered(&r.Terms.Covered, &coveredCodes, v) }},
	{204, MissingCustomerOrFirm, InvalidCustomerOrFirm, isInt, func(r *Request, v string) bool { return numbered(&r.Terms.Origin, &originCodes, v) }},
	{205, MissingMaturityDay, InvalidMaturityDay, isInt, readDay},
	{439, 0, InvalidClearingDetails, nil, readCMTA},
	{440, 0, InvalidClearingDetails, nil, readClearingAccount},
	{1090, 0, 0, isInt, readMaxPriceLevels},
	{9100, 0, 0, isInt, readRequestType},
}

var coveredCodes = [256]byte{event.IsCovered: '0', event.Uncovered: '1'}

// places gives each tag's index in rules.
var places = func() (places [9101]uint8) {
	for i, r := range rules {
		places[r.tag] = uint8(i)
	}
	return places
}()

func ruleOf(tag int) *rule { return &rules[places[tag]] }

func (r *rule) whenMissing() *Refusal {
	if r.tag == 57 {
		return &Refusal{Description: "Missing TargetSubID"}
	}
	return r.missing.Refusal()
}

func (r *rule) whenInvalid() *Refusal {
	switch r.tag {
	case 439:
		return &Refusal{r.invalid, errorTable[r.invalid].description, event.InvalidCMTA}
	case 1090:
		return &Refusal{Description: "Invalid MaxPriceLevels", Reason: event.InvalidMVP}
	case 9100:
		return &Refusal{Description: "Invalid RequestType", Reason: event.InvalidScope}
	}
	return r.invalid.Refusal()
}

// values holds what a message has for each rule.
type values [len(rules)]string

func (v *values) of(tag int) string { return v[places[tag]] }

// FIX 4.2 defines the tags up to this one.
const standardTagMax = 446

// reportTags are those that only the venue sends.
var reportTags = []int{6, 14, 17, 20, 31, 32, 39, 102, 103, 150, 151, 434, 926, 1003, 9730}

func (v *values) gather(msgType string, fields iter.Seq2[int, string]) (bad *Malformed) {
	for tag, value := range fields {
		var place uint8
		if 0 < tag && tag < len(places) {
			place = places[tag]
		}
		switch {
		case place != 0 && v[place] != "":
			return &Malformed{tag, outOfRange, "Tag appears more than once"}
		case msgType == TypeReplace: // which ignores any tag that it does not list
		case tag == 1090 && msgType != TypeNewOrder, tag == 9100 && msgType != TypeCancel,
			place == 0 && (slices.Contains(reportTags, tag) || 9000 <= tag && tag <= 9011):
			return &Malformed{tag, tagNotForType, "Tag not defined for this message type"}
		case place == 0 && tag > standardTagMax:
			return &Malformed{tag, undefinedTag, "Undefined tag"}
		}
		v[place] = value
	}
	return nil
}

func readExecInst(r *Request, v string) bool {
	var set event.Instructions
	for value := range strings.SplitSeq(v, " ") {
		switch value {
		case "f":
			set |= event.ISO
		case "o":
			set |= event.CancelOnDisconnect
		default:
			return false
		}
	}
	r.Terms.Instructions |= set
	return true
}

func readExecBroker(r *Request, v string) bool {
	switch v {
	case "DNR":
		r.Terms.Instructions |= event.DoNotRoute
	case "PO":
		r.Terms.Instructions |= event.PostOnly
	default:
		return false
	}
	return true
}

// A quantity is a decimal in FIX, so some engines write 10.0.
func readQty(r *Request, v string) bool {
	digits, fraction, _ := strings.Cut(v, ".")
	n, ok := whole(digits)
	if !ok || n == 0 || len(digits) > 6 || strings.Trim(fraction, "0") != "" {
		return false
	}
	r.Terms.Qty = market.Qty(n)
	return true
}

// A price has OCC's format: eight digits at most, up to four of them after the point.
func readPrice(r *Request, v string) bool {
	price, digits, decimals := decimal(v)
	if digits > 8 || decimals > 4 || price < 0 {
		return false
	}
	r.Terms.Price = price
	return true
}

// A strike fits an OSI symbol: five digits before the point, and three after it.
func readStrike(r *Request, v string) bool {
	strike, digits, decimals := decimal(v)
	if digits-decimals > 5 || decimals > 3 || strike <= 0 {
		return false
	}
	r.Strike = strike
	return true
}

func readTransactTime(r *Request, v string) bool {
	at, ok := timestamp(v)
	if ok {
		r.Terms.Sent = at
	}
	return ok
}

func readMonth(r *Request, v string) bool {
	n, ok := whole(v)
	if !ok || len(v) != len("YYYYMM") {
		return false
	}
	r.month, ok = date(n/100, n%100, 1)
	return ok
}

func readDay(r *Request, v string) bool {
	day, ok := whole(v)
	if !ok || len(v) > 2 || r.month == 0 {
		return false
	}
	year, month, _ := r.month.UTC().Date()
	r.Expiry, ok = date(year, int(month), day)
	return ok
}

// date refuses a day that the calendar lacks, or that a market.Time cannot hold.
func date(year, month, day int) (market.Date, bool) {
	t := time.Date(year, time.Month(month), day, 0, 0, 0, 0, time.UTC)
	if _, m, d := t.Date(); year < 1971 || year > 2200 || int(m) != month || d != day {
		return 0, false
	}
	return market.DateOf(t), true
}

func readCMTA(r *Request, v string) bool {
	n, ok := whole(v)
	if !ok || n < 1 || n > 99_999 {
		return false
	}
	r.Terms.CMTA = uint32(n)
	return true
}

func readClearingAccount(r *Request, v string) bool {
	return strings.Trim(v, "ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789") == "" && text(&r.Terms.ClearingAccount, v, 5)
}

func readMaxPriceLevels(r *Request, v string) bool {
	n, ok := whole(v)
	if !ok || n > 20 {
		return false
	}
	r.Terms.MVP, r.Terms.OwnMVP = uint8(n), true
	return true
}

func readRequestType(r *Request, v string) bool {
	n, ok := whole(v)
	if t := RequestType(n); !ok || t != CancelOne && (t < CancelAll || t > CancelFirm) {
		return false
	}
	r.RequestType = RequestType(n)
	return true
}
