package report

import (
	"context"
	"fmt"
	"math"
	"strings"

	"github.com/nacre-markets/nacre/analytics/internal/duck"
	"github.com/nacre-markets/nacre/analytics/internal/page"
	"github.com/nacre-markets/nacre/internal/tabular"
	"github.com/nacre-markets/nacre/queries"
)

// A member query with more rows than this stays in the database, and is
// streamed to each party's files. A page then sees only this many of the party's.
const rowsInMemory = 20_000

// result is a query's rows for every party.
type result struct {
	query queries.Query
	held  *duck.Result

	// Unless the result is long:
	rows    page.Table
	byParty page.Groups
}

func (r *result) isMembers() bool { return strings.HasPrefix(r.query.Name, "member/") }

// isOperators reports whether the rows cannot be split by member.
func (r *result) isOperators() bool {
	return strings.HasPrefix(r.query.Name, "venue/") || r.query.Name == "arm/cascades"
}

// cost guesses at the time that a query takes, so that the slow ones start first.
func (r *result) cost() int {
	if strings.HasSuffix(r.query.Name, "trades") {
		return math.MaxInt32
	}
	return len(r.query.SQL)
}

func (r *result) compute(ctx context.Context, db *duck.DB) (err error) {
	if r.held, err = db.Compute(ctx, r.query.SQL); err != nil {
		return fmt.Errorf("%s: %w", r.query.Name, err)
	}
	if r.isMembers() && r.held.Len > rowsInMemory && r.query.Name != "member/summary" {
		return nil
	}
	if r.rows.Table, err = r.held.All(ctx); err != nil {
		return err
	}
	if r.isMembers() {
		r.byParty = r.rows.By("firm", "mpid")
	} else if !r.isOperators() {
		r.byParty = r.rows.By("mpid")
	}
	return nil
}

// each lends visit the rows that a party may see, and returns them for its page.
func (r *result) each(ctx context.Context, p party, visit func([]tabular.Cell) error) (rows page.Table, err error) {
	switch {
	case r.rows.Table == nil:
		rows.Table = &tabular.Table{Columns: r.held.Columns}
		err = r.held.Each(ctx, p.condition(), func(cells []tabular.Cell) error {
			if len(rows.Table.Rows) == rowsInMemory {
				rows.Omitted++
			} else if err := rows.Row(cells); err != nil {
				return err
			}
			return visit(cells)
		})
		return rows, err
	case p == party{} && r.isMembers():
		rows = r.rows.Known("mpid") // firms would count their MPIDs twice
	case p == party{}:
		rows = r.rows
	case r.isMembers():
		rows = r.byParty.Of(p.firm, p.mpid)
	default:
		rows = r.byParty.Of(p.mpid)
	}
	for _, cells := range rows.Table.Rows {
		if err := visit(cells); err != nil {
			return rows, err
		}
	}
	return rows, nil
}
