package main

import (
	"fmt"
	"os/user"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/nacre-markets/nacre/analytics/surveil"
	"github.com/nacre-markets/nacre/internal/tabular"
)

func (a *app) disposeCommand() *cobra.Command {
	var d surveil.Disposition
	var out string
	cmd := &cobra.Command{
		Use:   "dispose ID STATUS",
		Short: "Record a decision about an alert",
		Long: `Dispose records a status and a note, with who gave them and when. Earlier ones are kept.

  open        nobody has decided; use it to reopen an alert
  reviewing   someone is looking into it
  escalated   it was passed on for action
  dismissed   it needs no action`,
		Example: `  nacre surveil dispose 20260302-4be1a09c7d escalated --note "Third time this week"`,
		RunE: func(cmd *cobra.Command, args []string) error {
			if len(args) != 2 {
				return fmt.Errorf("dispose takes an alert's id and one of %s, as in:\n%s", strings.Join(surveil.Statuses(), ", "), cmd.Example)
			}
			if me, err := user.Current(); err == nil && !cmd.Flags().Changed("by") {
				d.By = me.Username
			}
			d.Alert, d.Status, d.At = args[0], args[1], time.Now()
			store := surveil.NewStore(a.data)
			alert, err := store.Dispose(cmd.Context(), d)
			if err != nil {
				return err
			}
			if err := store.RefreshPages(cmd.Context(), alert.Date, a.reportsDir(out)); err != nil {
				cmd.PrintErrln("note: the disposition is recorded, but the pages do not show it yet:", err)
			}
			return a.printHistory(cmd, alert)
		},
	}
	cmd.Flags().StringVar(&d.Note, "note", "", "the reason, in up to 4,000 characters")
	cmd.Flags().StringVar(&d.By, "by", "", "who decided (default your login name)")
	cmd.Flags().StringVar(&out, "out", "", "update the case pages under `DIR` (default reports/ in the data directory)")
	a.addFormatFlag(cmd)
	return cmd
}

func (a *app) historyCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "history ID",
		Short:   "Print every decision about an alert, even one that is no longer raised",
		Example: "  nacre surveil history 20260302-4be1a09c7d",
		Args:    needs("an alert's id", 1),
		RunE: func(cmd *cobra.Command, args []string) error {
			alert, raised, err := surveil.NewStore(a.data).Find(args[0])
			if err != nil {
				return err
			}
			if !raised {
				cmd.PrintErrf("note: %s is no longer raised; it said %q\n", alert.ID, alert.Explanation)
			}
			return a.printHistory(cmd, alert)
		},
	}
	a.addFormatFlag(cmd)
	return cmd
}

func (a *app) printHistory(cmd *cobra.Command, alert *surveil.Alert) error {
	var rows [][]tabular.Cell
	for _, d := range alert.History {
		if a.forReading() {
			d.Note = wrap(d.Note, 50)
		}
		rows = append(rows, tabular.Cells(d.Alert, d.Pattern, orNull(d.About.Firm), d.Status, d.By, d.At.Format(time.RFC3339), orNull(d.Note)))
	}
	return a.print(cmd, "id pattern firm status by at note", rows...)
}
