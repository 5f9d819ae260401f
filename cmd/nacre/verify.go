package main

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/nacre-markets/nacre/analytics/verify"
	"github.com/nacre-markets/nacre/drop/columnar"
	"github.com/nacre-markets/nacre/ingest/kafka"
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
			result, err := verify.Run(cmd.Context(), snapshot, a.covers, update)
			if done(); err != nil {
				return err
			}
			for _, gap := range kafka.Gaps(snapshot.Lake()) {
				if a.covers(gap.Stream) {
					result.Problems = append(result.Problems, gap.String())
				}
			}
			if len(result.Problems) > 0 {
				return fmt.Errorf("%s is not sound:\n  %s\nWhat is damaged can be restored from a backup, or recorded again with --replace",
					a.data, strings.Join(result.Problems, "\n  "))
			}
			if len(snapshot.Streams) == 0 {
				return a.emptyError()
			}
			var rows [][]tabular.Cell
			for _, table := range columnar.Tables() {
				rows = append(rows, tabular.Cells(table.Name, result.Digests[table.Name].Rows, fmt.Sprintf("%016x", result.Digests[table.Name].Sum)))
			}
			return a.print(cmd, "table #rows digest", rows...)
		},
	}
	a.addDayFlags(cmd, "all")
	a.addFormatFlag(cmd)
	return cmd
}
