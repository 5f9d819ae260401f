package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/nacre-markets/nacre/ingest/lobster"
	"github.com/nacre-markets/nacre/internal/tabular"
)

func (a *app) replayCommand() *cobra.Command {
	var options lobster.Options
	cmd := &cobra.Command{
		Use:   "replay FILE",
		Short: "Match a LOBSTER file's order flow in the engine and compare with Nasdaq",
		Long: `Replay sends a LOBSTER file's orders through the pearl-equities engine and records
the result. Of the executions on orders that the file added, it counts those in
which the engine filled the same resting order for the same size as Nasdaq did.`,
		Example: "  nacre replay AAPL_2012-06-21_34200000_37800000_message_50.csv.gz",
		Args:    needs("one LOBSTER message file", 1),
		RunE: func(cmd *cobra.Command, args []string) error {
			l, err := a.lake()
			if err != nil {
				return err
			}
			var done func()
			options.Progress, done = progress("Replaying")
			r, err := lobster.Replay(cmd.Context(), l, args[0], options)
			if done(); err != nil {
				return err
			}
			var percent any
			if r.Compared > 0 {
				percent = fmt.Sprintf("%.2f", 100*float64(r.Same)/float64(r.Compared))
			}
			return a.print(cmd, "symbol date #rows #executions_compared #executions_same #percent_same status",
				tabular.Cells(r.Symbol, r.Date, r.Rows, r.Compared, r.Same, percent, outcome(r.Already)))
		},
	}
	cmd.Flags().BoolVar(&options.Replace, "replace", false, "replace earlier replays of the same symbol and hours")
	a.addFormatFlag(cmd)
	return cmd
}
