package options

import (
	"github.com/nacre-markets/nacre/engine/blotter"
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/engine/wire/optfeed"
)

// sale is a trade as it stands, which a Trade Cancel repeats.
type sale struct {
	price      optfeed.Price
	size       uint32
	correction uint8
	condition  byte
}

// trade prints a trade on its second side, which is the taker's if it has one.
// A routed fill has no second side, and is for the other exchange to print.
func (t *topOfMarket) trade(e *event.Executed) {
	if e.Trade != t.firstSide {
		t.firstSide = e.Trade
		return
	}
	s := sale{price: wirePrice(e.Price), size: wireSize(e.Qty), condition: optfeed.TradeAutomatic}
	switch {
	case e.Liquidity == event.Auction && t.tops[e.Instrument].reopening:
		s.condition = optfeed.TradeReopening
	case e.Liquidity == event.Auction:
		s.condition = optfeed.TradeRegular
	case e.Order == t.sweep:
		s.condition = optfeed.TradeSweep
	}
	t.print(e, s, optfeed.LastSale{})
}

// amend takes back a trade, and prints it again if it was corrected. Both sides are amended, so it heeds one.
func (t *topOfMarket) amend(e *event.Executed) {
	was, ok := t.trades[e.Trade]
	if !ok || e.Side != market.Buy {
		return
	}
	id := blotter.ShortID(e.Trade)
	b, nanos := t.out.Begin(e.Time)
	t.out.End(optfeed.TradeCancel{
		Nanos: nanos, ProductID: uint32(e.Instrument), TradeID: id,
		Correction: was.correction, Price: was.price, Size: was.size, Condition: was.condition,
	}.Append(b))
	if e.Action == event.Bust {
		delete(t.trades, e.Trade)
		return
	}
	now := sale{wirePrice(e.Price), wireSize(e.Qty), was.correction + 1, was.condition}
	t.print(e, now, optfeed.LastSale{ReferenceTradeID: id, ReferenceCorrection: was.correction})
}

func (t *topOfMarket) print(e *event.Executed, s sale, m optfeed.LastSale) {
	t.trades[e.Trade] = s
	m.ProductID, m.TradeID = uint32(e.Instrument), blotter.ShortID(e.Trade)
	m.Correction, m.Price, m.Size, m.Condition = s.correction, s.price, s.size, s.condition
	var b []byte
	b, m.Nanos = t.out.Begin(e.Time)
	t.out.End(m.Append(b))
}
