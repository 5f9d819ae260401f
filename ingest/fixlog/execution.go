package fixlog

import (
	"cmp"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/ingest/internal/ledger"
)

var (
	liquidityInds = [256]event.Liquidity{'1': event.Maker, '2': event.Taker, '3': event.Routed, '4': event.Auction}
	// Before FIX 4.4 had a tag for it, US venues wrote "added" and "removed" in tags of their own.
	liquidityFlags = [256]event.Liquidity{'A': event.Maker, 'R': event.Taker}
)

const noQuantity = "fill of no quantity"

// execution records a fill, a bust or a correction from an Execution Report.
func (t *Translator) execution(kind ledger.Kind) error {
	if t.multileg.amidLegs = t.code(multiLegReportingType) == reportsLeg; t.multileg.amidLegs {
		t.multileg.byLeg.put(t.session(), struct{}{})
	} else if t.reportsStrategy() && t.heldOrSkipped() {
		return nil
	}
	var err error
	if kind == ledger.Fill && !t.has(lastQty) && t.has(noFills) {
		err = t.fillsGroup()
	} else {
		err = t.part(kind, false)
	}
	if err != nil || kind != ledger.Fill {
		return err
	}
	return t.cancelRest()
}

// trade adds what traded to the record. It returns the reason if there is no such thing.
func (t *Translator) trade(asked *request) (reason string) {
	r := &t.record
	r.RefExecID, r.TradeID = t.get(execRefID), either(t.get(tradeID), t.get(trdMatchID))
	if r.Kind != ledger.Fill {
		r.TradeID = either(t.get(origTradeID), r.TradeID)
	}
	if t.sizes(asked) != "" {
		r.OrderQty, r.CumQty = 0, 0 // the fill itself may still be sound
	}
	if t.has(lastQty) {
		r.Qty, reason = ledger.ParseQty(t.get(lastQty))
	}
	priceRead := r.SetPrice(t.get(lastPx))
	switch {
	case r.Kind == ledger.Bust:
		return "" // it needs only to name its fill
	case reason != "":
		return reason
	case t.has(lastPx) && !priceRead:
		return ledger.BadPrice
	case r.Kind == ledger.Correction && t.has(lastQty) && r.Qty == 0:
		r.Kind = ledger.Bust
		t.note("correction to a quantity of zero, taken as a bust")
	case r.Kind == ledger.Fill && r.Qty == 0:
		return noQuantity
	case r.Kind == ledger.Fill && len(r.ExecID) == 0 && len(r.TradeID) == 0 && len(r.OrderID) > 0 && t.has(cumQty):
		t.scratch = append(append(append(t.scratch[:0], r.OrderID...), '@'), t.get(cumQty)...)
		r.ExecID = t.scratch
		t.note("fill with no ExecID (17), identified by its OrderID and CumQty")
	}
	r.Market = t.get(lastMkt)
	r.Liquidity = cmp.Or(liquidityInds[t.code(lastLiquidityInd)], liquidityFlags[t.code(billing)], liquidityFlags[t.code(liquidityFlag)])
	if b := t.billingParameters(); b != nil {
		if applyBilling(r, b); r.Liquidity == event.Routed {
			r.Market = either(r.Market, t.get(securityExchange))
		}
	}
	if t.has(commission) || t.has(noMiscFees) {
		t.charge()
	}
	return ""
}

// cancelRest records the remainder of an immediate order whose last fill also ends it.
func (t *Translator) cancelRest() error {
	status := t.code(ordStatus)
	if status != execCanceled && status != execExpired || t.code(multiLegReportingType) == reportsLeg || !t.has(cumQty) {
		return nil
	}
	r, asked := t.begin(ledger.Cancel)
	// On an order that could rest, this is a late fill, and the cancel has its own report.
	if t.terms(asked) != "" || r.TIF != event.IOC || r.CumQty >= r.OrderQty {
		return nil
	}
	r.Further, r.CancelReason = true, event.Unfilled
	return t.to.Add(r)
}

// fillsGroup records each entry of FIX 5.0's NoFills, for a report with no LastQty to sum them up.
func (t *Translator) fillsGroup() error {
	const tagNoFills, tagFillExecID, tagFillPx, tagFillQty, tagFillLiquidityInd = 1362, 1363, 1364, 1365, 1443
	whole, parts := t.spans, 0
	for fill := range t.group(tagNoFills) {
		t.spans = whole
		t.alias(execID, &fill, tagFillExecID)
		t.alias(lastPx, &fill, tagFillPx)
		t.alias(lastQty, &fill, tagFillQty)
		t.alias(lastLiquidityInd, &fill, tagFillLiquidityInd)
		if err := t.part(ledger.Fill, parts > 0); err != nil {
			return err
		}
		parts++
	}
	if parts == 0 {
		return t.skip(noQuantity)
	}
	return nil
}

// part records one of a message's executions, and usually its only one. The message is counted by its first.
func (t *Translator) part(kind ledger.Kind, further bool) error {
	r, asked := t.begin(kind)
	switch reason := t.trade(asked); {
	case reason == "":
	case further:
		t.note("part of a message left out: " + reason)
		return nil
	default:
		return t.skip(reason)
	}
	if err := t.acknowledge(asked); err != nil {
		return err
	}
	r.Further = further
	return t.addWithLegs(r)
}

// tradeCancelCorrect reads Pearl's own message for busts and corrections, which name their fill by TradeID.
func (t *Translator) tradeCancelCorrect() error {
	switch t.happened() {
	case execBust:
		return t.execution(ledger.Bust)
	case execCorrection:
		return t.execution(ledger.Correction)
	}
	return t.skip("Trade Cancel/Correct whose ExecTransType (20) is neither")
}
