package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/nacre-markets/nacre/analytics/report"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/ingest/lake"
	"github.com/nacre-markets/nacre/internal/tabular"
)

func (a *app) reportCommand() *cobra.Command {
	options := report.Options{Memory: report.DefaultMemory}
	cmd := &cobra.Command{
		Use:   "report member|arm|venue|realism",
		Short: "Write reports as HTML, CSV, JSON and XLSX",
		Long: `Report writes the reports of a day or a range of days, and an index.html that links them.

  member   how each MPID did, and each firm that has several: volume, fees, positions,
           execution quality, quoting, rejects and protections
  arm      every ARM trigger: the fills behind it, what it pulled, the time out; day by day
  venue    all members side by side and tied out; volume, prices and spreads
  realism  a simulated day beside a real one; it has flags of its own`,
		Example: `  nacre report member
  nacre report member --firm FOXTROT --from 2026-03-02 --to 2026-03-31
  nacre report arm --mpid ALPA --out to-alpha`,
		ValidArgs: []string{string(report.Member), string(report.ARM), string(report.Venue)},
		Args:      needs("member, arm, venue or realism", 1),
		RunE: func(cmd *cobra.Command, args []string) error {
			options.Kinds = []report.Kind{report.Kind(args[0])}
			given := cmd.Flags().Changed
			switch {
			case !slices.Contains(cmd.ValidArgs, args[0]):
				return fmt.Errorf("there is no report %q: use member, arm, venue or realism", args[0])
			case options.Kinds[0] == report.Venue && (given("mpid") || given("firm")):
				return errors.New("the venue report covers everyone; leave out --mpid and --firm, or run `nacre report member`")
			case given("mpid") && given("firm"):
				return errors.New("give --mpid for one MPID or --firm for a whole firm, not both")
			case given("mpid") && options.MPID == "", given("firm") && options.Firm == "":
				return errors.New("the member's name is empty; give one, or leave out the flag to report on everyone")
			case given("date") && (given("from") || given("to")):
				return errors.New("give --date for one day or --from and --to for a range, not both")
			case given("to") && !given("from"):
				return errors.New("--to needs --from; for one day, give --date")
			case given("to") && options.To < options.From:
				return fmt.Errorf("--from %s is after --to %s", options.From, options.To)
			}
			var note strings.Builder
			defer func() { cmd.PrintErr(note.String()) }()
			pages, err := a.report(cmd.Context(), &options, func(streams []lake.Stream, latest market.Date) {
				if !given("date") && !given("from") {
					noteOtherDays(&note, asTyped(cmd, args), streams, latest)
				}
			})
			if err != nil {
				return err
			}
			var rows [][]tabular.Cell
			for _, p := range pages {
				rows = append(rows, tabular.Cells(p.Date, p.ToDate, p.Venue, cmp.Or(p.Firm, "all"), cmp.Or(p.MPID, "all"), p.Path))
			}
			defer cmd.PrintErrln("Index:", filepath.Join(options.Dir, "index.html"))
			return a.print(cmd, "date to_date venue firm mpid path", rows...)
		},
	}
	cmd.Flags().StringVar(&options.MPID, "mpid", "", "only this MPID")
	cmd.Flags().StringVar(&options.Firm, "firm", "", "only this firm: its roll-up and its MPIDs")
	cmd.Flags().Var((*dateFlag)(&options.From), "from", "first day of a range")
	cmd.Flags().Var((*dateFlag)(&options.To), "to", "last day of the range (default the latest in the lake)")
	cmd.Flags().StringVar(&options.Dir, "out", "", "write under `DIR` (default reports/ in the data directory)")
	cmd.Flags().Var((*memoryFlag)(&options.Memory), "memory", "memory to stay within, by spilling to the temporary folder")
	a.addDayFlags(cmd, "the latest in the lake")
	a.addFormatFlag(cmd)
	cmd.AddCommand(a.reportRealismCommand())
	return cmd
}

// report writes the reports, after showing the lake's days to a seen that is not nil.
func (a *app) report(ctx context.Context, options *report.Options, seen func([]lake.Stream, market.Date)) ([]report.Page, error) {
	snapshot, last, err := a.history(ctx)
	if err != nil {
		return nil, err
	}
	defer snapshot.Close()
	if len(snapshot.Streams) == 0 {
		return nil, a.emptyError()
	}
	if seen != nil {
		seen(snapshot.Streams, last)
	}
	options.From, options.To = cmp.Or(options.From, last), cmp.Or(options.To, max(last, options.From))
	if !slices.ContainsFunc(snapshot.Streams, func(s lake.Stream) bool { return options.From <= s.Date && s.Date <= options.To }) {
		period := fmt.Sprint(options.From, " to ", options.To)
		if options.From > last {
			period = fmt.Sprint(options.From, " or later")
		}
		return nil, a.nothingFor(period, snapshot.Streams)
	}
	options.Dir = cmp.Or(options.Dir, filepath.Join(a.data, "reports"))
	var done func()
	options.Progress, done = progress("Reporting")
	defer done()
	return report.Write(ctx, snapshot, *options)
}

// memoryFlag is a number of bytes.
type memoryFlag int64

var memorySize = regexp.MustCompile(`^(\d{1,7}(?:\.\d+)?) ?([mg])(?:i?b)?$`)

func (*memoryFlag) Type() string { return "SIZE" }

func (m *memoryFlag) Set(text string) error {
	parts := memorySize.FindStringSubmatch(strings.ToLower(text))
	if parts == nil {
		return errors.New("give a size such as 4GiB or 800MiB")
	}
	n, _ := strconv.ParseFloat(parts[1], 64) // it matched
	if *m = memoryFlag(n * map[string]float64{"m": 1 << 20, "g": 1 << 30}[parts[2]]); *m < 512<<20 {
		return errors.New("reports need at least 512MiB")
	}
	return nil
}

func (m *memoryFlag) String() string { return fmt.Sprintf("%gGiB", float64(*m)/(1<<30)) }
