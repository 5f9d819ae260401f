package main

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/nacre-markets/nacre/drop/kafka"
	"github.com/nacre-markets/nacre/engine/config"
	"github.com/nacre-markets/nacre/engine/listings"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/engine/sim"
	"github.com/nacre-markets/nacre/ingest/record"
	"github.com/nacre-markets/nacre/internal/tabular"
)

// simulation holds the flags that simulate and demo share.
type simulation struct {
	sim.Day
	listings string
	replace  bool
}

func (a *app) addSimulationFlags(cmd *cobra.Command, s *simulation) {
	cmd.Flags().Var(&a.date, "date", "trading day, as YYYY-MM-DD (default: one on which the listings are live, else the latest)")
	cmd.Flags().Uint64Var(&s.Seed, "seed", 1, "the same seed, date and inputs give the same day")
	cmd.Flags().Int64Var(&s.Events, "events", 2_000_000, "about how many events the day has")
	cmd.Flags().StringVar(&s.listings, "listings", "", "option chain or listings `FILE` to list and start from")
	cmd.Flags().BoolVar(&s.replace, "replace", false, "replace the day if the lake has it")
	a.addKafkaFlags(cmd, "send the day to the lake through this cluster")
}

func (a *app) simulateCommand() *cobra.Command {
	var s simulation
	var venue string
	cmd := &cobra.Command{
		Use:   "simulate",
		Short: "Run a seeded trading day through the engine into the lake",
		Example: `  nacre simulate --date 2026-03-16 --seed 7
  nacre simulate --abuse
  nacre simulate --venue pearl-equities
  nacre simulate --listings quotedata.csv --events 5000000`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if err := s.chooseVenue(cmd, venue); err != nil {
				return err
			}
			summary, err := a.simulate(cmd, &s)
			if err != nil {
				return err
			}
			if s.Equities {
				return a.print(cmd, stockColumns, stockCells(s.Date, summary))
			}
			return a.print(cmd, "date venue #series #events #trades #contracts #arm_triggers",
				tabular.Cells(s.Date, market.PearlOptions, summary.Series, summary.Events, summary.Trades, summary.Contracts, summary.ARMTriggers))
		},
	}
	a.addSimulationFlags(cmd, &s)
	cmd.Flags().BoolVar(&s.Abuse, "abuse", false, "add abusers and innocent look-alikes, and keep the truth for surveil --score")
	cmd.Flags().StringVar(&venue, "venue", market.PearlOptions, "venue to simulate: pearl-options or pearl-equities")
	a.addFormatFlag(cmd)
	return cmd
}

func (a *app) simulate(cmd *cobra.Command, s *simulation) (summary sim.Summary, err error) {
	l, err := a.lake()
	if err != nil {
		return summary, err
	}
	if s.Config, err = config.Load(a.config); err != nil {
		return summary, err
	}
	var notes []string
	s.Date = today().LastTradingDay()
	if path := cmp.Or(s.listings, s.Config.Listings); path != "" {
		if s.Listings, err = listings.Read(path); err != nil {
			return summary, err
		}
		s.Date, notes = sim.LiveDate(s.Listings, today()), s.Listings.Notes
	}
	s.Date = cmp.Or(market.Date(a.date), s.Date)

	update, done := progress("Simulating " + s.Date.String())
	s.Progress = update
	replace := func(input string) bool { return s.replace || s.Label != "" && strings.HasPrefix(input, s.Label) }
	if cmd.Flags().Changed("kafka") {
		summary, err = record.SimulateThroughKafka(cmd.Context(), l, s.Day, replace, kafka.Options{Cluster: a.cluster, Monitor: quietMonitor(cmd)})
	} else {
		summary, err = record.Simulate(cmd.Context(), l, s.Day, replace)
	}
	done()
	if errors.Is(err, record.ErrExists) {
		return summary, fmt.Errorf("%w; give --replace to replace it, or another --date or --data", err)
	}
	for _, note := range append(notes, summary.Notes...) {
		cmd.PrintErrln("note:", note)
	}
	return summary, err
}
