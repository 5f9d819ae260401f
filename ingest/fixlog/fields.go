package fixlog

import (
	"iter"

	"github.com/nacre-markets/nacre/internal/fixscan"
)

// slot is where one pass over a message leaves a tag that is often wanted.
type slot uint8

const (
	_ slot = iota // takes the tags that are not wanted

	// Header.
	msgType
	senderCompID
	targetCompID
	targetSubID
	deliverToCompID
	possDup
	possResend
	sendingTime
	origSendingTime

	// Ids.
	orderID
	clOrdID
	origClOrdID
	execID
	execRefID
	tradeID
	origTradeID
	trdMatchID
	account

	// What happened.
	execType
	execTransType
	ordStatus
	transactTime
	tradeDate
	origTime
	restatementReason
	multiLegReportingType

	// The order.
	side
	orderQty
	cumQty
	leavesQty
	ordType
	price
	timeInForce
	execInst
	execBroker
	openClose
	customerOrFirm
	currency

	// The fill.
	lastQty
	lastPx
	lastMkt
	securityExchange
	lastLiquidityInd
	billing
	liquidityFlag
	commission
	commType
	commCurrency
	noMiscFees
	noFills

	// The instrument, from symbol to contractMultiplier.
	symbol
	symbolSfx
	securityID
	securityType
	cfiCode
	maturityMonthYear
	maturityDay
	maturityDate
	putOrCall
	strikePrice
	underlyingSymbol
	contractMultiplier
	noLegs

	slots
)

var slotOf = [...]slot{
	35: msgType, 49: senderCompID, 56: targetCompID, 57: targetSubID, 128: deliverToCompID, 43: possDup,
	97: possResend, 52: sendingTime, 122: origSendingTime,
	37: orderID, 11: clOrdID, 41: origClOrdID, 17: execID, 19: execRefID, 1003: tradeID,
	1126: origTradeID, 880: trdMatchID, 1: account,
	150: execType, 20: execTransType, 39: ordStatus, 60: transactTime, 75: tradeDate, 42: origTime,
	378: restatementReason, 442: multiLegReportingType,
	54: side, 38: orderQty, 14: cumQty, 151: leavesQty, 40: ordType, 44: price,
	59: timeInForce, 18: execInst, 76: execBroker, 77: openClose, 204: customerOrFirm, 15: currency,
	32: lastQty, 31: lastPx, 30: lastMkt, 207: securityExchange, 851: lastLiquidityInd, 9730: billing,
	9882: liquidityFlag, 12: commission, 13: commType, 479: commCurrency, 136: noMiscFees, 1362: noFills,
	55: symbol, 65: symbolSfx, 48: securityID, 167: securityType, 461: cfiCode, 200: maturityMonthYear,
	205: maturityDay, 541: maturityDate, 201: putOrCall, 202: strikePrice, 311: underlyingSymbol, 231: contractMultiplier,
	555: noLegs,
}

// Tags that are rare enough to be searched for.
const (
	tagText                = 58
	tagCxlRejReason        = 102
	tagOrdRejReason        = 103
	tagXMLData             = 213
	tagRefMsgType          = 372
	tagBusinessRejectRefID = 379
	tagCxlRejResponseTo    = 434
	tagPartyID             = 448
	tagPartyRole           = 452
)

// fields indexes one message.
type fields struct {
	message *fixscan.Message
	raw     []byte
	spans   [slots]struct{ start, end uint32 }
}

// index goes backwards, so that of a repeated tag the first value stays.
func (f *fields) index(m *fixscan.Message) {
	f.message, f.raw = m, m.Raw
	clear(f.spans[:])
	for i := len(m.Fields) - 1; i >= 0; i-- {
		if field := &m.Fields[i]; uint(field.Tag) < uint(len(slotOf)) {
			span := &f.spans[slotOf[field.Tag]]
			span.start, span.end = field.Start, field.End
		}
	}
}

func (f *fields) get(s slot) []byte { return f.raw[f.spans[s].start:f.spans[s].end] }

func (f *fields) has(s slot) bool { return f.spans[s].end > f.spans[s].start }

// code returns a value of one character, or zero.
func (f *fields) code(s slot) byte { return codeOf(f.get(s)) }

func codeOf(value []byte) byte {
	if len(value) != 1 {
		return 0
	}
	return value[0]
}

// either returns the first value that is not empty.
func either(a, b []byte) []byte {
	if len(a) > 0 {
		return a
	}
	return b
}

// group yields the entries of the repeating group that a tag counts. With no
// dictionary to go by, an entry begins wherever the group's first tag recurs,
// and the last one runs to the end of the message.
func (f *fields) group(count int32) iter.Seq[fixscan.Message] {
	return func(yield func(fixscan.Message) bool) {
		rest := f.message.Fields
		for len(rest) > 0 && rest[0].Tag != count {
			rest = rest[1:]
		}
		if len(rest) == 0 || number(f.message.Value(rest[0])) < 1 {
			return
		}
		for rest = rest[1:]; len(rest) > 0; {
			end := 1
			for end < len(rest) && rest[end].Tag != rest[0].Tag {
				end++
			}
			if !yield(fixscan.Message{Raw: f.raw, Fields: rest[:end]}) {
				return
			}
			rest = rest[end:]
		}
	}
}

// number reads up to eighteen digits, or returns -1.
func number(digits []byte) (n int64) {
	if len(digits) == 0 || len(digits) > 18 {
		return -1
	}
	for _, c := range digits {
		if c-'0' > 9 {
			return -1
		}
		n = 10*n + int64(c-'0')
	}
	return n
}

// alias has a slot hold another tag's value, if that part of the message has the tag.
func (f *fields) alias(s slot, part *fixscan.Message, tag int32) {
	for _, field := range part.Fields {
		if field.Tag == tag {
			f.spans[s].start, f.spans[s].end = field.Start, field.End
			return
		}
	}
}
