// Package duck is an embedded DuckDB that stays within a memory limit by
// spilling to a temporary folder, and loads nothing from the network. Its
// methods may be called from several goroutines.
package duck

import (
	"context"
	"database/sql"
	"database/sql/driver"
	"errors"
	"fmt"
	"os"
	"runtime"
	"strings"
	"sync/atomic"

	"github.com/duckdb/duckdb-go/v2"
)

// DB is a database in memory.
type DB struct {
	*sql.DB
	// Scratch is a folder that Close removes.
	Scratch string
	results atomic.Int64
}

// A thread needs about this much to join and sort, even if it spills.
const threadBytes = 256 << 20

// Open runs catalog in a new database. The memory is the whole process's, in
// bytes; zero leaves the limit to DuckDB.
func Open(ctx context.Context, memory int64, catalog string) (_ *DB, err error) {
	db := new(DB)
	defer func() {
		if err != nil {
			err = errors.Join(err, db.Close())
		}
	}()
	if db.Scratch, err = os.MkdirTemp("", "nacre-"); err != nil {
		return nil, err
	}
	connector, err := duckdb.NewConnector("?autoinstall_known_extensions=false", func(conn driver.ExecerContext) error {
		// These belong to a connection. The catalog says why the second is needed.
		_, err := conn.ExecContext(context.WithoutCancel(ctx), "SET TimeZone = 'UTC'; SET asof_loop_join_threshold = 0", nil)
		return err
	})
	if err != nil {
		return nil, err
	}
	db.DB = sql.OpenDB(connector)
	db.SetMaxIdleConns(runtime.GOMAXPROCS(0) + 1)
	settings := "SET GLOBAL parquet_metadata_cache = true; SET temp_directory = " + Literal(db.Scratch) + ";\n"
	if memory > 0 {
		// The rest is for what DuckDB does not count, and for writing the results.
		own := memory * 6 / 10
		settings += fmt.Sprintf("SET memory_limit = '%d bytes'; SET threads = %d;\n", own, min(int64(runtime.GOMAXPROCS(0)), max(own/threadBytes, 1)))
	}
	if err = db.Run(ctx, settings+catalog); err != nil {
		return nil, fmt.Errorf("the lake cannot be read (`nacre verify` checks its files): %w", err)
	}
	return db, nil
}

// Close frees the database and its temporary files.
func (db *DB) Close() (err error) {
	if db.DB != nil {
		err = db.DB.Close()
	}
	return errors.Join(err, os.RemoveAll(db.Scratch))
}

// Keep turns a view into a table, for the queries that follow to share.
func (db *DB) Keep(ctx context.Context, view string) error {
	return db.Run(ctx, fmt.Sprintf("CREATE TABLE %[2]s AS FROM %[1]s; DROP VIEW %[1]s; ALTER TABLE %[2]s RENAME TO %[1]s", Identifier(view), Identifier("kept "+view)))
}

// Literal quotes text for SQL.
func Literal(text string) string { return "'" + strings.ReplaceAll(text, "'", "''") + "'" }

// Identifier quotes a name for SQL.
func Identifier(name string) string { return `"` + strings.ReplaceAll(name, `"`, `""`) + `"` }
