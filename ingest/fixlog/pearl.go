package fixlog

import (
	"bytes"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/engine/wire/foi"
	"github.com/nacre-markets/nacre/ingest/internal/ledger"
)

var (
	pearlOrigins = [256]market.Origin{
		'0': market.OriginPriorityCustomer, '1': market.OriginFirm, '2': market.OriginBrokerDealer,
		'4': market.OriginMarketMaker, '5': market.OriginAwayMarketMaker, '8': market.OriginNonPriorityCustomer,
	}
	pearlTicks         = [256]market.Ticks{'P': market.Penny, 'N': market.PennyNickel, 'D': market.NickelDime}
	pearlCancelReasons = [256]event.CancelReason{
		foi.UserRequestedCancel: event.ByMember, foi.IOCOrder: event.Unfilled, foi.Supervisory: event.ByOperator,
		foi.SystemUnavailable: event.ByFailure, foi.RiskProtection: event.ByRPM, foi.AutoCanceledOnDisconnect: event.ByDisconnect,
	}
)

func isPearl(compID []byte) bool {
	return string(compID) == foi.VenueCompID || len(compID) == len(foi.VenueCompID) && bytes.EqualFold(compID, []byte(foi.VenueCompID))
}

// origin reads CustomerOrFirm. Elsewhere its 0 is any customer, for which the lake has no word.
func (t *Translator) origin(pearl bool) market.Origin {
	if code := t.code(customerOrFirm); pearl || code == '1' {
		return pearlOrigins[code]
	}
	return 0
}

// billingParameters returns tag 9730 if it is laid out as in appendix D of Pearl's FIX Order Interface.
func (t *Translator) billingParameters() []byte {
	// The last character can be a space, which a logger may have trimmed.
	if b := t.get(billing); len(b) >= 13 && len(b) <= 14 && pearlTicks[b[4]] != 0 && number(b[7:13]) >= 0 {
		return b
	}
	return nil
}

func applyBilling(r *ledger.Record, b []byte) {
	origin, contra, liquidity, state, routedQty := b[0], b[1], b[3], b[5], b[7:13]
	if pearlOrigins[origin] != 0 {
		r.Origin = pearlOrigins[origin]
	}
	r.ContraOrigin = pearlOrigins[contra]
	switch {
	case liquidity == 'M':
		r.Liquidity = event.Maker
	case liquidity == 'T':
		r.Liquidity = event.Taker
	case number(routedQty) > 0:
		r.Liquidity = event.Routed
	case state == 'O':
		r.Liquidity = event.Auction
	}
}

// pearlCode reads the error code with which Pearl begins Text, as in "30: Invalid Price".
func (t *Translator) pearlCode() foi.Code {
	if !t.record.Native {
		return foi.FreeText
	}
	digits, _, found := bytes.Cut(t.message.Get(tagText), []byte(":"))
	if code := number(digits); found && code > 0 && code < 256 {
		return foi.Code(code)
	}
	return foi.FreeText
}

func (t *Translator) pearlCancelReason() event.CancelReason { return pearlCancelReasons[t.pearlCode()] }

func (t *Translator) pearlRejectReason() event.RejectReason { return t.pearlCode().Refusal().Reason }
