package main

import (
	"fmt"
	"path/filepath"

	"github.com/spf13/cobra"
	"golang.org/x/text/language"
	"golang.org/x/text/message"

	"github.com/nacre-markets/nacre/analytics/report"
	"github.com/nacre-markets/nacre/engine/market"
)

func (a *app) demoCommand() *cobra.Command {
	var s simulation
	s.Label = "demo:" // a demo replaces an earlier demo, and nothing else
	cmd := &cobra.Command{
		Use:     "demo",
		Short:   "Simulate a day, build every report and say where to look",
		Example: "  nacre demo\n  nacre demo --seed 7 --data /tmp/try",
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			summary, err := a.simulate(cmd, &s)
			if err != nil {
				return err
			}
			a.date, a.venue = dateFlag(s.Date), market.PearlOptions
			options := report.Options{Kinds: []report.Kind{report.Member, report.ARM, report.Venue}}
			pages, err := a.report(cmd.Context(), &options)
			if err != nil {
				return err
			}
			out, printf := cmd.OutOrStdout(), message.NewPrinter(language.English).Fprintf
			_, _ = printf(out, "Simulated Pearl Options on %s: %d events, %d trades for %d contracts, %d ARM triggers.\n\n",
				s.Date.String(), summary.Events, summary.Trades, summary.Contracts, summary.ARMTriggers)
			a.format = "table"
			if err := a.query(cmd, "venue/highlights", ""); err != nil {
				return err
			}
			data := ""
			if cmd.Flags().Changed("data") {
				data = fmt.Sprintf(" --data %q", a.data)
			}
			_, err = fmt.Fprintf(out, "\nWrote %d reports. Open %s\nOr ask the lake: nacre query%s \"SELECT ts, mpid, underlying, level, seconds_out FROM arm_triggers LIMIT 5\"\n",
				len(pages), filepath.Join(options.Dir, s.Date.String(), market.PearlOptions, "index.html"), data)
			return err
		},
	}
	a.addSimulationFlags(cmd, &s)
	return cmd
}
