package main

import (
	"strings"

	"github.com/spf13/cobra"

	"github.com/nacre-markets/nacre/analytics/arm"
	"github.com/nacre-markets/nacre/internal/tabular"
)

func (a *app) armCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "arm",
		Short: "Explain, audit and tune the Aggregate Risk Manager",
		Long: `ARM pulls a member's orders from a class once its fills within a counting
period reach a set percentage of the size that it quoted.`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error { return cmd.Help() },
	}
	cmd.AddCommand(a.armExplainCommand(), a.armAuditCommand(), a.armWhatIfCommand())
	return cmd
}

func (a *app) addARMFlags(cmd *cobra.Command, filter *arm.Filter) {
	cmd.Flags().StringVar(&filter.MPID, "mpid", "", "only this member")
	cmd.Flags().StringVar(&filter.Underlying, "underlying", "", "only this class")
	a.addDayFlags(cmd, "the latest in the lake")
	a.addFormatFlag(cmd)
}

// analyzeARM lends use the analysis of the chosen day.
func (a *app) analyzeARM(cmd *cobra.Command, filter arm.Filter, use func(*arm.Analysis) error) error {
	snapshot, err := a.snapshot(cmd.Context(), true)
	if err != nil {
		return err
	}
	defer snapshot.Close()
	if len(snapshot.Streams) == 0 {
		return a.emptyError()
	}
	analysis, err := arm.Open(cmd.Context(), snapshot, filter)
	if err != nil {
		return err
	}
	defer analysis.Close()
	return use(analysis)
}

func printAssumptions(cmd *cobra.Command, analysis *arm.Analysis) error {
	assumptions, err := analysis.Assumptions(cmd.Context())
	for _, sentence := range assumptions {
		cmd.PrintErrln("note:", sentence)
	}
	return err
}

// printUnlessEmpty spares a reader a table with no rows. CSV and JSON are always written.
func (a *app) printUnlessEmpty(cmd *cobra.Command, t *tabular.Table) error {
	if len(t.Rows) == 0 && strings.EqualFold(a.format, "table") {
		return nil
	}
	w, err := tabular.NewWriter(cmd.OutOrStdout(), a.format)
	if err != nil {
		return err
	}
	return t.WriteAll(w)
}
