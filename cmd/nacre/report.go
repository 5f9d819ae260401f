package main

import (
	"cmp"
	"context"
	"fmt"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"

	"github.com/nacre-markets/nacre/analytics/report"
	"github.com/nacre-markets/nacre/internal/tabular"
)

func (a *app) reportCommand() *cobra.Command {
	var options report.Options
	cmd := &cobra.Command{
		Use:   "report member|arm|venue",
		Short: "Write reports as HTML, CSV and JSON",
		Long: `Report writes a day's reports, and an index.html that links them.

  member   each MPID's volume, fees, execution quality, cancels and rejects
  arm      every ARM trigger: the fills behind it, what it pulled, the time out
  venue    volume, prices and spreads through the day, and all members`,
		Example:   "  nacre report member\n  nacre report arm --mpid ALPA --out to-alpha",
		ValidArgs: []string{string(report.Member), string(report.ARM), string(report.Venue)},
		Args:      needs("member, arm or venue", 1),
		RunE: func(cmd *cobra.Command, args []string) error {
			options.Kinds = []report.Kind{report.Kind(args[0])}
			if !slices.Contains(cmd.ValidArgs, args[0]) {
				return fmt.Errorf("there is no report %q: use member, arm or venue", args[0])
			} else if options.Kinds[0] == report.Venue && options.MPID != "" {
				return fmt.Errorf("the venue report covers everyone; leave out --mpid, or run `nacre report member`")
			}
			pages, err := a.report(cmd.Context(), &options)
			if err != nil {
				return err
			}
			var rows [][]tabular.Cell
			for _, p := range pages {
				rows = append(rows, tabular.Cells(p.Date, p.Venue, cmp.Or(p.MPID, "all"), p.Path))
			}
			defer cmd.PrintErrln("Index:", filepath.Join(options.Dir, "index.html"))
			return a.print(cmd, "date venue mpid path", rows...)
		},
	}
	cmd.Flags().StringVar(&options.MPID, "mpid", "", "only this member")
	cmd.Flags().StringVar(&options.Dir, "out", "", "write under `DIR` (default reports/ in the data directory)")
	a.addDayFlags(cmd, "the latest in the lake")
	a.addFormatFlag(cmd)
	return cmd
}

func (a *app) report(ctx context.Context, options *report.Options) ([]report.Page, error) {
	snapshot, err := a.snapshot(ctx, true)
	if err != nil {
		return nil, err
	}
	defer snapshot.Close()
	if len(snapshot.Streams) == 0 {
		return nil, a.emptyError()
	}
	options.Dir = cmp.Or(options.Dir, filepath.Join(a.data, "reports"))
	var done func()
	options.Progress, done = progress("Reporting")
	defer done()
	return report.Write(ctx, snapshot, *options)
}
