package duck

import (
	"context"
	"errors"
	"reflect"
	"time"

	"github.com/duckdb/duckdb-go/v2"
	"github.com/duckdb/duckdb-go/v2/mapping"
)

// ErrMemory means that a statement did not fit.
var ErrMemory = errors.New("a step that cannot spill to disk ran out of memory, or the temporary folder is full; raise --memory, or set TMPDIR")

// Run runs statements that return nothing.
//
// The driver prepares each statement and DuckDB then plans it again, and planning is
// most of what a small query costs. So these go straight to DuckDB, which plans them once.
func (db *DB) Run(ctx context.Context, statements string) error {
	conn, err := db.Conn(ctx)
	if err != nil {
		return err
	}
	defer conn.Close()
	return conn.Raw(func(driverConn any) error {
		// The driver offers DuckDB's own calls, but not its handle. Every test fails if a new version moves it.
		handle := reflect.ValueOf(driverConn.(*duckdb.Conn)).Elem().FieldByName("conn").FieldByName("Ptr")
		return run(ctx, mapping.Connection{Ptr: handle.UnsafePointer()}, statements)
	})
}

func run(ctx context.Context, conn mapping.Connection, statements string) error {
	var result mapping.Result
	defer mapping.DestroyResult(&result)
	done := make(chan mapping.State)
	go func() { done <- mapping.Query(conn, statements, &result) }()
	canceled := ctx.Done()
	var again <-chan time.Time
	for {
		select {
		case state := <-done:
			switch {
			case ctx.Err() != nil:
				return ctx.Err()
			case state != mapping.StateError:
				return nil
			case mapping.ResultErrorType(&result) == mapping.ErrorTypeOutOfMemory:
				return ErrMemory
			}
			return errors.New(mapping.ResultError(&result))
		case <-canceled:
		case <-again:
		}
		// Each statement begins by forgetting earlier interrupts.
		mapping.Interrupt(conn)
		canceled, again = nil, time.After(10*time.Millisecond)
	}
}
