package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/nacre-markets/nacre/analytics/surveil"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/ingest/lake"
)

// surveillance holds the flags of surveil.
type surveillance struct {
	patternFlags
	from, to                dateFlag
	firm, mpid, out         string
	statuses                []string
	minScore                int
	memory                  memoryFlag
	score, mistakes, dryRun bool
}

func (a *app) surveilCommand() *cobra.Command {
	s := &surveillance{memory: surveil.DefaultMemory}
	cmd := &cobra.Command{
		Use:   "surveil",
		Short: "Look for market abuse, and print ranked alerts",
		Long: `Surveil runs the surveillance patterns over a day or a range of days. It prints the alerts,
highest score first, stores them, and writes a case page for each. An alert keeps its id
and its disposition from run to run. The table gives New York times; csv and json give
UTC, and every column, with the ids of the events behind each alert.`,
		Example: `  nacre surveil
  nacre surveil --from 2026-03-02 --min-score 70 --status open
  nacre surveil --pattern spoofing --set spoofing.merge_within_s=60 --dry-run
  nacre surveil dispose 20260302-4be1a09c7d dismissed --note "Hedging a customer's order"
  nacre simulate --abuse && nacre surveil --score`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if err := s.check(cmd.Flags().Changed); err != nil {
				return err
			}
			return a.surveil(cmd, s)
		},
	}
	s.add(cmd)
	flags := cmd.Flags()
	flags.Var(&a.date, "date", "trading day, as YYYY-MM-DD (default the latest in the lake)")
	flags.Var(&s.from, "from", "first day of a range")
	flags.Var(&s.to, "to", "last day of the range (default the latest in the lake)")
	flags.StringVar(&s.mpid, "mpid", "", "only alerts that involve this MPID")
	flags.StringVar(&s.firm, "firm", "", "only alerts that involve this firm")
	flags.IntVar(&s.minScore, "min-score", 0, "only alerts that score at least this, of 100")
	flags.StringSliceVar(&s.statuses, "status", nil, "only alerts with a `STATUS` of "+strings.Join(surveil.Statuses(), ", "))
	flags.StringVar(&s.out, "out", "", "write the case pages under `DIR` (default reports/ in the data directory)")
	flags.BoolVar(&s.dryRun, "dry-run", false, "print the alerts, but store nothing and write no pages")
	flags.BoolVar(&s.score, "score", false, "print precision and recall against what simulate --abuse planted; stores nothing")
	flags.BoolVar(&s.mistakes, "mistakes", false, "as --score, but list the missed episodes and the false alerts")
	flags.Var(&s.memory, "memory", "memory to stay within, by spilling to the temporary folder")
	a.addFormatFlag(cmd)
	cmd.AddCommand(a.patternsCommand(), a.disposeCommand(), a.historyCommand())
	return cmd
}

func (s *surveillance) check(given func(flag string) bool) error {
	s.score = s.score || s.mistakes
	switch {
	case given("date") && (given("from") || given("to")):
		return errors.New("give --date for one day or --from and --to for a range, not both")
	case given("to") && !given("from"):
		return errors.New("--to needs --from; for one day, give --date")
	case given("to") && s.to < s.from:
		return fmt.Errorf("--from %s is after --to %s", &s.from, &s.to)
	case given("mpid") && s.mpid == "", given("firm") && s.firm == "":
		return errors.New("the member's name is empty; give one, or leave out the flag to see everyone")
	case s.minScore < 0 || s.minScore > 100:
		return fmt.Errorf("--min-score is %d; give 0 to 100", s.minScore)
	case s.score && (given("mpid") || given("firm") || given("status")):
		return errors.New("--score covers every alert; leave out --mpid, --firm and --status")
	case given("out") && (s.score || s.dryRun):
		return errors.New("--score and --dry-run write no pages; leave out --out")
	}
	for _, status := range s.statuses {
		if !slices.Contains(surveil.Statuses(), status) {
			return fmt.Errorf("there is no status %q: use %s", status, strings.Join(surveil.Statuses(), ", "))
		}
	}
	return nil
}

func (s *surveillance) hides(a *surveil.Alert) bool {
	return a.Score < s.minScore || !a.Involves(s.firm, s.mpid) || len(s.statuses) > 0 && !slices.Contains(s.statuses, a.Latest().Status)
}

// noteStrangers keeps a mistyped name from reading as a clean record.
func (s *surveillance) noteStrangers(cmd *cobra.Command, day *surveil.Day) {
	if s.mpid != "" && !slices.ContainsFunc(day.Members, func(m market.Member) bool { return strings.EqualFold(m.MPID, s.mpid) }) {
		cmd.PrintErrf("note: %s has no MPID %q\n", day.Date, s.mpid)
	}
	if s.firm != "" && !slices.ContainsFunc(day.Members, func(m market.Member) bool { return strings.EqualFold(m.Firm, s.firm) }) {
		cmd.PrintErrf("note: %s has no firm %q\n", day.Date, s.firm)
	}
}

func (a *app) surveil(cmd *cobra.Command, s *surveillance) error {
	patterns, broken, err := a.patterns(&s.patternFlags)
	if err != nil {
		return err
	}
	snapshot, last, err := a.history(cmd.Context())
	if err != nil {
		return err
	}
	defer snapshot.Close()
	dates, err := a.datesToSurveil(snapshot, last, s)
	if err != nil {
		return err
	}
	var alerts []*surveil.Alert
	var card surveil.Scorecard
	skipped := skips{dates: map[surveil.Skip][]string{}}
	options := surveil.Options{Patterns: patterns, Broken: broken, Memory: int64(s.memory)}
	for _, date := range dates {
		day, err := a.surveilDay(cmd.Context(), date, options, s)
		if err != nil {
			return err
		}
		if len(s.names) > 0 {
			day.Unchecked = nil // the user left those patterns out
		}
		skipped.add(day)
		noteGaps(cmd, day)
		s.noteStrangers(cmd, day)
		day.Alerts = slices.DeleteFunc(day.Alerts, s.hides)
		if broken = append(broken, day.Failed...); !s.score {
			alerts = append(alerts, day.Alerts...)
		} else if err := card.Add(a.data, day); err != nil {
			return err
		}
	}
	skipped.note(cmd)
	switch surveil.Rank(alerts); {
	case s.mistakes:
		err = a.printMistakes(cmd, card.Mistakes)
	case s.score:
		err = a.printScores(cmd, card.Scores)
	default:
		if err = a.printAlerts(cmd, alerts); !s.dryRun {
			cmd.PrintErrln("Cases:", surveil.QueuePage(a.reportsDir(s.out), dates[len(dates)-1].Streams[0].Date))
		}
	}
	return cmp.Or(brokenPatterns(broken), err)
}

func (a *app) datesToSurveil(snapshot *lake.Snapshot, last market.Date, s *surveillance) ([]*lake.Snapshot, error) {
	if len(snapshot.Streams) == 0 {
		return nil, a.emptyError()
	}
	from := cmp.Or(market.Date(s.from), last)
	to := cmp.Or(market.Date(s.to), max(last, from))
	dates := slices.DeleteFunc(surveil.Dates(snapshot), func(d *lake.Snapshot) bool { return d.Streams[0].Date < from || d.Streams[0].Date > to })
	if len(dates) == 0 {
		return nil, a.nothingFor(fmt.Sprint(from, " to ", to), snapshot.Streams)
	}
	for _, date := range dates {
		if err := surveil.CheckTruth(a.data, date.Streams[0].Date); s.score && err != nil {
			return nil, err
		}
	}
	return dates, nil
}

// surveilDay runs the patterns on one date and, unless this is only a trial, keeps what they find.
func (a *app) surveilDay(ctx context.Context, date *lake.Snapshot, options surveil.Options, s *surveillance) (*surveil.Day, error) {
	update, done := progress("Surveilling " + date.Streams[0].Date.String())
	defer done()
	options.Progress = update
	day, err := surveil.Run(ctx, date, options)
	if err != nil || s.score {
		return day, err
	}
	store := surveil.NewStore(a.data)
	if s.dryRun {
		return day, store.Recall(day)
	}
	if err := store.Save(ctx, day); err != nil {
		return nil, fmt.Errorf("the alerts cannot be stored (--dry-run only prints them): %w", err)
	}
	// A day has only so many pages, so the alerts that were asked for come first.
	asked := slices.DeleteFunc(slices.Clone(day.Alerts), s.hides)
	day.Alerts = slices.Concat(asked, slices.DeleteFunc(day.Alerts, func(a *surveil.Alert) bool { return !s.hides(a) }))
	if err := store.WritePages(ctx, date, day, a.reportsDir(s.out), int64(s.memory)); err != nil {
		return nil, fmt.Errorf("the alerts are stored, but their pages cannot be written (--out names another folder): %w", err)
	}
	return day, nil
}

func (a *app) reportsDir(out string) string { return cmp.Or(out, filepath.Join(a.data, "reports")) }
