package capture

import (
	"cmp"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/engine/wire/meo"
	"github.com/nacre-markets/nacre/ingest/internal/ledger"
	"github.com/nacre-markets/nacre/ingest/pcap"
)

// named returns the open order that a notification names, or nil.
func (d *desk) named(s *step, ref orderRef) *order {
	if d.open[ref] == nil {
		d.hasten(ref, s.time)
	}
	return d.open[ref]
}

func (d *desk) execution(s *step, m *meo.Execution) {
	ref := orderRef{m.MPID, m.ProductID, m.ClientMessageID, m.ClientOrderID, m.BulkIndex}
	r := ledger.Record{
		Kind: ledger.Fill, Instrument: d.instrument(s.from, m.ProductID), OrderID: ref.id(), ClientID: uint64(m.ClientOrderID),
		ExecID: number(m.ExecutionID), TradeID: number(m.TradeID), Side: sides[m.Side], Price: price(m.Price), Priced: true,
		Qty: market.Qty(m.Size), Liquidity: liquidities[m.Liquidity], Protocol: pcap.MEO, Connection: s.flow,
	}
	if m.Liquidity == meo.NeitherSide {
		r.Liquidity = event.Auction
	}
	if parties := d.sides[tradeKey{s.from.date, m.TradeID}]; r.Side != 0 {
		r.Origin, r.ContraOrigin = parties[r.Side-market.Buy], parties[r.Side.Opposite()-market.Buy]
	}
	if r.ContraOrigin == 0 {
		d.note("MEO does not give the other side's origin, by which ARM weighs a fill. Import CTD with it or before it; if that comes later, import both with --replace.", s.Place)
	}
	if o := d.named(s, ref); o == nil {
		d.note("A fill's order is in no capture, so ARM's analysis cannot weigh it.", s.Place)
	} else {
		r.OrderID, r.OrderQty, r.Origin, r.OpenClose = o.id, market.Qty(o.Size), cmp.Or(origins[o.Origin], r.Origin), effects[o.OpenClose]
		if o.left -= min(m.Size, o.left); o.left == 0 {
			d.close(s, o)
		}
	}
	d.restateDefault(s, m.MPID)
	d.record(s, m.MPID, &r)
}

// canceled acts on a notification, and accounts for it.
func (d *desk) canceled(s *step, ref orderRef, side byte, size uint32, reason event.CancelReason) {
	switch o := d.named(s, ref); {
	case o != nil:
		o.left = size
		d.cancel(s, o, reason)
	case d.recent.has(closed(ref)):
		d.repeat("cancel that a trigger or a response had told of", s.Place)
	default:
		d.record(s, ref.mpid, &ledger.Record{
			Kind: ledger.Cancel, Instrument: d.instrument(s.from, ref.product), OrderID: ref.id(), ClientID: uint64(ref.client),
			Side: sides[side], Qty: market.Qty(size), CancelReason: reason,
		})
	}
}

func (d *desk) cancel(s *step, o *order, reason event.CancelReason) {
	d.close(s, o)
	d.record(s, o.ref.mpid, &ledger.Record{
		Kind: ledger.Cancel, Instrument: o.series, OrderID: o.id, ClientID: uint64(o.ref.client),
		Side: sides[o.Side], Price: price(o.Price), Priced: o.Price != 0, Qty: market.Qty(o.left), CancelReason: reason,
	})
}
