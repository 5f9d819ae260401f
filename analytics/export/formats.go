package export

import (
	"github.com/nacre-markets/nacre/analytics/export/internal/capture"
	"github.com/nacre-markets/nacre/analytics/export/internal/fixlog"
	"github.com/nacre-markets/nacre/analytics/export/internal/hft"
	"github.com/nacre-markets/nacre/analytics/export/internal/job"
	"github.com/nacre-markets/nacre/analytics/export/internal/lobster"
	"github.com/nacre-markets/nacre/analytics/export/internal/nautilus"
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
	// wire says that it is a protocol of Pearl Options, made from the day's events and not from the tape.
	wire bool
}

var usualTables = []string{"instruments", "events", "quotes", "trades"}

var formats = []format{
	{"lobster", lobster.Write, "depth", nil, nil, false},
	{"hftbacktest", hft.Write, "tables latency", hft.Tables, hft.Tables, false},
	{"nautilus", nautilus.Write, "tables latency standard-precision", nautilus.Tables, nautilus.Tables, false},
	{table.Arrow, tables.Format(table.Arrow), "tables depth interval rate", tables.Names(), usualTables, false},
	{table.Parquet, tables.Format(table.Parquet), "tables depth interval rate", tables.Names(), usualTables, false},
	{table.CSV, tables.Format(table.CSV), "tables depth interval rate", tables.Names(), usualTables, false},
	{"fixlog", fixlog.Write, "mpid fix-only", nil, nil, true},
	{"pcap", capture.Write, "feed line mpid", nil, nil, true},
}
