package fixlog

import (
	"cmp"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/ingest/internal/ledger"
)

// The standard reasons that the lake has words for. Zero is only "broker's option".
var (
	ordRejReasons = map[int64]event.RejectReason{
		1: event.UnknownInstrument, 2: event.NotTrading, 3: event.SizeLimit, 4: event.NotTrading, 5: event.UnknownOrder,
		6: event.DuplicateClientID, 8: event.InvalidTime, 11: event.Unsupported, 13: event.InvalidSize,
		15: event.InvalidAccount, 16: event.TooAggressive, 18: event.InvalidTick,
	}
	cxlRejReasons = map[int64]event.RejectReason{
		0: event.TooLate, 1: event.UnknownOrder, 6: event.DuplicateClientID, 8: event.TooAggressive, 18: event.InvalidTick,
	}
	refusedTypes = map[string]event.Request{
		"D": event.RequestOrder, "AB": event.RequestOrder, "F": event.RequestCancel, "G": event.RequestReplace, "AC": event.RequestReplace,
	}
)

func (t *Translator) orderReject() error {
	_, asked := t.begin(ledger.Reject)
	return t.reject(asked, cmp.Or(asked.kind, event.RequestOrder), ordRejReasons[number(t.message.Get(tagOrdRejReason))])
}

func (t *Translator) cancelReject() error {
	_, asked := t.begin(ledger.Reject)
	refused := cmp.Or(asked.kind, event.RequestCancel) // FIX 4.0 and 4.1 do not say
	if codeOf(t.message.Get(tagCxlRejResponseTo)) == '2' {
		refused = event.RequestReplace
	}
	return t.reject(asked, refused, cxlRejReasons[number(t.message.Get(tagCxlRejReason))])
}

func (t *Translator) businessReject() error {
	refused := refusedTypes[string(t.message.Get(tagRefMsgType))]
	if refused == 0 {
		return t.skip(otherType)
	}
	t.alias(clOrdID, t.message, tagBusinessRejectRefID)
	_, asked := t.begin(ledger.Reject)
	return t.reject(asked, refused, 0)
}

func (t *Translator) reject(asked *request, refused event.Request, reason event.RejectReason) error {
	r := &t.record
	// A size or a price that cannot be read may be the very reason, so the reject stands without it.
	_ = t.terms(asked)
	r.Qty, r.Text = r.OrderQty, t.message.Get(tagText)
	r.Request, r.RejectReason = refused, cmp.Or(t.pearlRejectReason(), reason)
	t.answered(asked)
	return t.to.Add(r)
}
