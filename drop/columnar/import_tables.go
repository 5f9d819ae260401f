package columnar

import (
	"slices"

	"github.com/nacre-markets/nacre/engine/event"
)

// imported groups columns that no event states. Imports fill them through Rows.
func imported[E any](lists ...[]Column) []column[E] {
	var columns []column[E]
	for _, c := range slices.Concat(lists...) {
		columns = append(columns, column[E]{Column: c})
	}
	return rare(func(*E) bool { return false }, columns)
}

func one(name string, t Type, doc string) []Column { return []Column{{Name: name, Type: t, Doc: doc}} }

func ref(name, doc string) []Column {
	return []Column{{Name: name, Type: Text, Doc: doc, Distinct: true}}
}

var (
	orderRef  = ref("order_ref", "imported: the source's OrderID")
	clientRef = ref("client_ref", "imported: the order's ClOrdID")
	currency  = one("currency", Text, "imported: as the source spells it, so `GBp` is not `GBP`; null if it names none")

	provenance = slices.Concat(
		one("counterparty", Text, "imported: who reported it and gave out the ids"),
		one("recipient", Text, "imported: to whom it was reported"),
		one("native", Boolean, "imported: true if the ids are a MIAX venue's or Nacre's, otherwise null"),
		one("source_file", Text, "imported: the first file or session that showed it"),
		one("source_line", Integer, "imported: the line, frame or sequence number there"))

	execRefs = slices.Concat(
		ref("exec_ref", "imported: the source's ExecID"),
		ref("trade_ref", "imported: the source's TradeID"),
		ref("amends_ref", "imported: the ExecID that a bust or correction names"),
		orderRef, clientRef,
		one("exact_price", Text, "imported: the source's digits, if `price` had to be rounded"))

	importedOrders  = imported[event.Accepted](orderRef, currency, provenance)
	importedCancels = imported[event.Canceled](orderRef, clientRef, provenance)
	importedRejects = imported[event.Rejected](one("text", Text, "imported: the source's own wording of the reason"), provenance)

	importedExecutions = imported[event.Executed](execRefs, currency,
		one("account", Text, "imported: the account"),
		one("open_close", Text, "imported: `open` or `close`"),
		one("last_market", Text, "imported: where the source says it traded"),
		one("stated_fee", Decimal, "imported: the commission or fee that the source states, in `currency`"),
		one("stated_ticks", Text, "imported: the series' price increments, where only its fills state them"),
		provenance)
)

var earlyAmendments = define("early_amendments", "bust or correction that was imported before its fill; `executions` gains it when the fill comes",
	imported[struct{}](
		one("symbol", Text, ""), one("action", Text, "`bust` or `correction`"), one("side", Text, sideDoc),
		one("price", Decimal, ""), one("qty", Integer, ""), execRefs,
		one("stated_fee", Decimal, "as in `executions`"),
		provenance))
