// Package analytics runs SQL over a lake snapshot in an embedded DuckDB. It
// reads the lake and never changes it, and loads nothing from the network.
// One goroutine owns a DB.
package analytics

import (
	"context"
	"io"
	"strings"

	"github.com/nacre-markets/nacre/analytics/internal/daily"
	"github.com/nacre-markets/nacre/analytics/internal/duck"
	"github.com/nacre-markets/nacre/ingest/lake"
	"github.com/nacre-markets/nacre/internal/tabular"
)

// DB has the views of one snapshot, which must stay open as long as it does.
type DB struct {
	duck    *duck.DB
	closer  io.Closer
	defined daily.Defined // nil if all that is needed was defined at the start
}

// Open offers the views over the snapshot's streams.
func Open(ctx context.Context, snapshot *lake.Snapshot) (*DB, error) {
	db, err := daily.OpenTables(ctx, snapshot, 0)
	if err != nil {
		return nil, err
	}
	return &DB{db, db, daily.Defined{}}, nil
}

func (db *DB) define(ctx context.Context, query string) error {
	if db.defined == nil {
		return nil
	}
	return db.defined.Add(ctx, db.duck, query)
}

// Close frees the database and its temporary files.
func (db *DB) Close() error { return db.closer.Close() }

// Keep computes views once, in the order given, for the queries that follow to share.
func (db *DB) Keep(ctx context.Context, views ...string) error {
	if db.defined == nil {
		return nil // what its query shares is computed already
	}
	for _, view := range views {
		if err := db.defined.Keep(ctx, db.duck, view); err != nil {
			return err
		}
	}
	return nil
}

// source checks that a query is one SELECT and returns it as something to
// select from, with its columns. Preparing it bare first lets errors point into the user's own text.
func (db *DB) source(ctx context.Context, query string) (from string, columns []duck.Column, err error) {
	if err := db.define(ctx, query); err != nil {
		return "", nil, err
	}
	if err := db.duck.CheckSelect(ctx, query); err != nil {
		return "", nil, err
	}
	from = "query(" + duck.Literal(query) + ")"
	columns, err = db.duck.Describe(ctx, from)
	return from, columns, err
}

// Query runs one SELECT and writes its rows as text.
func (db *DB) Query(ctx context.Context, query string, out tabular.Writer) error {
	from, columns, err := db.source(ctx, query)
	if err != nil {
		return err
	}
	list, header := duck.AsText(columns)
	out.Header(header)
	if err := db.duck.Scan(ctx, "SELECT "+strings.Join(list, ", ")+" FROM "+from, out.Row); err != nil {
		return err
	}
	return out.Close()
}
