package main

import (
	"fmt"
	"path/filepath"

	"github.com/spf13/cobra"
	"golang.org/x/text/language"
	"golang.org/x/text/message"

	"github.com/nacre-markets/nacre/analytics/report"
	"github.com/nacre-markets/nacre/analytics/surveil"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/engine/sim"
	"github.com/nacre-markets/nacre/ingest/record"
)

func (a *app) demoCommand() *cobra.Command {
	var s simulation
	s.Label = "demo:" // a demo replaces an earlier demo, and nothing else
	s.WithStocks = true
	cmd := &cobra.Command{
		Use:     "demo",
		Short:   "Simulate a day of options and stocks with abuse planted in it, build every report and alert, and say where to look",
		Example: "  nacre demo\n  nacre demo --seed 7 --data /tmp/try",
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			var summary sim.Summary
			if err := a.simulate(cmd, &s, func(day record.Played) { summary = day.Summary }); err != nil {
				return err
			}
			a.date = dateFlag(s.Date)
			alerts, err := a.demoAlerts(cmd) // before the reports, whose index then links to them
			if err != nil {
				return err
			}
			options := report.Options{Kinds: []report.Kind{report.Member, report.ARM, report.Venue}}
			pages, err := a.report(cmd.Context(), &options, nil)
			if err != nil {
				return err
			}
			out, printf := cmd.OutOrStdout(), message.NewPrinter(language.English).Fprintf
			_, _ = printf(out, "Simulated Pearl Options on %s: %d trades for %d contracts, %d ARM triggers.\n\n",
				s.Date.String(), summary.Trades, summary.Contracts, summary.ARMTriggers)
			a.venue, a.format = market.PearlOptions, "table"
			if err := a.query(cmd, "venue/highlights", ""); err != nil {
				return err
			}
			_, _ = printf(out, "\nPearl Equities traded the same underlyings: %d trades for %d shares. The two venues had %d events.\n",
				summary.StockTrades, summary.Shares, summary.Events)
			planted := "No abuse was planted."
			if s.Abuse {
				planted = "Abuse was planted on purpose, on both; `nacre surveil --score` marks the alerts against it."
			}
			_, _ = printf(out, "%s\nAlerts raised: %d, all in %s\n\n", planted, len(alerts), surveil.QueuePage(options.Dir, s.Date))
			if top := topAlerts(alerts); len(top) > 0 {
				if err := a.printAlerts(cmd, top); err != nil {
					return err
				}
			}
			data := ""
			if cmd.Flags().Changed("data") {
				data = fmt.Sprintf(" --data %q", a.data)
			}
			_, err = fmt.Fprintf(out, "\nWrote %d reports. Open %s\nOr ask the lake: nacre query%s \"SELECT ts, mpid, underlying, level, seconds_out FROM arm_triggers LIMIT 5\"\n",
				len(pages), filepath.Join(options.Dir, "index.html"), data)
			return err
		},
	}
	a.addSimulationFlags(cmd, &s)
	cmd.Flags().BoolVar(&s.Abuse, "abuse", true, "add abusers and innocent look-alikes; --abuse=false gives an honest day")
	return cmd
}

func (a *app) demoAlerts(cmd *cobra.Command) ([]*surveil.Alert, error) {
	s := &surveillance{memory: surveil.DefaultMemory}
	patterns, broken, err := a.patterns(&s.patternFlags)
	if err != nil {
		return nil, err
	}
	snapshot, last, err := a.history(cmd.Context())
	if err != nil {
		return nil, err
	}
	defer snapshot.Close()
	dates, err := a.datesToSurveil(snapshot, last, s)
	if err != nil {
		return nil, err
	}
	day, err := a.surveilDay(cmd.Context(), dates[0], surveil.Options{Patterns: patterns, Broken: broken}, s)
	if err != nil {
		return nil, err
	}
	return day.Alerts, brokenPatterns(append(broken, day.Failed...))
}

// topAlerts returns the highest alert of each of the first three patterns.
func topAlerts(ranked []*surveil.Alert) (top []*surveil.Alert) {
	shown := map[string]bool{}
	for _, alert := range ranked {
		if !shown[alert.Pattern] && len(top) < 3 {
			shown[alert.Pattern], top = true, append(top, alert)
		}
	}
	return top
}
