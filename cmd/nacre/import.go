package main

import (
	"math"

	"github.com/spf13/cobra"

	"github.com/nacre-markets/nacre/ingest/lobster"
	"github.com/nacre-markets/nacre/internal/tabular"
)

func (a *app) importCommand() *cobra.Command {
	var options lobster.Options
	cmd := &cobra.Command{
		Use:   "import FILE...",
		Short: "Record LOBSTER files as they happened",
		Long: `Import records LOBSTER message files, plain or gzipped, under the venue nasdaq.
An orderbook file alongside supplies the quotes. Importing a file again adds nothing.`,
		Example: "  nacre import AMZN_2012-06-21_34200000_57600000_message_5.csv.gz\n  nacre report venue",
		Args:    needs("the files to import", math.MaxInt),
		RunE: func(cmd *cobra.Command, paths []string) error {
			l, err := a.lake()
			if err != nil {
				return err
			}
			var done func()
			options.Progress, done = progress("Importing")
			files, err := lobster.Import(cmd.Context(), l, paths, options)
			if done(); err != nil {
				return err
			}
			var rows [][]tabular.Cell
			for _, f := range files {
				rows = append(rows, tabular.Cells(f.Symbol, f.Date, f.Rows, f.Trades, f.Shares, f.Quotes, outcome(f.Already)))
			}
			return a.print(cmd, "symbol date #rows #trades #shares quotes status", rows...)
		},
	}
	cmd.Flags().BoolVar(&options.Replace, "replace", false, "replace earlier imports of the same symbol and hours")
	a.addFormatFlag(cmd)
	return cmd
}

func outcome(already bool) string {
	if already {
		return "already in the lake"
	}
	return "recorded"
}
