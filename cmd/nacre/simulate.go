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
	days     int
}

func (a *app) addSimulationFlags(cmd *cobra.Command, s *simulation) {
	cmd.Flags().Var(&a.date, "date", "trading day, as YYYY-MM-DD (default: one on which the listings are live, else the latest)")
	cmd.Flags().Uint64Var(&s.Seed, "seed", 1, "the same seed, date and inputs give the same day")
	cmd.Flags().Int64Var(&s.Events, "events", 2_000_000, "about how many events a day has")
	cmd.Flags().StringVar(&s.listings, "listings", "", "option chain or listings `FILE` to list and start from")
	cmd.Flags().BoolVar(&s.replace, "replace", false, "replace the day if the lake has it")
	s.days = 1
	a.addKafkaFlags(cmd, "send the day to the lake through this cluster")
}

func (a *app) simulateCommand() *cobra.Command {
	var s simulation
	var venue, regime, calibrate string
	cmd := &cobra.Command{
		Use:   "simulate",
		Short: "Run seeded trading days through the engine into the lake",
		Example: `  nacre simulate --date 2026-03-16 --seed 7
  nacre simulate --days 60
  nacre simulate --days 5 --regime earnings-gap --regime-day 4
  nacre simulate --abuse
  nacre simulate --venue pearl-equities
  nacre simulate --calibrate AMZN_2012-06-21_34200000_57600000_message_5.csv
  nacre simulate --listings quotedata.csv --events 5000000`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if err := s.chooseVenue(cmd, venue); err != nil {
				return err
			}
			if err := s.chooseRegime(regime); err != nil {
				return err
			}
			if err := s.calibrate(cmd, calibrate); err != nil {
				return err
			}
			columns, rows := "date venue #series #events #trades #contracts #arm_triggers", [][]tabular.Cell(nil)
			err := a.simulate(cmd, &s, func(day record.Played) {
				row := tabular.Cells(day.Date, market.PearlOptions, day.Series, day.Events, day.Trades, day.Contracts, day.ARMTriggers)
				if s.Equities {
					columns, row = stockColumns, stockCells(day.Date, day.Summary)
				}
				rows = append(rows, row)
			})
			if len(rows) == 0 {
				return err
			}
			if err != nil && len(rows) < s.days {
				cmd.PrintErrf("note: %d of %d days are in the lake; the same command, without --replace, goes on from there.\n", len(rows), s.days)
			}
			return cmp.Or(err, a.print(cmd, columns, rows...))
		},
	}
	a.addSimulationFlags(cmd, &s)
	cmd.Flags().BoolVar(&s.Abuse, "abuse", false, "add abusers and innocent look-alikes, and keep the truth for surveil --score")
	cmd.Flags().StringVar(&venue, "venue", market.PearlOptions, "venue to simulate: pearl-options or pearl-equities")
	cmd.Flags().StringVar(&calibrate, "calibrate", "", "LOBSTER message `FILE` whose stock to play on pearl-equities, as busy as the file unless --events is given")
	cmd.Flags().IntVar(&s.days, "days", 1, "consecutive trading days from --date, or else up to the latest; run it again to resume or extend them")
	cmd.Flags().StringVar(&regime, "regime", "", "calm, volatile, earnings-gap, flash-crash or expiry-day (default: an ordinary market)")
	cmd.Flags().IntVar(&s.RegimeDay, "regime-day", 1, "day of the run on which the earnings gap or flash crash comes")
	a.addFormatFlag(cmd)
	return cmd
}

func (s *simulation) chooseRegime(name string) (err error) {
	if s.Regime, err = sim.ParseRegime(name); err != nil {
		return err
	}
	switch {
	case s.RegimeDay == 1:
	case s.Regime != sim.EarningsGap && s.Regime != sim.FlashCrash:
		return fmt.Errorf("--regime-day goes with --regime %s or %s", sim.EarningsGap, sim.FlashCrash)
	case s.RegimeDay < 1 || s.RegimeDay > s.days:
		return fmt.Errorf("--regime-day is from 1 to --days, which is %d, not %d", s.days, s.RegimeDay)
	}
	return nil
}

// simulate plays the days that the flags ask for, and hands each to done once it is in the lake.
func (a *app) simulate(cmd *cobra.Command, s *simulation, done func(record.Played)) error {
	l, err := a.lake()
	if err != nil {
		return err
	}
	if s.Config, err = config.Load(a.config); err != nil {
		return err
	}
	var notes []string
	if path := cmp.Or(s.listings, s.Config.Listings); path != "" {
		if s.Listings, err = listings.Read(path); err != nil {
			return err
		}
		notes = s.Listings.Notes
	}
	run := record.Run{
		Days: s.days, Resume: cmd.Flags().Changed("days"),
		Replace: func(input string) bool { return s.replace || s.Label != "" && strings.HasPrefix(input, s.Label) },
	}
	if s.Date = market.Date(a.date); s.Date == 0 && run.Resume {
		if s.Date, err = record.Began(cmd.Context(), l, s.Day); err != nil {
			return err
		}
	}
	s.Date = cmp.Or(s.Date, s.defaultDate())
	if run.First = s.Day; cmd.Flags().Changed("kafka") {
		run.Via = &kafka.Options{Cluster: a.cluster, Monitor: quietMonitor(cmd)}
	}

	clearBar, n := func() {}, 0
	run.Starting = func(date market.Date) (update func(float64)) {
		update, clearBar = progress("Simulating " + date.String())
		return update
	}
	err = run.Play(cmd.Context(), l, func(day record.Played) {
		clearBar()
		if n++; n == 1 {
			// Later days would say the same with other counts.
			for _, note := range append(notes, day.Notes...) {
				cmd.PrintErrln("note:", note)
			}
		}
		if day.Kept {
			cmd.PrintErrf("day %d of %d, %s: already in the lake\n", n, s.days, day.Date)
		} else if s.days > 1 {
			cmd.PrintErrf("day %d of %d, %s: %d events\n", n, s.days, day.Date, day.Events)
		}
		done(day)
	})
	clearBar()
	switch {
	case errors.Is(err, record.ErrExists) && run.Resume:
		return fmt.Errorf("%w, and is not of this run; to resume a run give the flags and inputs that it began with, or else give --replace, or another --date or --data", err)
	case errors.Is(err, record.ErrExists):
		return fmt.Errorf("%w; give --replace to replace it, or another --date or --data", err)
	}
	return err
}

// defaultDate starts a chain on its own day, and otherwise ends the run on the latest trading day.
func (s *simulation) defaultDate() market.Date {
	if s.Listings != nil {
		return sim.LiveDate(s.Listings, today())
	}
	return today().LastTradingDay().AddTradingDays(1 - max(1, min(s.days, record.DaysMax)))
}
