package foi

import (
	"iter"
	"strings"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

// The types of message that a firm sends.
const (
	TypeNewOrder      = "D"
	TypeCancel        = "F"
	TypeReplace       = "G"
	TypeStatusRequest = "H"
)

// RequestType (9100) says what an Order Cancel Request cancels.
type RequestType int

// The request types. Every mass cancel takes only the orders of its own session.
const (
	CancelOne      RequestType = 0
	CancelAll      RequestType = 31 // of the MPID, as are the next five
	CancelGTC      RequestType = 32
	CancelDay      RequestType = 33
	CancelClass    RequestType = 34
	CancelClassGTC RequestType = 35
	CancelClassDay RequestType = 36
	CancelFirm     RequestType = 37
)

// ByClass reports whether a mass cancel names a symbol.
func (t RequestType) ByClass() bool { return CancelClass <= t && t <= CancelClassDay }

// TIF returns the time in force that a mass cancel is limited to, or zero.
func (t RequestType) TIF() event.TIF {
	switch t {
	case CancelGTC, CancelClassGTC:
		return event.GTC
	case CancelDay, CancelClassDay:
		return event.Day
	}
	return 0
}

// Request is a firm's application message. What is absent, invalid or ignored
// for its type is zero, except that the four names keep whatever was sent, so
// that a refusal can repeat them. Its texts are those given to Decode, not copies.
type Request struct {
	Type                               string
	MPID, ClOrdID, OrigClOrdID, Symbol string
	Environment                        string // TargetSubID
	OnBehalfOf, OnBehalfOfSub          string
	ClientID                           string // tag 109
	RequestType                        RequestType
	Expiry                             market.Date
	PutCall                            market.PutCall
	Strike                             market.Price
	// Terms has the ClOrdID as ClientRef if it is valid, and TransactTime as Sent.
	Terms event.Terms
	// Refusal is the first rule that the message breaks on its own, or nil.
	Refusal *Refusal

	month market.Date // the first day of MaturityMonthYear
}

// Malformed is a failure at the level of fields, which earns a session-level Reject.
type Malformed struct {
	Tag    int
	Reason int // SessionRejectReason (373)
	Text   string
}

func (m *Malformed) Error() string { return m.Text }

// Values of SessionRejectReason.
const (
	missingTag    = 1
	tagNotForType = 2
	undefinedTag  = 3
	outOfRange    = 5
	badFormat     = 6
)

// layout is the tags that a type of message reads, in the order of their checks.
type layout struct {
	required []int
	// conditional are required by a cancel's RequestType, so lacking one is not malformed.
	conditional, optional []int
}

var (
	newOrderLayout = layout{
		required: []int{50, 57, 11, 54, 55, 167, 200, 205, 201, 202, 38, 40, 59, 60, 204},
		optional: []int{115, 116, 1, 18, 44, 58, 76, 77, 109, 203, 439, 440, 1090},
	}
	replaceLayout = layout{
		required: []int{50, 57, 11, 41, 54, 55, 167, 200, 205, 201, 202, 38, 40, 59, 60, 204},
		optional: []int{115, 116, 44, 58, 77, 109, 203, 439, 440},
	}
	statusLayout      = layout{required: []int{50, 57, 11, 54, 55}, optional: []int{115, 116, 167}}
	massCancelLayout  = layout{required: []int{50, 57, 11, 60}, optional: []int{115, 116, 9100}}
	classCancelLayout = layout{massCancelLayout.required, []int{55, 167}, massCancelLayout.optional}
	cancelLayout      = layout{massCancelLayout.required, []int{41, 54, 55, 167, 200, 205, 201, 202}, massCancelLayout.optional}
)

func layoutOf(msgType, requestType string) *layout {
	switch kind, _ := whole(requestType); {
	case msgType == TypeNewOrder:
		return &newOrderLayout
	case msgType == TypeReplace:
		return &replaceLayout
	case msgType == TypeStatusRequest:
		return &statusLayout
	case requestType == "" || kind == 0:
		return &cancelLayout
	case RequestType(kind).ByClass():
		return &classCancelLayout
	}
	return &massCancelLayout
}

// Decode reads a message of one of the four types from its fields, header
// included. Unless it is malformed, it fills in all that it can.
func (r *Request) Decode(msgType string, fields iter.Seq2[int, string]) *Malformed {
	*r = Request{Type: msgType}
	var sent values
	if bad := sent.gather(msgType, fields); bad != nil {
		return bad
	}
	l := layoutOf(msgType, sent.of(9100))
	for _, tag := range l.required {
		if sent.of(tag) == "" {
			return &Malformed{tag, missingTag, ruleOf(tag).whenMissing().String()}
		}
	}
	for i, tags := range [...][]int{l.required, l.conditional, l.optional} {
		for _, tag := range tags {
			switch rule, value := ruleOf(tag), sent.of(tag); {
			case value == "" && i == 1:
				r.refuse(rule.whenMissing())
			case value == "":
			case rule.format != nil && !rule.format(value):
				return &Malformed{tag, badFormat, rule.whenInvalid().String()}
			case rule.read(r, value):
			case tag == 54: // an execution report would have to repeat it
				return &Malformed{tag, outOfRange, rule.whenInvalid().String()}
			default:
				r.refuse(rule.whenInvalid())
			}
		}
	}
	if r.Refusal == nil && (msgType == TypeNewOrder || msgType == TypeReplace) {
		if code := r.checkTerms(sent.of(44) != ""); code != 0 {
			r.Refusal = code.Refusal()
		}
	}
	return nil
}

func (r *Request) refuse(why *Refusal) {
	if r.Refusal == nil {
		r.Refusal = why
	}
}

// checkTerms applies the rules that span tags. It returns zero if they hold.
func (r *Request) checkTerms(priced bool) Code {
	t := &r.Terms
	member, away := t.Origin == market.OriginMarketMaker, t.Origin == market.OriginAwayMarketMaker
	switch {
	case t.Type == event.Market && priced:
		return PriceOnMarketOrder
	case t.Type == event.Limit && t.Price == 0:
		return InvalidPrice
	case r.Type == TypeReplace && t.TIF == event.IOC:
		return InvalidTimeInForce
	case t.Instructions&event.ISO != 0 && t.TIF != event.IOC:
		return UnsupportedCharacteristic
	case t.OpenClose == 0 && !member && !away:
		return MissingOpenClose
	case away && t.ClearingAccount == "":
		return MissingClearingAccount
	case member && r.ClientID == "" && t.ClearingAccount == "":
		return MissingClientID
	case member && r.ClientID != "" && t.ClearingAccount != "" && r.ClientID != t.ClearingAccount:
		return ClientIDMismatch
	}
	return 0
}

// Series returns the option that the request names, as far as it names one.
// It is for reports, which repeat a symbol however wrong it is.
func (r *Request) Series() *market.Instrument {
	if r.Expiry == 0 || r.PutCall == 0 || r.Strike == 0 || len(r.Symbol) > 6 || strings.Contains(r.Symbol, " ") {
		return &market.Instrument{Symbol: r.Symbol}
	}
	return &market.Instrument{Product: market.Option, Symbol: r.Symbol, Expiry: r.Expiry, PutCall: r.PutCall, Strike: r.Strike}
}
