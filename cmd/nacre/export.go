package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/nacre-markets/nacre/analytics/export"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/ingest/lake"
	"github.com/nacre-markets/nacre/internal/tabular"
)

func (a *app) exportCommand() *cobra.Command {
	var r export.Request
	var from, until market.Date
	cmd := &cobra.Command{
		Use:   "export --to FORMAT --out DIR",
		Short: "Write market data for backtesters, feed captures and drop copies",
		Long: `Export writes days of the lake to a folder, with a manifest.json of the data's origin and
each file's checksum. For backtesters, with no members and no hidden orders:

  lobster               a message and an orderbook file for each symbol and day
  hftbacktest           arrays for each symbol and day; tables: orders, levels
  nautilus              a NautilusTrader catalog; tables: deltas, quotes, trades
  arrow, parquet, csv   a file for each table and day; tables: instruments, events,
                        quotes, trades, and on request depth, bars, chains

For testing a handler offline, Pearl Options' own messages:

  pcap                  a capture of each --feed and day: tom, plf, dom, or an --mpid's ctd
  fixlog                a FIX drop copy of each --mpid and day`,
		Example: `  nacre export --to parquet --out data
  nacre export --to lobster --symbol ACME --depth full --out acme
  nacre export --to hftbacktest --underlying ACME --from 2026-03-02 --until 2026-03-31 --out march
  nacre export --to csv --tables depth,bars --depth 5 --interval 1m --out minutes
  nacre export --to pcap --feed tom,plf --out captures
  nacre export --to fixlog --mpid ALPA --out drops`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			given := cmd.Flags().Changed
			_, notDate := market.ParseDate(r.Format)
			switch {
			case notDate == nil:
				return errors.New("here --to names the format; a range of days ends with --until")
			case !given("to"):
				return fmt.Errorf("give --to, one of %s", strings.Join(export.Formats(), ", "))
			case given("date") && (given("from") || given("until")):
				return errors.New("give --date for one day or --from and --until for a range, not both")
			case given("until") && until < from:
				return fmt.Errorf("--from %s is after --until %s", from, until)
			case given("latency") && r.Latency == 0 && strings.EqualFold(r.Format, "hftbacktest"):
				return errors.New("hftbacktest needs the strategy to hear of an event after it happens; give a --latency of 1ns or more")
			case given("interval") && r.Interval == 0:
				return errors.New("--interval is from 1ms to 24h; leave it out for the default")
			case given("symbol") && len(r.Symbols) == 0, given("underlying") && len(r.Underlyings) == 0:
				r.Symbols = []string{""} // an unset shell variable must not export everything
			}
			summary, err := a.export(cmd.Context(), r, from, until)
			if err != nil {
				return err
			}
			for _, note := range summary.Notes {
				cmd.PrintErrln("note:", note)
			}
			var rows [][]tabular.Cell
			for _, d := range summary.Days {
				rows = append(rows, tabular.Cells(d.Date, d.Venue, d.Instruments, d.Files, d.Rows, d.Bytes))
			}
			defer cmd.PrintErrln("Manifest:", filepath.Join(r.Dir, "manifest.json"))
			return a.print(cmd, "date venue #instruments #files #rows #bytes", rows...)
		},
	}
	flags := cmd.Flags()
	flags.StringVar(&r.Format, "to", "", "`FORMAT`: "+strings.Join(export.Formats(), ", "))
	flags.StringVar(&r.Dir, "out", "", "write the folder `DIR`, which must be new or empty")
	flags.BoolVar(&r.Replace, "replace", false, "replace an earlier export in that folder")
	flags.StringSliceVar(&r.Symbols, "symbol", nil, "only this stock or option `SYMBOL`; can be repeated")
	flags.StringSliceVar(&r.Underlyings, "underlying", nil, "only this `STOCK` and its options; can be repeated")
	flags.Var((*dateFlag)(&from), "from", "first day of a range")
	flags.Var((*dateFlag)(&until), "until", "last day of the range (default the latest in the lake)")
	flags.StringSliceVar(&r.Tables, "tables", nil, "which tables to write, as a `LIST` or all")
	flags.Var((*depthFlag)(&r.Depth), "depth", "price levels a side, or full (default 10)")
	flags.DurationVar(&r.Interval, "interval", 0, "time between snapshots, and a bar's length (default each change for depth; see docs/export.md)")
	flags.DurationVar(&r.Latency, "latency", 0, "from the exchange to the strategy (default 100us for hftbacktest, none for nautilus)")
	flags.Float64Var(&r.Rate, "rate", 0, "yearly interest rate for chains, such as 0.04")
	flags.BoolVar(&r.StandardPrecision, "standard-precision", false, "for NautilusTrader builds with 8-byte numbers, as on Windows")
	flags.StringSliceVar(&r.MPIDs, "mpid", nil, "the `MPID` whose drop copy to write; can be repeated")
	flags.BoolVar(&r.FIXOnly, "fix-only", false, "leave MEO orders out of a fixlog, as a live FXD port does")
	flags.StringSliceVar(&r.Feeds, "feed", nil, "what to capture, as a `LIST` of tom, plf, dom and ctd (default tom)")
	flags.StringVar(&r.Line, "line", "", "capture only this `LINE` of a feed, a or b (default both)")
	a.addDayFlags(cmd, "the latest in the lake")
	a.addFormatFlag(cmd)
	return cmd
}

func (a *app) export(ctx context.Context, r export.Request, from, until market.Date) (*export.Summary, error) {
	snapshot, last, err := a.history(ctx)
	if err != nil {
		return nil, err
	}
	defer snapshot.Close()
	if len(snapshot.Streams) == 0 {
		return nil, a.emptyError()
	}
	if until == 0 {
		from = cmp.Or(from, last)
		until = max(from, last)
	}
	all := snapshot.Streams
	snapshot.Streams = slices.DeleteFunc(slices.Clone(all), func(s lake.Stream) bool { return s.Date < from || s.Date > until })
	if len(snapshot.Streams) == 0 && from == 0 {
		return nil, a.nothingFor(fmt.Sprint(until, " or earlier"), all)
	} else if len(snapshot.Streams) == 0 {
		return nil, a.nothingFor(fmt.Sprint(from, " to ", until), all)
	}
	var done func()
	r.Progress, done = progress("Exporting")
	defer done()
	return export.Write(ctx, snapshot, r)
}

type depthFlag int

func (*depthFlag) Type() string { return "N" }

func (d *depthFlag) Set(text string) error {
	n, err := strconv.Atoi(text)
	if strings.EqualFold(text, "full") || strings.EqualFold(text, "all") {
		n = export.FullDepth
	} else if err != nil || n < 1 {
		return errors.New("give a number of levels from 1, or full")
	}
	*d = depthFlag(n)
	return nil
}

func (d *depthFlag) String() string {
	if *d == 0 {
		return ""
	}
	return strconv.Itoa(int(*d))
}
