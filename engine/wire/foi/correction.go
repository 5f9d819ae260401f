package foi

import (
	"cmp"

	"github.com/nacre-markets/nacre/engine/blotter"
	"github.com/nacre-markets/nacre/engine/event"
)

// AppendTradeCancelCorrect appends the body of a Trade Cancel/Correct (35=UCC)
// for a side that has been busted or corrected. ClientID (109) is required, so
// the order's MPID stands in if the order had none.
func AppendTradeCancelCorrect(b []byte, f *blotter.Fill, mpid string) []byte {
	o := f.Order
	kind := byte('1') // in both ExecTransType and CorrectionType, a cancel
	if f.Action == event.Correction {
		kind = '2'
	}
	_, _, client := o.Parties.Split()
	b = AppendText(b, 1, o.Account)
	b = appendClOrdID(b, o)
	b = AppendNumber(b, 17, f.Exec)
	b = AppendCode(b, 20, kind)
	b = AppendPrice(b, 31, f.Price)
	b = AppendNumber(b, 32, f.Qty)
	b = AppendNumber(b, 37, o.First)
	b = AppendTime(b, 42, f.Trade.Time)
	b = AppendCode(b, 54, sideCodes[o.Side])
	b = AppendText(b, 55, Root(o.Series))
	b = AppendText(b, 58, o.Text)
	b = AppendTime(b, 60, f.Time)
	b = AppendCode(b, 77, cmp.Or(openCloseCodes[o.OpenClose], 'O')) // required here, though a market maker need not say
	b = AppendText(b, 109, cmp.Or(client, mpid))
	b = appendMaturityDay(appendSeries(b, o.Series), o.Series)
	if o.CMTA != 0 {
		b = AppendNumber(b, 439, o.CMTA)
	}
	b = AppendText(b, 440, o.ClearingAccount)
	b = AppendNumber(b, 1003, f.Trade.ID)
	if f.Action == event.Correction {
		b = AppendNumber(b, 1126, f.Trade.ID)
	}
	b = AppendCode(b, 9020, kind)
	b = AppendNumber(b, 9021, f.Correction)
	return appendBilling(b, f)
}
