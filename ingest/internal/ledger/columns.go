package ledger

import (
	"github.com/nacre-markets/nacre/drop/columnar"
	"github.com/nacre-markets/nacre/engine/event"
)

// table is a table with the places of the columns that the ledger fills, -1 where it has none.
type table struct {
	*columnar.Table
	number int

	symbol, underlying, mpid, firm, side, price, qty, currency                    int
	orderID, execID, tradeID, orderRef, clientRef, execRef, tradeRef, amendsRef   int
	counterparty, recipient, native, file, line                                   int
	action, liquidity, origin, contra, hidden, orderQty, amends, strategy, client int
	exactPrice, account, openClose, market, fee, reason, request, text, ticks     int
	enteredQty, orderType, tif, entry, instructions, replaces, cause, legSymbol   int
}

var tables []*table

func named(name string) *table {
	t := columnar.Named(name)
	at := t.Index
	tables = append(tables, &table{
		Table: t, number: len(tables),
		symbol: at("symbol"), underlying: at("underlying"), mpid: at("mpid"), firm: at("firm"),
		side: at("side"), price: at("price"), qty: at("qty"), currency: at("currency"),
		orderID: at("order_id"), execID: at("exec_id"), tradeID: at("trade_id"), orderRef: at("order_ref"), clientRef: at("client_ref"),
		execRef: at("exec_ref"), tradeRef: at("trade_ref"), amendsRef: at("amends_ref"),
		counterparty: at("counterparty"), recipient: at("recipient"), native: at("native"), file: at("source_file"), line: at("source_line"),
		action: at("action"), liquidity: at("liquidity"), origin: at("origin"), contra: at("contra_origin"), hidden: at("hidden"),
		orderQty: at("order_qty"), amends: at("amends"), strategy: at("strategy"), client: at("client_order_id"),
		exactPrice: at("exact_price"), account: at("account"), openClose: at("open_close"), market: at("last_market"), fee: at("stated_fee"),
		reason: at("reason"), request: at("request"), text: at("text"), ticks: at("stated_ticks"),
		enteredQty: at("entered_qty"), orderType: at("type"), tif: at("tif"), entry: at("entry"), instructions: at("instructions"),
		replaces: at("replaces"), cause: at("protection_seq"), legSymbol: at("leg_symbol"),
	})
	return tables[len(tables)-1]
}

var (
	sessions, members, feeRates = named("sessions"), named("members"), named("fee_rates")
	instruments, legs           = named("instruments"), named("legs")
	orders, cancels, rejects    = named("orders"), named("cancels"), named("rejects")
	executions, early           = named("executions"), named("early_amendments")
	protections, settings       = named("protections"), named("settings")
	bbo, status                 = named("bbo"), named("status")
)

func tableOf(e event.Event) *table {
	switch e.(type) {
	case *event.Protection:
		return protections
	case *event.Setting:
		return settings
	case *event.BBO:
		return bbo
	case *event.Status:
		return status
	}
	return nil
}

// row is the latest row of a table.
type row struct{ *columnar.Rows }

func (r row) stated(column int, value int64) {
	if value != 0 {
		r.Set(column, value)
	}
}

func (r row) flag(column int, on bool) {
	if on {
		r.Set(column, 1)
	}
}

func (r row) name(column int, x *lexicon, id uint32) {
	if id != 0 && column >= 0 {
		r.SetWord(column, int(id), x.at(id).text)
	}
}

func code[C interface {
	~uint8
	String() string
}](r row, column int, c C) {
	if c != 0 {
		r.SetWord(column, int(c), c.String())
	}
}

// Instructions.String builds its text anew at each call.
var instructionWords = func() (words [256]string) {
	for i := range words {
		words[i] = event.Instructions(i).String()
	}
	return words
}()
