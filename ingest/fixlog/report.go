package fixlog

import (
	"bytes"
	"cmp"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/ingest/internal/ledger"
)

// The values of ExecType (150) that are recorded, as FIX 4.4 has them.
const (
	execNew        = '0'
	execDoneForDay = '3'
	execCanceled   = '4'
	execReplaced   = '5'
	execRejected   = '8'
	execExpired    = 'C'
	execRestated   = 'D'
	execTrade      = 'F'
	execCorrection = 'G'
	execBust       = 'H'
	execStatus     = 'I'
)

// happened gives an Execution Report's meaning in FIX 4.4's terms. It goes by the
// tags and not by BeginString, since 4.4 sessions often keep 4.2's conventions.
func (t *Translator) happened() byte {
	switch t.code(execTransType) {
	case '1':
		return execBust
	case '2':
		return execCorrection
	case '3':
		return execStatus
	}
	code := t.code(execType)
	if !t.has(execType) {
		// FIX 4.0 has only the order's status, which stays "pending" through a fill.
		if code = t.code(ordStatus); (code == '6' || code == 'E') && t.traded() {
			return execTrade
		}
		if (code == '1' || code == '2') && t.has(origClOrdID) && !t.traded() {
			return execReplaced
		}
	}
	if code == '1' || code == '2' {
		return execTrade
	}
	return code
}

// traded reports whether LastQty is anything but zero.
func (t *Translator) traded() bool {
	for _, c := range t.get(lastQty) {
		if c != '0' && c != '.' {
			return true
		}
	}
	return false
}

func (t *Translator) executionReport() error {
	happened := t.happened()
	switch happened {
	case execTrade:
		return t.execution(ledger.Fill)
	case execBust:
		return t.execution(ledger.Bust)
	case execCorrection:
		return t.execution(ledger.Correction)
	case execStatus:
		return t.skip("answer to a status request")
	case '6', 'A', 'E':
		return t.skip("pending order, cancel or replace; the final answer is what is recorded")
	case execNew, execRestated, execReplaced, execCanceled, execExpired, execDoneForDay, execRejected:
	default:
		return t.skip("execution report that neither opens, fills nor ends an order")
	}
	if t.code(multiLegReportingType) == reportsLeg {
		return t.skip("leg's copy of a report on a multileg order")
	}
	if t.traded() {
		t.note("LastQty (32) on a report that is no trade, taken to repeat an earlier fill")
	}
	switch happened {
	case execNew, execRestated:
		return t.order(ledger.Order)
	case execReplaced:
		return t.order(ledger.Replace)
	case execRejected:
		return t.orderReject()
	}
	return t.cancel(happened)
}

func (t *Translator) order(kind ledger.Kind) error {
	r, asked := t.begin(kind)
	if reason := t.terms(asked); reason != "" {
		return t.skip(reason)
	}
	if t.code(execType) == execRestated && t.code(restatementReason) != '1' {
		t.note("restatement other than a GTC order's renewal; an order already recorded keeps its first terms")
	}
	t.rememberStrategy()
	t.followChain()
	t.answered(asked)
	return t.to.Add(r)
}

func (t *Translator) cancel(happened byte) error {
	r, asked := t.begin(ledger.Cancel)
	if reason := t.terms(asked); reason != "" {
		return t.skip(reason)
	}
	if err := t.acknowledge(asked); err != nil {
		return err
	}
	t.followChain()
	t.ended(asked)
	r.CancelReason = t.cancelReason(happened)
	return t.to.Add(r)
}

// followChain supplies OrigClOrdID, which a FIX 4.0 report cannot have, from the order's earlier reports.
func (t *Translator) followChain() {
	r := &t.record
	if t.has(execType) || len(r.OrderID) == 0 {
		return
	}
	latest, _ := t.chains.get(t.orderKey())
	if n := latest.length; r.Kind != ledger.Order && len(r.OrigClOrdID) == 0 && !bytes.Equal(latest.text[:n], r.ClOrdID) {
		t.scratch = append(t.scratch[:0], latest.text[:n]...)
		r.OrigClOrdID = t.scratch
	}
	if r.Kind != ledger.Cancel && len(r.ClOrdID) <= len(latest.text) {
		latest.length = uint8(copy(latest.text[:], r.ClOrdID))
		t.chains.put(t.orderKey(), latest)
	}
}

// shortID holds a ClOrdID with no allocation.
type shortID struct {
	length uint8
	text   [63]byte
}

// cancelReason is zero for an unsolicited cancel that does not say why.
func (t *Translator) cancelReason(happened byte) event.CancelReason {
	r := &t.record
	switch {
	case happened == execDoneForDay && (r.TIF == event.GTC || t.code(timeInForce) == '6'):
		return event.CarriedOver
	case r.TIF == event.IOC:
		return cmp.Or(t.pearlCancelReason(), event.Unfilled)
	case happened == execDoneForDay || happened == execExpired:
		return event.Expired
	case len(r.OrigClOrdID) > 0:
		return cmp.Or(t.pearlCancelReason(), event.ByMember)
	}
	return t.pearlCancelReason()
}
