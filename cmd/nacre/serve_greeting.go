package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/nacre-markets/nacre/engine/live"
	"github.com/nacre-markets/nacre/engine/market"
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

	a.format = "table"
	_ = a.print(cmd, "venue protocol firm role mpids addr login", firstPorts(venue.Ports())...) // a closed output is no reason to stop
	fmt.Fprintf(out, "\n%s", howToConnect(venue))
	fmt.Fprintf(out, `
In another terminal, try:
  nacre ops%[1]s status ports     # all %[2]d ports; also feeds, and series for product ids
  nacre ops%[1]s halt %[3]s
  nacre query%[1]s "SELECT ts, symbol, price, qty FROM trades ORDER BY ts DESC LIMIT 5"
Ctrl-C stops the venue, and the same command resumes the day.
`, data, len(venue.Ports()), underlying)
}

// firstPorts are enough to begin with: of each order entry protocol, a port for
// each role, and of each drop copy, the one that sees the most.
func firstPorts(ports []live.Port) (rows [][]tabular.Cell) {
	var shown []live.Port
	for _, p := range ports {
		isDrop := p.Protocol == market.FXD || p.Protocol == market.CTD
		i := slices.IndexFunc(shown, func(other live.Port) bool {
			return other.Venue == p.Venue && other.Protocol == p.Protocol && (isDrop || other.Role == p.Role)
		})
		switch {
		case p.Backup || p.Type == market.PortMassCancel || p.Type == market.PortPurge:
		case i < 0:
			shown = append(shown, p)
		case isDrop && len(p.MPIDs) > len(shown[i].MPIDs):
			shown[i] = p
		}
	}
	for _, p := range shown {
		role, mpids := p.Role.String(), strings.Join(p.MPIDs, " ")
		if len(p.ClearingNumbers)+len(p.CMTAs) > 0 {
			role = "clearing"
		}
		if len(p.MPIDs) > 3 {
			mpids = fmt.Sprintf("%s and %d more", p.MPIDs[0], len(p.MPIDs)-1)
		}
		login := fmt.Sprintf("%s %s %s", p.Username, p.ComputerID, p.AppProtocol)
		if p.SenderCompID != "" {
			login = fmt.Sprintf("49=%s 56=%s 57=%s", p.SenderCompID, p.TargetCompID, p.TargetSubID)
		}
		rows = append(rows, tabular.Cells(p.Venue, p.Protocol, p.Firm, role, mpids, p.Addr, login))
	}
	return rows
}

func howToConnect(venue *live.Venue) string {
	text := "The options' MEO and CTD log in over SesM (username, computer ID, protocol), and these reach engine 1.\n"
	for _, f := range venue.Feeds() {
		if f.Engine == 1 && f.Venue == market.PearlOptions {
			text += fmt.Sprintf("Its %s feed goes to UDP %s and %s, with recovery at %s.\n", f.Name, f.A, f.B, f.Recovery)
		}
	}
	for _, p := range venue.Ports() {
		if p.Engines > 0 {
			return text + fmt.Sprintf("The equities' MEO logs in over ESesM, to all %d engines. Give `ops` --venue %s.\n", p.Engines, p.Venue)
		}
	}
	return text
}
