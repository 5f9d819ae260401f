package fixlog

import (
	"bytes"

	"github.com/nacre-markets/nacre/engine/market"
)

// feeMax keeps sums and products of fees far from overflow.
const feeMax = 1_000_000_000 * market.Dollar

// charge adds up the fill's Commission and MiscFees. If any part cannot be
// valued the fee stays unstated, since a part would pass for the whole.
func (t *Translator) charge() {
	const tagNoMiscFees, tagMiscFeeAmt, tagMiscFeeCurr, tagMiscFeeBasis = 136, 137, 138, 891
	var total market.Price
	stated, valued := false, true
	add := func(text, unit []byte, perUnit, absolute bool) {
		amount, ok := t.decimal(text)
		times := market.Price(1)
		if perUnit {
			times = max(market.Price(t.record.Qty), 1)
		}
		sameUnit := len(unit) == 0 || bytes.Equal(unit, t.record.Currency) || len(t.record.Currency) == 0 && string(unit) == "USD"
		valued = valued && ok && (amount == 0 || (perUnit || absolute) && sameUnit && max(amount, -amount) <= feeMax/times)
		stated, total = true, total+amount*times
		valued = valued && max(total, -total) <= feeMax
	}
	if basis := t.code(commType); t.has(commission) {
		add(t.get(commission), t.get(commCurrency), basis == '1', basis == '3' || basis == 0)
	}
	for fee := range t.group(tagNoMiscFees) {
		basis := codeOf(fee.Get(tagMiscFeeBasis))
		add(fee.Get(tagMiscFeeAmt), fee.Get(tagMiscFeeCurr), basis == '1', basis == '0' || basis == 0)
	}
	if !valued {
		// Senders disagree on whether 0.05 is 5% or 0.05%.
		t.note("commission or fee that is a percentage, in another currency or unreadable; the fill's fee is left unstated")
	} else if stated {
		t.record.Fee, t.record.HasFee = total, true
	}
}
