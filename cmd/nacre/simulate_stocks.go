package main

import (
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/engine/sim"
	"github.com/nacre-markets/nacre/ingest/lobster"
	"github.com/nacre-markets/nacre/internal/tabular"
)

const stockColumns = "date venue #stocks #events #trades #shares"

func stockCells(date market.Date, day sim.Summary) []tabular.Cell {
	return tabular.Cells(date, market.PearlEquities, day.Series, day.Events, day.Trades, day.Contracts)
}

func (s *simulation) chooseVenue(cmd *cobra.Command, venue string) error {
	calibrated := cmd.Flags().Changed("calibrate")
	s.Equities = strings.EqualFold(venue, market.PearlEquities) || calibrated && !cmd.Flags().Changed("venue")
	switch {
	case !s.Equities && !strings.EqualFold(venue, market.PearlOptions):
		return fmt.Errorf("the simulator plays %s and %s, not %q", market.PearlOptions, market.PearlEquities, venue)
	case calibrated && (!s.Equities || s.Abuse || s.listings != ""):
		return fmt.Errorf("--calibrate plays one stock on %s, with no --abuse or --listings; to fit options to a chain, give --listings alone", market.PearlEquities)
	case s.Equities && s.Abuse:
		return errors.New("--abuse plays options with their stocks beside them; leave out --venue")
	}
	return nil
}

// calibrate fits the day's one stock to a LOBSTER file, if there is one, and shows the fit.
func (s *simulation) calibrate(cmd *cobra.Command, path string) (err error) {
	if !cmd.Flags().Changed("calibrate") {
		return nil
	}
	if path == "" {
		return errors.New("--calibrate needs the name of a LOBSTER message file")
	}
	var notes []string
	if s.Stock, notes, err = lobster.Calibrate(cmd.Context(), path); err != nil {
		return err
	}
	if !cmd.Flags().Changed("events") {
		s.Events = 0
	}
	cmd.PrintErrf("Fitted %s to %s:\n", s.Stock.Symbol, s.Stock.Source)
	for _, figure := range s.Stock.Figures() {
		cmd.PrintErrf("  %-15s %s\n", figure.Name, figure.Value)
	}
	for _, note := range notes {
		cmd.PrintErrln("note:", note)
	}
	return nil
}
