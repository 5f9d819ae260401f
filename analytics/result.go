package analytics

import (
	"context"
	"fmt"

	"github.com/nacre-markets/nacre/analytics/internal/daily"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/ingest/lake"
	"github.com/nacre-markets/nacre/internal/tabular"
	"github.com/nacre-markets/nacre/queries"
)

// OpenFor prepares for one query from member/ or venue/ about one of the snapshot's
// dates. As in a report, it sees the earlier days that fee tiers and trailing figures need.
func OpenFor(ctx context.Context, snapshot *lake.Snapshot, date market.Date, query queries.Query) (*DB, error) {
	db, err := daily.Open(ctx, snapshot, daily.Request{
		From: date, To: date, Queries: []string{query.SQL}, Swapped: daily.Parties(date, date, "false"),
	})
	if err != nil {
		return nil, err
	}
	return &DB{duck: db.DB, closer: db}, nil
}

// Named runs a query from package queries and returns all its rows.
func (db *DB) Named(ctx context.Context, name string) (*tabular.Table, error) {
	query, ok := queries.Get(name)
	if !ok {
		return nil, fmt.Errorf("there is no query named %q", name)
	}
	if err := db.define(ctx, query.SQL); err != nil {
		return nil, err
	}
	result, err := db.duck.Compute(ctx, query.SQL)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return result.All(ctx)
}
