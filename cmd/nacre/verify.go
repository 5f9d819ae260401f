package main

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/nacre-markets/nacre/analytics/verify"
	"github.com/nacre-markets/nacre/drop/columnar"
	"github.com/nacre-markets/nacre/internal/tabular"
)

func (a *app) verifyCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "verify",
		Short: "Check checksums, gaps, quantities, and the journal against the lake",
		Long: `Verify reads everything stored and prints each table's rows and digest. Two
lakes that hold the same rows have the same digests. It fails if anything is wrong.`,
		Example: "  nacre verify\n  nacre verify --date 2026-03-16 --format json",
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			snapshot, err := a.snapshot(cmd.Context(), false)
			if err != nil {
				return err
			}
			defer snapshot.Close()
			update, done := progress("Verifying")
			result, err := verify.Run(cmd.Context(), snapshot, update)
			if done(); err != nil {
				return err
			}
			if len(result.Problems) > 0 {
				return fmt.Errorf("%s is not sound. Restore it from a backup, or record the day again with --replace.\n  %s",
					a.data, strings.Join(result.Problems, "\n  "))
			}
			if len(snapshot.Streams) == 0 {
				return a.emptyError()
			}
			var rows [][]tabular.Cell
			for i, table := range columnar.Tables() {
				rows = append(rows, tabular.Cells(table.Name, result.Digests[i].Rows, fmt.Sprintf("%016x", result.Digests[i].Sum)))
			}
			return a.print(cmd, "table #rows digest", rows...)
		},
	}
	a.addDayFlags(cmd, "all")
	a.addFormatFlag(cmd)
	return cmd
}
