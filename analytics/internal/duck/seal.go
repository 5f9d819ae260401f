package duck

import (
	"context"
	"errors"
	"path/filepath"
	"strings"

	"github.com/duckdb/duckdb-go/v2"
)

// Seal leaves the database able to reach only some folders and its own scratch, for good.
func (db *DB) Seal(ctx context.Context, folders []string) error {
	allowed := []string{Literal(db.Scratch)}
	for _, folder := range folders {
		// DuckDB checks a path both as a pattern and as what that matches.
		folder = filepath.ToSlash(folder)
		allowed = append(allowed, Literal(folder), Literal(strings.NewReplacer("*", "[*]", "?", "[?]", "[", "[[]").Replace(folder)))
	}
	// Each new connection makes the two settings that stay open.
	return db.Run(ctx, "SET allowed_directories = ["+strings.Join(allowed, ", ")+`];
		SET allowed_configs = ['TimeZone', 'asof_loop_join_threshold'];
		SET enable_external_access = false; SET lock_configuration = true`)
}

// CheckSelect returns nil if a query is one valid SELECT, and else an error that points into its text. It runs nothing.
func (db *DB) CheckSelect(ctx context.Context, query string) error {
	conn, err := db.Conn(ctx)
	if err != nil {
		return err
	}
	err = conn.Raw(func(conn any) error {
		stmt, err := conn.(*duckdb.Conn).Prepare(query)
		var fromDuckDB *duckdb.Error
		if errors.As(err, &fromDuckDB) {
			return fromDuckDB
		} else if err != nil {
			return errors.New("give exactly one SQL statement (a PIVOT needs an IN list to count as one)")
		}
		defer stmt.Close()
		if kind, err := stmt.(*duckdb.Stmt).StatementType(); err != nil || kind != duckdb.STATEMENT_TYPE_SELECT {
			return errors.New("only a query that reads, such as SELECT, DESCRIBE or SUMMARIZE, can be run")
		}
		return nil
	})
	return errors.Join(err, conn.Close())
}
