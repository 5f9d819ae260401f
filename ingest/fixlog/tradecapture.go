package fixlog

import "github.com/nacre-markets/nacre/ingest/internal/ledger"

const (
	tagTradeReportTransType = 487
	tagNoSides              = 552
	tagTradeReportID        = 571
	tagTradeReportRefID     = 572
	tagTradeReportType      = 856
	tagSideExecID           = 1427
	tagSideLiquidityInd     = 1444
)

// sideSlots are those that each side of a Trade Capture Report has for itself.
var sideSlots = map[int32]slot{
	54: side, 37: orderID, 11: clOrdID, 1: account, 38: orderQty, 14: cumQty, 77: openClose,
	12: commission, 13: commType, 479: commCurrency,
}

// tradeCapture records the recipient's sides of a Trade Capture Report: those
// with a ClOrdID, since a venue does not pass on another firm's, or else the first.
func (t *Translator) tradeCapture() error {
	kind := t.tradeCaptureKind()
	if kind == 0 {
		return t.skip("Trade Capture Report that neither makes, corrects nor cancels a trade")
	}
	if !t.has(execID) {
		t.alias(execID, t.message, tagTradeReportID)
		t.alias(execRefID, t.message, tagTradeReportRefID)
	}
	named, whole, parts := t.has(clOrdID), t.spans, 0
	if !named && number(t.message.Get(tagNoSides)) > 1 {
		t.note("two-sided Trade Capture Report with no ClOrdID; its first side is taken to be the member's")
	}
	for entry := range t.group(tagNoSides) {
		if named && entry.Get(11) == nil || !named && parts > 0 {
			continue
		}
		t.spans = whole
		for tag, s := range sideSlots {
			t.spans[s].start, t.spans[s].end = 0, 0
			t.alias(s, &entry, tag)
		}
		t.alias(execID, &entry, tagSideExecID)
		t.alias(lastLiquidityInd, &entry, tagSideLiquidityInd)
		if err := t.part(kind, parts > 0); err != nil {
			return err
		}
		parts++
	}
	if parts == 0 {
		return t.part(kind, false)
	}
	return nil
}

func (t *Translator) tradeCaptureKind() ledger.Kind {
	action, purpose := number(t.message.Get(tagTradeReportTransType)), number(t.message.Get(tagTradeReportType))
	switch happened := t.code(execType); {
	case purpose == 1 || purpose == 3 || happened == execRejected: // alleged, or declined
		return 0
	case happened == execBust || happened == execCanceled || action == 1 || action == 4 || purpose == 6 || purpose == 7:
		return ledger.Bust
	case happened == execCorrection || happened == execReplaced || action == 2 || purpose == 5:
		return ledger.Correction
	}
	return ledger.Fill
}
