// Package export writes a lake's public data in the formats that backtesters read.
package export

import (
	"github.com/nacre-markets/nacre/analytics/export/internal/job"
	"github.com/nacre-markets/nacre/analytics/export/internal/table"
	"github.com/nacre-markets/nacre/analytics/export/internal/tables"
)

// format is one value of --to.
type format struct {
	name  string
	write job.Format
	// uses names the options that it takes, as their flags do. Any other is refused.
	uses string
	// tables are those that it can write, and usual those that it writes unasked.
	tables, usual []string
}

var usualTables = []string{"instruments", "events", "quotes", "trades"}

var formats = []format{
	{table.Arrow, tables.Format(table.Arrow), "tables depth interval", tables.Names(), usualTables},
	{table.Parquet, tables.Format(table.Parquet), "tables depth interval", tables.Names(), usualTables},
	{table.CSV, tables.Format(table.CSV), "tables depth interval", tables.Names(), usualTables},
}
