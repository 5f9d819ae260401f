// Package analytics runs SQL over a lake snapshot in an embedded DuckDB. It
// reads the lake and never changes it, and loads nothing from the network.
// One goroutine owns a DB.
package analytics

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"os"
	"regexp"
	"strings"

	"github.com/duckdb/duckdb-go/v2"

	"github.com/nacre-markets/nacre/ingest/lake"
	"github.com/nacre-markets/nacre/internal/tabular"
)

// DB has the views of one snapshot, which must stay open as long as it does.
type DB struct {
	pool    *sql.DB
	conn    *sql.Conn
	scratch string
}

// Open defines the views over the snapshot's streams.
func Open(ctx context.Context, snapshot *lake.Snapshot) (_ *DB, err error) {
	db := new(DB)
	defer func() {
		if err != nil {
			err = errors.Join(err, db.Close())
		}
	}()
	if db.scratch, err = os.MkdirTemp("", "nacre-"); err != nil {
		return nil, err
	}
	if db.pool, err = sql.Open("duckdb", "?autoinstall_known_extensions=false"); err != nil {
		return nil, err
	}
	if db.conn, err = db.pool.Conn(ctx); err != nil {
		return nil, err
	}
	settings := "SET TimeZone = 'UTC'; SET parquet_metadata_cache = true; SET temp_directory = " + literal(db.scratch) + ";\n"
	if _, err = db.conn.ExecContext(ctx, settings+snapshot.Catalog()); err != nil {
		return nil, fmt.Errorf("the lake cannot be read (`nacre verify` checks its files): %w", err)
	}
	return db, nil
}

func literal(text string) string { return "'" + strings.ReplaceAll(text, "'", "''") + "'" }

func identifier(name string) string { return `"` + strings.ReplaceAll(name, `"`, `""`) + `"` }

// Close frees the database and its temporary files.
func (db *DB) Close() (err error) {
	if db.conn != nil {
		err = db.conn.Close()
	}
	if db.pool != nil {
		err = errors.Join(err, db.pool.Close())
	}
	return errors.Join(err, os.RemoveAll(db.scratch))
}

// Keep computes views once, in the order given, for the queries that follow to share.
func (db *DB) Keep(ctx context.Context, views ...string) error {
	for _, view := range views {
		_, err := db.conn.ExecContext(ctx, fmt.Sprintf("CREATE TABLE kept AS FROM %[1]s; DROP VIEW %[1]s; ALTER TABLE kept RENAME TO %[1]s", identifier(view)))
		if err != nil {
			return err
		}
	}
	return nil
}

// source checks that a query is one SELECT and returns it as something to
// select from. Preparing it bare first lets errors point into the user's own text.
func (db *DB) source(query string) (string, error) {
	err := db.conn.Raw(func(conn any) error {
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
	return "query(" + literal(query) + ")", err
}

var (
	numberType = regexp.MustCompile(`^(U?(TINY|SMALL|BIG|HUGE)INT|U?INTEGER|FLOAT|DOUBLE|DECIMAL\(\d+,\d+\))$`)
	nestedType = regexp.MustCompile(`^(BOOLEAN|JSON|STRUCT\(.*|MAP\(.*|.*\])$`)
)

// Query runs one SELECT and writes its rows. DuckDB turns each value into
// text, because the driver cannot scan every type and rounds some.
func (db *DB) Query(ctx context.Context, query string, out tabular.Writer) error {
	var columns []tabular.Column
	sql, err := db.project(ctx, query, func(value, name, sqlType string) string {
		column := tabular.Column{Name: name}
		if numberType.MatchString(sqlType) {
			column.Kind = tabular.Number
		} else if nestedType.MatchString(sqlType) {
			column.Kind, value = tabular.JSON, "to_json("+value+")"
		}
		columns = append(columns, column)
		return value + "::VARCHAR"
	})
	if err != nil {
		return err
	}
	out.Header(columns)
	if err := db.scan(ctx, sql, len(columns), out.Row); err != nil {
		return err
	}
	return out.Close()
}

// project returns SQL for a query with each of its columns passed through convert.
func (db *DB) project(ctx context.Context, query string, convert func(value, name, sqlType string) string) (string, error) {
	from, err := db.source(query)
	if err != nil {
		return "", err
	}
	var values []string
	err = db.scan(ctx, "SELECT column_name, column_type FROM (DESCRIBE FROM "+from+")", 2, func(cells []tabular.Cell) error {
		values = append(values, convert(fmt.Sprintf("#%d", len(values)+1), *cells[0], *cells[1]))
		return nil
	})
	return "SELECT " + strings.Join(values, ", ") + " FROM " + from, err
}

func (db *DB) scan(ctx context.Context, query string, width int, visit func([]tabular.Cell) error) error {
	rows, err := db.conn.QueryContext(ctx, query)
	if err != nil {
		return err
	}
	defer rows.Close()
	cells, targets := make([]tabular.Cell, width), make([]any, width)
	for i := range cells {
		targets[i] = &cells[i]
	}
	for rows.Next() {
		if err := rows.Scan(targets...); err != nil {
			return err
		}
		if err := visit(cells); err != nil {
			return err
		}
	}
	return rows.Err()
}
