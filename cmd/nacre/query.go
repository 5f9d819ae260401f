package main

import (
	"context"
	"fmt"
	"io"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/nacre-markets/nacre/analytics"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/ingest/lake"
	"github.com/nacre-markets/nacre/internal/disk"
	"github.com/nacre-markets/nacre/internal/tabular"
	"github.com/nacre-markets/nacre/queries"
)

func (a *app) queryCommand() *cobra.Command {
	var list bool
	var out string
	cmd := &cobra.Command{
		Use:   "query SQL|NAME",
		Short: "Run SQL or a named query over the lake",
		Long: `Query runs one DuckDB SELECT over the lake's views, which "SHOW TABLES" lists.
SQL sees every day and a named query the latest, unless --date picks one.`,
		Example: `  nacre query "SELECT underlying, sum(qty) FROM trades GROUP BY ALL"
  nacre query --list
  nacre query member/summary --format csv
  nacre query "FROM fills" --format parquet --out fills.parquet`,
		RunE: func(cmd *cobra.Command, args []string) error {
			if list {
				var rows [][]tabular.Cell
				for _, q := range queries.All() {
					rows = append(rows, tabular.Cells(q.Name, q.Summary))
				}
				return a.print(cmd, "name description", rows...)
			}
			if err := needs("one query, in quotes", 1)(cmd, args); err != nil {
				return err
			}
			if named := strings.ToLower(strings.TrimPrefix(filepath.Ext(out), ".")); !cmd.Flags().Changed("format") &&
				slices.Contains([]string{"csv", "json", "parquet", "arrow"}, named) {
				a.format = named
			}
			return a.query(cmd, args[0], out)
		},
	}
	cmd.Flags().BoolVar(&list, "list", false, "list the named queries")
	cmd.Flags().StringVar(&out, "out", "", "write to `FILE` instead of standard output; its extension can stand for --format")
	cmd.Flags().StringVar(&a.format, "format", "table", "table, csv or json; with --out also parquet or arrow")
	a.addDayFlags(cmd, "all for SQL, the latest for a named query")
	return cmd
}

var queryName = regexp.MustCompile(`^[\w/-]+$`)

func (a *app) query(cmd *cobra.Command, sql, out string) error {
	named, isNamed := queries.Get(sql)
	if isNamed {
		sql = named.SQL
	} else if queryName.MatchString(sql) {
		return fmt.Errorf("there is no query named %q; `nacre query --list` shows them, and a view is read with \"FROM name\"", sql)
	}
	run, err := a.queryRunner(out)
	if err != nil {
		return err
	}
	var snapshot *lake.Snapshot
	var date market.Date
	if strings.HasPrefix(named.Name, "member/") || strings.HasPrefix(named.Name, "venue/") {
		snapshot, date, err = a.history(cmd.Context())
	} else {
		snapshot, err = a.snapshot(cmd.Context(), isNamed)
	}
	if err != nil {
		return err
	}
	defer snapshot.Close()
	if len(snapshot.Streams) == 0 {
		cmd.PrintErrln("note:", a.emptyError())
	}
	var db *analytics.DB
	if date != 0 {
		db, err = analytics.OpenFor(cmd.Context(), snapshot, date, named)
	} else {
		db, err = analytics.Open(cmd.Context(), snapshot)
	}
	if err != nil {
		return err
	}
	defer db.Close()
	if out == "" {
		return run(db, cmd.Context(), sql, cmd.OutOrStdout())
	}
	return disk.Replace(out, func(w io.Writer) error { return run(db, cmd.Context(), sql, w) })
}

func (a *app) queryRunner(out string) (func(*analytics.DB, context.Context, string, io.Writer) error, error) {
	switch format := strings.ToLower(a.format); {
	case (format == "parquet" || format == "arrow") && out == "":
		return nil, fmt.Errorf("--format %s needs --out FILE", format)
	case format == "parquet":
		return (*analytics.DB).Parquet, nil
	case format == "arrow":
		return (*analytics.DB).Arrow, nil
	}
	return func(db *analytics.DB, ctx context.Context, sql string, to io.Writer) error {
		w, err := tabular.NewWriter(to, a.format)
		if err != nil {
			return fmt.Errorf("%w, or with --out parquet or arrow", err)
		}
		return db.Query(ctx, sql, w)
	}, nil
}
