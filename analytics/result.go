package analytics

import (
	"context"
	"fmt"

	"github.com/nacre-markets/nacre/internal/tabular"
	"github.com/nacre-markets/nacre/queries"
)

// Named runs a query from package queries and returns all its rows.
func (db *DB) Named(ctx context.Context, name string) (*tabular.Table, error) {
	query, ok := queries.Get(name)
	if !ok {
		return nil, fmt.Errorf("there is no query named %q", name)
	}
	table := new(tabular.Table)
	if err := db.Query(ctx, query.SQL, table); err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return table, nil
}
