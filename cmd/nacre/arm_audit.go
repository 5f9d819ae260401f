package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/nacre-markets/nacre/analytics/arm"
)

func (a *app) armAuditCommand() *cobra.Command {
	var filter arm.Filter
	cmd := &cobra.Command{
		Use:   "audit",
		Short: "Recompute a day's ARM triggers and print any difference",
		Long: `Audit works out in SQL, from fills, orders and settings, when ARM should have
tripped. It prints each difference from the record, and fails if there is one.

  missed        the limit was reached, and no trigger is recorded
  unwarranted   a trigger is recorded, and the limit was not reached
  misstated     the trigger was due, but its level, limit or period is wrong

On an imported capture it says what it had to assume, and counts as a difference
only what the missing data could not account for.`,
		Example: "  nacre arm audit\n  nacre arm audit --date 2026-03-16 --mpid ALPA --format csv",
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			return a.analyzeARM(cmd, filter, func(analysis *arm.Analysis) error {
				audit, err := analysis.Audit(cmd.Context())
				if err != nil {
					return err
				}
				if err := a.printUnlessEmpty(cmd, audit.Differences); err != nil {
					return err
				}
				if audit.FillsWithoutOrder > 0 {
					cmd.PrintErrln("note: fills left out because their orders are not in the data:", audit.FillsWithoutOrder)
				}
				if err := printAssumptions(cmd, analysis); err != nil {
					return err
				}
				counts := fmt.Sprintf("fills counted %d, triggers recomputed %d, recorded %d", audit.Fills, audit.Recomputed, audit.Recorded)
				if audit.Bounded+audit.Undecided > 0 {
					counts += fmt.Sprintf(", consistent with the assumptions %d, undecided for lack of data %d", audit.Bounded, audit.Undecided)
				}
				switch n := len(audit.Differences.Rows); {
				case n > 0:
					return fmt.Errorf("the audit disagrees with the record: differences %d, %s; `nacre verify` checks the lake against the journal", n, counts)
				case audit.Fills+audit.Recorded == 0:
					cmd.PrintErrln("Nothing to audit: no fill here counts toward ARM, and no trigger is recorded.")
				default:
					cmd.PrintErrf("No differences: %s.\n", counts)
				}
				return nil
			})
		},
	}
	a.addARMFlags(cmd, &filter)
	return cmd
}
