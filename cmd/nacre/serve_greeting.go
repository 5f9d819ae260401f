package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/nacre-markets/nacre/engine/live"
	"github.com/nacre-markets/nacre/internal/tabular"
)

// greet says what is being served, where, and what to try next.
func (a *app) greet(cmd *cobra.Command, s *serving, venue *live.Venue) {
	notes := venue.Notes()
	if s.Listings != nil {
		notes = slices.Concat(s.Listings.Notes, notes)
	}
	for _, note := range notes {
		if s.logFormat == "json" {
			s.Log.Info(note)
		} else {
			cmd.PrintErrln("note:", note)
		}
	}
	out, data := cmd.OutOrStdout(), ""
	if cmd.Flags().Changed("data") {
		data = fmt.Sprintf(" --data %q", a.data)
	}
	status, err := venue.Operate(cmd.Context(), live.Op{Action: "status"})
	if err != nil {
		return // it has stopped already, and says why
	}
	first := status.Rows[0]
	underlying, state, next := first[0], first[2], first[4]
	if next == "" {
		next = "does not open again; a later --date begins another day"
	}
	fmt.Fprintf(out, "Serving %s %s is %s, and %s.\n\n", status.Message, underlying, strings.ReplaceAll(state, "_", "-"), next)

	// One line for each firm and engine is enough to begin with.
	var rows [][]tabular.Cell
	seen := map[string]bool{}
	for _, p := range venue.Ports() {
		if key := fmt.Sprint(p.Engine, " ", p.Firm); !seen[key] {
			seen[key] = true
			rows = append(rows, tabular.Cells(p.Engine, p.Firm, p.Role, strings.Join(p.MPIDs, " "), p.Type, p.Addr, p.Username, p.ComputerID))
		}
	}
	a.format = "table"
	_ = a.print(cmd, "#engine firm role mpids type addr username computer_id", rows...) // a closed output is no reason to stop
	fmt.Fprintf(out, `
Log in over SesM with application protocol MEO2.2. In another terminal, try:
  nacre ops%[1]s status ports     # all %[2]d ports
  nacre ops%[1]s status series    # product ids
  nacre ops%[1]s halt %[3]s
  nacre query%[1]s "SELECT ts, symbol, price, qty FROM trades ORDER BY ts DESC LIMIT 5"
Ctrl-C stops the venue, and the same command resumes the day.
`, data, len(venue.Ports()), underlying)
}
