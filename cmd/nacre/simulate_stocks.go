package main

import (
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/engine/sim"
	"github.com/nacre-markets/nacre/internal/tabular"
)

const stockColumns = "date venue #stocks #events #trades #shares"

func stockCells(date market.Date, day sim.Summary) []tabular.Cell {
	return tabular.Cells(date, market.PearlEquities, day.Series, day.Events, day.Trades, day.Contracts)
}

func (s *simulation) chooseVenue(_ *cobra.Command, venue string) error {
	s.Equities = strings.EqualFold(venue, market.PearlEquities)
	switch {
	case !s.Equities && !strings.EqualFold(venue, market.PearlOptions):
		return fmt.Errorf("the simulator plays %s and %s, not %q", market.PearlOptions, market.PearlEquities, venue)
	case s.Equities && s.Abuse:
		return errors.New("--abuse plays options with their stocks beside them; leave out --venue")
	}
	return nil
}
