package main

import (
	"errors"
	"strings"

	"github.com/spf13/cobra"

	"github.com/nacre-markets/nacre/analytics/arm"
)

func (a *app) armExplainCommand() *cobra.Command {
	var filter arm.Filter
	var list string
	cmd := &cobra.Command{
		Use:   "explain [ID]",
		Short: "List ARM triggers, or tell why one tripped",
		Long: `Explain lists a day's ARM triggers. Given the id of one, it shows the engagement
fill by fill, who swept, what was pulled, the time out and what the stock did.
For one trigger, --format csv gives its fills and --format json everything.

With --mpid, no other member is named. Tables show New York time; CSV and JSON
have every column, in UTC.`,
		Example: `  nacre arm explain --mpid ALPA --underlying ACME
  nacre arm explain 1-23663
  nacre arm explain --list near-misses`,
		Args: cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if len(args) > 0 && cmd.Flags().Changed("list") {
				return errors.New("give a trigger's id or --list, not both")
			}
			return a.analyzeARM(cmd, filter, func(analysis *arm.Analysis) error {
				if len(args) > 0 {
					return analysis.Explain(cmd.Context(), args[0], a.format, cmd.OutOrStdout())
				}
				toRead := strings.EqualFold(a.format, "table")
				rows, err := analysis.List(cmd.Context(), arm.Topic(list), toRead)
				if err != nil {
					return err
				}
				if len(rows.Rows) == 0 {
					cmd.PrintErrf("Nothing to list under %s.\n", list)
				} else if toRead && arm.Topic(list) == arm.Triggers {
					defer cmd.PrintErrln("Add an id to this command to explain that trigger.")
				}
				return errors.Join(a.printUnlessEmpty(cmd, rows), printAssumptions(cmd, analysis))
			})
		},
	}
	cmd.Flags().StringVar(&list, "list", string(arm.Triggers), "`WHAT` to list: triggers, near-misses, cascades or headroom (to ARM²)")
	a.addARMFlags(cmd, &filter)
	return cmd
}
