package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/nacre-markets/nacre/analytics/whatif"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/ingest/lake"
	"github.com/nacre-markets/nacre/internal/tabular"
)

func (a *app) armWhatIfCommand() *cobra.Command {
	var (
		o           whatif.Options
		from, to    dateFlag
		multipliers []string
		holdout     int
		out         string
	)
	cmd := &cobra.Command{
		Use:   "whatif --mpid M --percent LIST --period LIST",
		Short: "Re-run recorded days under other ARM settings",
		Long: `Whatif plays a day's journal through the engine again for every combination of
the values given, up to 100, and compares each with the member's own settings.
It prints a table and a recommendation, and writes a page with the frontier.

The member's resets and re-quotes are modeled on its recorded ones. Other
participants do not react. Given several days, it chooses on the earlier ones
and reports on the later.`,
		Example: `  nacre arm whatif --mpid ALPA --percent 50,100,200 --period 100ms,1s
  nacre arm whatif --mpid ALPA --multiplier priority_customer=0,0.5 --multiplier firm=2
  nacre arm whatif --mpid ALPA --percent 50,200 --from 2026-03-02 --to 2026-03-13`,
		Args: cobra.NoArgs,
	}
	flags := cmd.Flags()
	flags.StringVar(&o.MPID, "mpid", "", "the member whose settings change")
	flags.IntSliceVar(&o.Grid.Percents, "percent", nil, "`LIST` of engagement percentages (default as recorded)")
	flags.DurationSliceVar(&o.Grid.Periods, "period", nil, "`LIST` of counting periods (default as recorded)")
	flags.Lookup("period").DefValue = ""
	flags.StringArrayVar(&multipliers, "multiplier", nil, "`ORIGIN=LIST` of multipliers for a contra origin; repeat for others")
	flags.StringVar(&o.Grid.Underlying, "underlying", "", "change only this class")
	flags.DurationVar(&o.Horizon, "horizon", 15*time.Second, "mark each fill this long after it")
	flags.Var(&from, "from", "first day of a range")
	flags.Var(&to, "to", "last day of a range")
	flags.IntVar(&holdout, "holdout", 0, "keep the last `N` days out of the choice (default a third)")
	flags.StringVar(&out, "out", "", "write the page in `DIR` (default under reports/whatif/ in the data directory)")
	delay := func(name, usage string, into **time.Duration) {
		flags.Func(name, "`TIME` "+usage+" (default the recorded median)", func(text string) error {
			d, err := time.ParseDuration(text)
			*into = &d
			return err
		})
	}
	delay("reset-after", "from a new trigger to its reset", &o.Reset)
	delay("requote-after", "from that reset to the re-quote", &o.Requote)
	delay("react-after", "that spared orders take to follow the market", &o.React)
	delay("release-after", "from a new ARM² hold to its release", &o.Release)
	a.addDayFlags(cmd, "the latest in the lake")
	a.addFormatFlag(cmd)

	cmd.RunE = func(cmd *cobra.Command, _ []string) (err error) {
		if o.DataDir = a.data; o.MPID == "" {
			return fmt.Errorf("name the member with --mpid, as in:\n%s", cmd.Example)
		}
		if o.Grid.Multipliers, err = parseMultipliers(multipliers); err != nil {
			return err
		}
		if flags.Changed("holdout") {
			o.Holdout = &holdout
		}
		study, err := a.whatIf(cmd.Context(), o, market.Date(from), market.Date(to))
		if err != nil {
			return err
		}
		path, err := study.Write(cmp.Or(out, filepath.Join(a.data, "reports", study.Folder())))
		if err != nil {
			return err
		}
		return a.printStudy(cmd, study, path)
	}
	return cmd
}

func (a *app) whatIf(ctx context.Context, o whatif.Options, from, to market.Date) (*whatif.Study, error) {
	ranged := from != 0 || to != 0
	if ranged && a.date != 0 {
		return nil, errors.New("give --date, or --from and --to, but not both")
	}
	if to != 0 && from > to {
		return nil, fmt.Errorf("--from %s is after --to %s; swap them", from, to)
	}
	snapshot, err := a.snapshot(ctx, !ranged)
	if err != nil {
		return nil, err
	}
	defer snapshot.Close()
	if len(snapshot.Streams) == 0 {
		return nil, a.emptyError()
	}
	first, last := snapshot.Streams[0].Date, snapshot.Streams[len(snapshot.Streams)-1].Date
	snapshot.Streams = slices.DeleteFunc(snapshot.Streams, func(s lake.Stream) bool { return s.Date < from || s.Date > cmp.Or(to, last) })
	if len(snapshot.Streams) == 0 {
		return nil, fmt.Errorf("%s has no day from --from to --to; its days run from %s to %s", a.data, first, last)
	}
	var done func()
	o.Progress, done = progress("Re-running")
	defer done()
	return whatif.Run(ctx, snapshot, o)
}

// printStudy keeps standard output to rows. A table has only the columns that fit a terminal.
func (a *app) printStudy(cmd *cobra.Command, study *whatif.Study, path string) error {
	t := study.Settings()
	if strings.EqualFold(a.format, "table") {
		narrow := &tabular.Table{Rows: make([][]tabular.Cell, len(t.Rows))}
		for name := range strings.FieldsSeq("sample setting triggers arm2_triggers volume loss_avoided spread_given_up net_gain net_noise seconds_out") {
			narrow.Columns = append(narrow.Columns, t.Columns[t.Index(name)])
			for i, row := range t.Rows {
				narrow.Rows[i] = append(narrow.Rows[i], row[t.Index(name)])
			}
		}
		t = narrow
	}
	w, err := tabular.NewWriter(cmd.OutOrStdout(), a.format)
	if err == nil {
		err = t.WriteAll(w)
	}
	cmd.PrintErrf("\n%s. %s\n\n- %s\n\nPage: %s\n", study.Advice.Headline, study.Advice.Reason, strings.Join(study.Model, "\n- "), path)
	return err
}

func parseMultipliers(args []string) (map[market.Origin][]int, error) {
	const tenth = 10 * market.Cent
	all := map[market.Origin][]int{}
	for _, arg := range args {
		name, list, _ := strings.Cut(arg, "=")
		var origin market.Origin
		if err := origin.UnmarshalText([]byte(name)); err != nil {
			return nil, fmt.Errorf("--multiplier takes ORIGIN=LIST, as in firm=0.5,2: %w", err)
		}
		for text := range strings.SplitSeq(list, ",") {
			value, err := market.ParsePrice(text)
			if err != nil || value%tenth != 0 {
				return nil, fmt.Errorf("%q is not a multiplier; use steps of 0.1, as in %s=0.5,2", text, origin)
			}
			all[origin] = append(all[origin], int(value/tenth))
		}
	}
	return all, nil
}
