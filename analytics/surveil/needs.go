package surveil

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/nacre-markets/nacre/analytics/internal/daily"
	"github.com/nacre-markets/nacre/analytics/internal/duck"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/ingest/lake"
	"github.com/nacre-markets/nacre/internal/tabular"
)

// need is something that a source may not record.
type need struct {
	name, what string
	// product needs may be met by any venue of the date, and the others by one venue together.
	product bool
	// It is met if any of these finds a row. $here stands for the venue.
	probes []string
}

// A drop copy has both sides of a firm's trades with itself, so most trades must have them.
const bothSides = `(
	SELECT count(firm) AS sides, count(DISTINCT trade_id) AS trades FROM executions
	WHERE $here AND action = 'trade' AND liquidity IS DISTINCT FROM 'routed') WHERE sides >= 1.5 * trades AND trades > 0`

var needs = []need{
	{name: "members", what: "the members behind orders", probes: []string{"executions WHERE $here AND firm IS NOT NULL", "orders WHERE $here AND firm IS NOT NULL"}},
	{name: "orders", what: "orders", probes: []string{"orders WHERE $here"}},
	{name: "quotes", what: "the venue's best bid and offer", probes: []string{"bbo WHERE $here AND (bid IS NOT NULL OR ask IS NOT NULL)"}},
	{name: "nbbo", what: "the national best bid and offer", probes: []string{"executions WHERE $here AND nbb IS NOT NULL", "bbo WHERE $here AND nbb IS NOT NULL"}},
	{name: "both_sides", what: "the members on both sides of trades", probes: []string{bothSides}},
	// A member's own log would make it all of the volume.
	{name: "market", what: "the rest of the market's trades", probes: []string{
		"sessions WHERE $here AND source <> 'imported'", "executions WHERE $here AND firm IS NULL", bothSides,
	}},
	{name: "origins", what: "whether orders are customers'", probes: []string{"executions WHERE $here AND origin IS NOT NULL", "orders WHERE $here AND coalesce(origin, capacity) IS NOT NULL"}},
	{name: "arm", what: "ARM's settings and triggers", probes: []string{"settings WHERE $here AND kind = 'arm'", "protections WHERE $here AND kind = 'arm'", "executions WHERE $here AND arm_added IS NOT NULL"}},
	{name: "stocks", what: "a stock market", product: true, probes: []string{"instruments WHERE $here AND product = 'stock'"}},
	{name: "options", what: "an options market", product: true, probes: []string{"instruments WHERE $here AND product = 'option'"}},
}

func needNames() (names []string) {
	for _, n := range needs {
		names = append(names, n.name)
	}
	return names
}

// Skip says that a pattern could not run.
type Skip struct {
	Pattern string `json:"pattern"`
	Venue   string `json:"venue,omitempty"` // empty if it ran nowhere
	Lacks   string `json:"lacks"`           // what the data does not show, in words
}

type holding struct {
	venue    string
	imported bool
	has      map[string]bool
}

type holdings []holding

// survey finds which needs each venue meets.
func survey(ctx context.Context, db *duck.DB, date *lake.Snapshot) (all holdings, err error) {
	for _, day := range daily.Days(date) {
		first := day.Streams[0]
		h := holding{first.Venue, first.Source == "imported" || first.Source == "replayed", map[string]bool{}}
		for _, n := range needs {
			for _, probe := range n.probes {
				query := "SELECT 'yes' FROM " + strings.Replace(probe, "$here", "venue = "+duck.Literal(h.venue), 1) + " LIMIT 1"
				if err := db.Scan(ctx, query, func([]tabular.Cell) error { h.has[n.name] = true; return nil }); err != nil {
					return nil, fmt.Errorf("the lake cannot be read (`nacre verify` checks its files): %w", err)
				}
				if h.has[n.name] {
					break
				}
			}
		}
		all = append(all, h)
	}
	return all, nil
}

// admit says whether a pattern can run, and where it cannot.
func (all holdings) admit(p *Pattern) (skips []Skip, runs bool) {
	var least []string
	for i, h := range all {
		var lacks []string
		for _, n := range needs {
			met := h.has[n.name] || n.product && slices.ContainsFunc(all, func(other holding) bool { return other.has[n.name] })
			if !met && slices.Contains(p.Needs, n.name) {
				lacks = append(lacks, n.what)
			}
		}
		if i == 0 || len(lacks) < len(least) {
			least = lacks
		}
		// A venue of Nacre's own records all that happens, so what it lacks did not happen there.
		if len(lacks) > 0 && h.imported {
			skips = append(skips, Skip{p.Name, h.venue, strings.Join(lacks, "; ")})
		}
	}
	if len(least) > 0 {
		return []Skip{{Pattern: p.Name, Lacks: strings.Join(least, "; ")}}, false
	}
	return skips, true
}

func members(ctx context.Context, db *duck.DB) (all []market.Member, err error) {
	err = db.Scan(ctx, "SELECT DISTINCT coalesce(mpid, ''), coalesce(firm, '') FROM members ORDER BY ALL", func(cells []tabular.Cell) error {
		all = append(all, market.Member{MPID: *cells[0], Firm: *cells[1]})
		return nil
	})
	return all, err
}
