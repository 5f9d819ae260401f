package main

import (
	"cmp"
	"errors"
	"path/filepath"
	"strings"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	"github.com/nacre-markets/nacre/analytics/reconcile"
	"github.com/nacre-markets/nacre/analytics/report"
	"github.com/nacre-markets/nacre/engine/market"
)

// breaksFound ends a reconciliation that ran to its end. Status 1 is for errors, and Go gives 2 to a crash.
type breaksFound struct{ error }

const statusBreaks = 3

func (a *app) reconcileCommand() *cobra.Command {
	options := reconcile.Options{Memory: report.DefaultMemory}
	var out string
	cmd := &cobra.Command{
		Use:   "reconcile FILE [OTHER]",
		Short: "Compare a drop copy with the lake, or with another",
		Long: `Reconcile compares the fills, busts and corrections in a FIX log, or a capture of FIX,
CTD or MEO, with the lake's, or with those in OTHER. It keeps to the file's own members,
days and kind of order, and says which. Either can be a folder or an archive. It prints
the breaks and writes a page, and never changes the lake.

  missing      in the lake or OTHER, and not in FILE
  extra        in FILE alone
  duplicated   reported twice with no resend flag, or again under a new ExecID
  mismatched   in both, with another price, size, side, symbol, time or id

The exit status is 0 with no breaks, 3 with any, and 1 if it could not compare.`,
		Example: `  nacre reconcile dropcopy.log
  nacre reconcile ctd.pcap --from 10:00 --to 11:30
  nacre reconcile ours.log brokers.log --format csv`,
		Args: needs("one drop copy, or two to compare with each other; put a copy's several files in a folder", 2),
		RunE: func(cmd *cobra.Command, paths []string) error {
			options.Date, options.Import.Date, options.Import.Stdin = market.Date(a.date), market.Date(a.date), cmd.InOrStdin()
			var done func()
			options.Import.Progress, done = progress("Reconciling")
			result, err := a.reconcile(cmd, paths, options)
			if done(); err != nil {
				return err
			}
			defer result.Close()
			path, err := result.Write(cmd.Context(), cmp.Or(out, filepath.Join(a.data, "reports")))
			if err != nil {
				return err
			}
			// A reader that stops early must not make breaks look like none.
			if err := result.Print(cmd.Context(), cmd.OutOrStdout(), a.format); err != nil && !errors.Is(err, syscall.EPIPE) {
				return err
			}
			if strings.EqualFold(a.format, "table") && result.Breaks() > reconcile.Shown {
				cmd.PrintErrf("The table has the first %d of each kind; --format csv has all.\n", reconcile.Shown)
			}
			for _, line := range result.Scope() {
				cmd.PrintErrln(harmless(line))
			}
			cmd.PrintErrln("Page:", path)
			if result.Breaks() > 0 {
				return breaksFound{errors.New(result.Verdict())}
			}
			cmd.PrintErrln(result.Verdict())
			return nil
		},
	}
	flags := cmd.Flags()
	flags.StringSliceVar(&options.MPIDs, "mpid", nil, "compare these members (default those in the files)")
	flags.StringVar(&options.Scope, "scope", "auto", "all for every order and engine, or fix or meo for one kind of order")
	flags.StringVar(&options.From, "from", "", "leave out what is before this time in New York, as `HH:MM`")
	flags.StringVar(&options.To, "to", "", "leave out what is at or after this time, as `HH:MM`")
	flags.DurationVar(&options.Tolerance, "tolerance", time.Second, "how far a fill's two times may differ")
	flags.StringVar(&out, "out", "", "write the page under `DIR` (default reports/ in the data directory)")
	flags.Var((*memoryFlag)(&options.Memory), "memory", "memory to stay within, by spilling to the temporary folder")
	addReadingFlags(cmd, &options.Import)
	a.addDayFlags(cmd, "those in the files")
	a.addFormatFlag(cmd)
	return cmd
}

func (a *app) reconcile(cmd *cobra.Command, paths []string, o reconcile.Options) (*reconcile.Result, error) {
	switch {
	case o.Tolerance == 0:
		return nil, errors.New("--tolerance is zero, and FIX rounds its times; give 1ms or more")
	case len(paths) == 2 && a.venue != "":
		return nil, errors.New("--venue chooses among the lake's venues, and two files are compared without it; leave it out")
	case len(paths) == 2:
		return reconcile.Files(cmd.Context(), paths[0], paths[1], o)
	}
	snapshot, _, err := a.history(cmd.Context())
	if err != nil {
		return nil, err
	}
	defer snapshot.Close()
	if len(snapshot.Streams) == 0 {
		return nil, a.emptyError()
	}
	return reconcile.WithLake(cmd.Context(), paths[0], snapshot, o)
}
