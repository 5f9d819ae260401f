package foi

import (
	"cmp"

	"github.com/nacre-markets/nacre/engine/event"
	wire "github.com/nacre-markets/nacre/engine/wire/foi"
)

// text is a code of appendix C, or the words that follow its code 0.
type text struct {
	code wire.Code
	free string
}

// refusal falls back on the lake's word, so that a new reason is never sent blank.
func (t text) refusal(word string) *wire.Refusal {
	if t.code != 0 {
		return t.code.Refusal()
	}
	return &wire.Refusal{Description: cmp.Or(t.free, word)}
}

// rejectTexts has the engine's reasons for refusing what the gateway has let through.
var rejectTexts = [256]text{
	event.OutsideWindow:         {code: wire.ExchangeClosed},
	event.NotTrading:            {code: wire.TooLateToEnter},
	event.InactiveSeries:        {code: wire.InvalidOption},
	event.ClosingOnly:           {code: wire.OptionRestrictedToClosing},
	event.InvalidPrice:          {code: wire.InvalidPrice},
	event.InvalidTick:           {code: wire.InvalidPrice},
	event.InvalidType:           {code: wire.UnsupportedCharacteristic},
	event.InvalidInstruction:    {code: wire.UnsupportedCharacteristic},
	event.IncompatibleTIF:       {code: wire.UnsupportedCharacteristic},
	event.SizeLimit:             {code: wire.MaxOrderSizeExceeded},
	event.OpenOrdersLimit:       {code: wire.MaxOpenOrdersExceeded},
	event.OpenContractsLimit:    {code: wire.MaxOpenContractsExceeded},
	event.RPMBlock:              {code: wire.RiskProtection},
	event.KillSwitchBlock:       {code: wire.Supervisory},
	event.InvalidMVP:            {free: "Invalid MaxPriceLevels"},
	event.TIFNotTrading:         {free: "IOC not accepted while the option is not trading"},
	event.InstructionNotTrading: {free: "ISO not accepted while the option is not trading"},
	event.MarketInLULD:          {free: "Market order not accepted in a limit or straddle state"},
	event.ZeroBid:               {free: "Market order not accepted with no bid"},
	event.TooWide:               {free: "Market order not accepted while the NBBO is too wide"},
	event.TooAggressive:         {free: "Price too far through the NBBO"},
	event.PutPriceLimit:         {free: "Price above the maximum for this put"},
}

func refusalOf(r event.RejectReason) *wire.Refusal { return rejectTexts[r].refusal(r.String()) }

var cancelTexts = [256]text{
	event.ByMember:          {code: wire.UserRequestedCancel},
	event.ByMassCancel:      {code: wire.UserRequestedCancel},
	event.ByDisconnect:      {code: wire.AutoCanceledOnDisconnect},
	event.ByFailure:         {code: wire.SystemUnavailable},
	event.ByOperator:        {code: wire.Supervisory},
	event.ByKillSwitch:      {code: wire.Supervisory},
	event.ByRPM:             {code: wire.RiskProtection},
	event.Unfilled:          {free: "No more liquidity for the market order"},
	event.BySelfTrade:       {free: "Self-trade prevention"},
	event.ByPriceProtection: {free: "Price protection limit reached"},
	event.ByPostOnly:        {free: "Post-only order cannot rest"},
	event.ByLULD:            {free: "Market order in a limit or straddle state"},
	event.ByDeactivation:    {free: "Option deactivated"},
}

func cancelText(r event.CancelReason, t *event.Terms) string {
	if r == event.Unfilled && t.Immediate() {
		return wire.IOCOrder.Refusal().String()
	}
	return cancelTexts[r].refusal(r.String()).String()
}
