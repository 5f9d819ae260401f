package foi

import (
	"cmp"

	"github.com/nacre-markets/nacre/engine/blotter"
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

var (
	liquidityCodes = [256]byte{event.Maker: 'M', event.Taker: 'T'}
	incrementCodes = [256]byte{market.Penny: 'P', market.PennyNickel: 'N', market.NickelDime: 'D'}
)

// appendBilling appends AdditionalBillingParameters, the 14 characters of
// appendix D. What does not apply, such as a routed fill's contra, is a space.
func appendBilling(b []byte, f *blotter.Fill) []byte {
	var contraOrigin, contraTIF byte
	if f.Contra != nil {
		contraOrigin, contraTIF = originCodes[f.Contra.Origin], tifCodes[f.Contra.TIF]
	}
	state, condition, routed := byte('N'), byte('1'), market.Qty(0)
	switch {
	case f.Liquidity == event.Auction:
		state, condition = 'O', ' '
	case f.Liquidity == event.Routed:
		condition, routed = ' ', f.Routed
	case f.Trade.Uncrossed:
		condition = '2'
	}
	b = append(appendTag(b, 9730),
		cmp.Or(originCodes[f.Order.Origin], ' '),
		cmp.Or(contraOrigin, ' '),
		'M', // every class is billed as maker/taker
		cmp.Or(liquidityCodes[f.Liquidity], 'N'),
		cmp.Or(incrementCodes[f.Order.Series.Ticks], ' '),
		state,
		condition)
	return append(appendDigits(b, int64(routed), 6), cmp.Or(contraTIF, ' '), SOH)
}
