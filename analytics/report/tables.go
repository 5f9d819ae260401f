package report

import (
	"maps"
	"path"
	"slices"
	"strings"

	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/ingest/lake"
	"github.com/nacre-markets/nacre/queries"
)

// A query whose name starts so is for stock venues alone, where it takes the place of any without the prefix.
const stockPrefix = "stock_"

// What a stock venue's reports go without.
var (
	optionTables = []string{
		"obligation", "obligation_failures", "obligations", "quoting", "quoting_classes", "quoting_series", "origins", "markouts_by_origin", "currencies",
	}
	optionColumns = `'arm_triggers', 'origin', 'pricing', 'slap_codes', 'fix', 'classes', 'underlying_price'`
)

// forStocks reports whether the run is of Nacre's own stock venue. An imported log can hold anything, so it keeps every table.
func (r *run) forStocks() bool {
	return r.venue == market.PearlEquities && !slices.ContainsFunc(r.snapshot.Streams, func(s lake.Stream) bool {
		return r.covers(s) && s.Source == market.Imported
	})
}

// tablesOf returns the query behind each of a report's tables.
func (r *run) tablesOf(kind Kind) map[string]string {
	tables, stockTables := map[string]string{}, map[string]string{}
	for _, q := range queries.All() {
		if path.Dir(q.Name) != string(kind) {
			continue
		}
		if name, isStock := strings.CutPrefix(path.Base(q.Name), stockPrefix); isStock {
			stockTables[name] = q.Name
		} else {
			tables[name] = q.Name
		}
	}
	if kind == Venue {
		tables["members"] = "member/summary"
		delete(tables, "highlights") // it repeats some of that, for the terminal
	}
	if r.forStocks() {
		maps.Copy(tables, stockTables)
		maps.DeleteFunc(tables, func(name, _ string) bool { return slices.Contains(optionTables, name) })
	}
	return tables
}

// withOwnColumns leaves out of a query's result the columns that mean nothing on the run's venue.
func (r *run) withOwnColumns(query string) string {
	if !r.forStocks() {
		return query
	}
	return "SELECT COLUMNS(lambda name: name NOT IN (" + optionColumns + ")) FROM (\n" + strings.TrimRight(query, ";\n") + "\n)"
}
