package main

import (
	"cmp"
	"errors"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/nacre-markets/nacre/analytics/realism"
	"github.com/nacre-markets/nacre/analytics/report"
	"github.com/nacre-markets/nacre/engine/market"
)

func (a *app) reportRealismCommand() *cobra.Command {
	options := realism.Options{Memory: report.DefaultMemory}
	var out string
	cmd := &cobra.Command{
		Use:   "realism",
		Short: "Put a simulated day's stylized facts beside a real day's",
		Long: `Realism measures a simulated stock and a real LOBSTER day in the same way, over the
same hours and depth of book, and gives each fact a verdict. It prints them with the
misses first, and writes a page with CSV and JSON files.

The real day is the file named by --real, or one that was imported, of the same
symbol if there is one. With neither, only published rules of thumb are applied.
An options day is judged on an underlying's returns, its order flow and static arbitrage.`,
		Example: `  nacre report realism
  nacre report realism --real AMZN_2012-06-21_34200000_57600000_message_5.csv.gz
  nacre report realism --venue nasdaq --symbol AAPL --real-symbol AMZN   # two real days`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			switch given := cmd.Flags().Changed; {
			case given("real") && options.RealFile == "":
				return errors.New("--real is empty; name a LOBSTER message file, or leave out the flag")
			case given("real") && (given("real-date") || given("real-symbol")):
				return errors.New("give --real for a file, or --real-date and --real-symbol for an imported day, not both")
			}
			l, err := a.lake()
			if err != nil {
				return err
			}
			snapshot, err := l.Snapshot(cmd.Context())
			if err != nil {
				return err
			}
			defer snapshot.Close()
			if len(snapshot.Streams) == 0 {
				return a.emptyError()
			}
			options.Date, options.Venue = market.Date(a.date), a.venue
			study, err := realism.Compare(cmd.Context(), snapshot, options)
			if err != nil {
				return err
			}
			path, err := study.Write(cmp.Or(out, filepath.Join(a.data, "reports")))
			if err != nil {
				return err
			}
			defer cmd.PrintErrf("%s\nPage: %s\n", study.Summary(), path)
			return study.Print(cmd.OutOrStdout(), a.format)
		},
	}
	flags := cmd.Flags()
	flags.StringVar(&options.Symbol, "symbol", "", "the stock, or an options day's underlying (default the real day's, or the first)")
	flags.StringVar(&options.RealFile, "real", "", "compare with this LOBSTER `FILE`, without importing it")
	flags.StringVar(&options.RealSymbol, "real-symbol", "", "compare with this imported stock")
	flags.Var((*dateFlag)(&options.RealDate), "real-date", "compare with this imported day (default the latest)")
	flags.StringVar(&out, "out", "", "write under `DIR` (default reports/ in the data directory)")
	flags.Var((*memoryFlag)(&options.Memory), "memory", "memory to stay within, by spilling to the temporary folder")
	a.addDayFlags(cmd, "the latest simulated")
	a.addFormatFlag(cmd)
	return cmd
}
