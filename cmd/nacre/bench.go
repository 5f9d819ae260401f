package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/nacre-markets/nacre/cmd/nacre/internal/bench"
	"github.com/nacre-markets/nacre/internal/tabular"
)

func (a *app) benchCommand() *cobra.Command {
	var options bench.Options
	cmd := &cobra.Command{
		Use:   "bench [NAME...]",
		Short: "Measure speed against a baseline in the same run",
		Long: `Bench runs the named benchmarks, or all of them, in a temporary folder. Rates are a second.

  pipeline   simulator to journal to queryable lake, against a bare Parquet writer
  book       the order book, against a plain one made of maps and lists
  meo        one port's orders and one order's round trip, against a loopback echo
  meo-equities
             one Pearl Equities port's orders, against a loopback echo
  fix        one FIX session's orders and their reports, against a loopback transfer
  ctd        trades from the journal to a clearing firm's client, against a loopback transfer
  tom        one channel's messages, from journal to subscriber on A and B, against bare UDP
  import     FIX logs into the lake, against QuickFIX/Go only parsing their messages
  report     all members' reports of a day, against one DuckDB scan of its every column
  surveil    all surveillance patterns on a day with abuse, against the same scan
  export     a day as Parquet tables, and in each backtester's format, against the same scan
  kafka      the pipeline through a broker, against the direct path; needs --kafka`,
		Example:   "  nacre bench\n  nacre bench pipeline --events 50000000\n  nacre bench meo",
		ValidArgs: bench.Names(),
		RunE: func(cmd *cobra.Command, names []string) error {
			for _, name := range names {
				if !slices.Contains(cmd.ValidArgs, name) {
					return fmt.Errorf("there is no benchmark %q: use %s", name, strings.Join(cmd.ValidArgs, ", "))
				}
			}
			if cmd.Flags().Changed("events") && options.Events < 1 {
				return fmt.Errorf("--events is %d; give at least 1", options.Events)
			}
			options.Cluster, options.Log = a.cluster, quietMonitor(cmd).Log
			var rows [][]tabular.Cell
			for _, name := range cmd.ValidArgs {
				if !slices.Contains(names, name) && (len(names) > 0 || name == "kafka" && len(a.cluster.Brokers) == 0) {
					continue
				}
				var done func()
				options.Progress, done = progress("Measuring " + name)
				results, err := bench.Run(cmd.Context(), name, options)
				if done(); err != nil {
					return err
				}
				for _, r := range results {
					if r.Note != "" {
						cmd.PrintErrf("note: %s: %s\n", r.Name, r.Note)
					}
					rows = append(rows, tabular.Cells(r.Name, int64(r.Rate), r.Baseline, int64(r.BaselineRate), fmt.Sprintf("%.3f", r.Rate/r.BaselineRate),
						measured("%.3f", r.Allocs), measured("%.0f", r.PeakMiB), measured("%.1f", r.BytesPerEvent),
						measured("%.1f", r.MedianMS), measured("%.1f", r.MaxMS), measured("%.1f", r.MedianUS), measured("%.1f", r.P99US),
						measured("%.1f", r.BaselineMedianUS), measured("%.1f", r.BaselineP99US)))
				}
			}
			return a.print(cmd, "name #rate baseline #baseline_rate #ratio #allocs_per_op #peak_mib #bytes_per_event #median_ms #max_ms "+
				"#median_us #p99_us #baseline_median_us #baseline_p99_us", rows...)
		},
	}
	cmd.Flags().Int64Var(&options.Events, "events", 0, "size of the simulated day or the imported log, and the orders that meo sends, of which fix sends a tenth (default 5 million; for meo-equities, 1 million; for import, 3 million; for report and surveil, 10 million)")
	a.addKafkaFlags(cmd, "a cluster for the kafka benchmark")
	a.addFormatFlag(cmd)
	return cmd
}

func measured(format string, n *float64) any {
	if n == nil {
		return nil
	}
	return fmt.Sprintf(format, *n)
}
