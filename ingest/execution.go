package ingest

import (
	"cmp"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/ingest/internal/ledger"
	"github.com/nacre-markets/nacre/ingest/pcap"
)

// Execution is one report of a fill, a bust or a correction. A zero field was not stated.
type Execution struct {
	Place
	// Protocol is one of package pcap's. Connection tells a capture's binary sessions apart.
	Protocol   string
	Connection int
	// Resent says that the sender flagged it as a possible repeat.
	Resent bool
	Action event.ExecAction
	Time   market.Time
	Date   market.Date // the trading day

	Counterparty, Recipient, Member, Symbol      string
	ExecID, RefExecID, TradeID, OrderID, ClOrdID string

	Side        market.Side
	Price       market.Price
	Qty, CumQty market.Qty
}

var actions = [...]event.ExecAction{ledger.Fill: event.Trade, ledger.Bust: event.Bust, ledger.Correction: event.Correction}

func executionOf(file string, date market.Date, r *ledger.Record) Execution {
	x := Execution{
		Place: Place{File: file, Line: r.Line}, Protocol: cmp.Or(r.Protocol, pcap.FIX), Connection: r.Connection, Resent: r.Resent,
		Action: actions[r.Kind], Time: r.Time, Date: date, Side: r.Side, Price: r.Price, Qty: r.Qty, CumQty: r.CumQty,
		Counterparty: string(r.Counterparty), Recipient: string(r.Recipient), Member: string(r.Member),
		ExecID: string(r.ExecID), RefExecID: string(r.RefExecID), TradeID: string(r.TradeID), OrderID: string(r.OrderID), ClOrdID: string(r.ClOrdID),
	}
	if r.Instrument != nil {
		x.Symbol = r.Instrument.Symbol
	}
	return x
}
