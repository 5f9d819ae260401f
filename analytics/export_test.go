package analytics

import (
	"context"

	"github.com/nacre-markets/nacre/analytics/internal/daily"
	"github.com/nacre-markets/nacre/ingest/lake"
)

// OpenWithParties is Open with another query for the view parties.
func OpenWithParties(ctx context.Context, snapshot *lake.Snapshot, parties string) (*DB, error) {
	db, err := Open(ctx, snapshot)
	if err != nil {
		return nil, err
	}
	db.defined = daily.Defined{"parties": true}
	return db, db.duck.Run(ctx, "CREATE TABLE parties AS "+parties)
}
