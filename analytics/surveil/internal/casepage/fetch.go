package casepage

import (
	"context"
	"encoding/json"
	"fmt"

	"github.com/nacre-markets/nacre/analytics/internal/duck"
	"github.com/nacre-markets/nacre/analytics/internal/page"
	"github.com/nacre-markets/nacre/queries"
)

// offer gives the queries the episodes, as case_episodes, and their events, as case_cited.
func offer(ctx context.Context, db *duck.DB, files []*file) error {
	type row struct {
		Episode string  `json:"episode"`
		Firm    string  `json:"firm"`
		Drawn   bool    `json:"drawn"`
		Starts  int64   `json:"starts_ns"`
		Ends    int64   `json:"ends_ns"`
		Events  []Event `json:"events"`
	}
	rows := []row{}
	for _, f := range files {
		for _, s := range f.Listed() {
			rows = append(rows, row{s.key, s.firm, s.drawn, int64(s.Starts), int64(s.Ends), s.Events})
		}
	}
	text, err := json.Marshal(rows)
	if err != nil {
		return err
	}
	const shape = `[{"episode": "VARCHAR", "firm": "VARCHAR", "drawn": "BOOLEAN", "starts_ns": "BIGINT", "ends_ns": "BIGINT",
		"events": [{"venue": "VARCHAR", "engine": "INTEGER", "seq": "BIGINT", "order_id": "BIGINT", "role": "VARCHAR"}]}]`
	return db.Run(ctx, fmt.Sprintf(`CREATE OR REPLACE TABLE case_episodes AS SELECT unnest(from_json(%s, '%s'), max_depth := 2);
		CREATE OR REPLACE TABLE case_cited AS SELECT episode, generate_subscripts(events, 1) AS place, unnest(events, recursive := true) FROM case_episodes`,
		duck.Literal(string(text)), shape))
}

func fetch(ctx context.Context, db *duck.DB, files []*file) error {
	if err := offer(ctx, db, files); err != nil {
		return err
	}
	results := map[string]page.Table{}
	for _, name := range []string{"sources", "evidence", "panels", "quotes", "levels", "depth", "ladder", "orders", "fills"} {
		query, _ := queries.Get("cases/" + name) // it is built in
		if err := db.Run(ctx, "CREATE OR REPLACE TABLE case_"+name+" AS\n"+query.SQL); err != nil {
			return fmt.Errorf("%s: %w", query.Name, err)
		}
		if name == "levels" {
			continue // only depth and ladder read it
		}
		result, err := db.Compute(ctx, "FROM case_"+name)
		if err != nil {
			return err
		}
		table, err := result.All(ctx)
		if err != nil {
			return err
		}
		results[name] = page.Table{Table: table}
	}

	evidence, panels := results["evidence"].By("episode"), results["panels"].By("episode")
	quotes, depth, ladder := results["quotes"].By("panel"), results["depth"].By("panel"), results["ladder"].By("panel")
	orders, fills := results["orders"].By("panel"), results["fills"].By("panel")
	for _, f := range files {
		venues := []string{f.Venue}
		for _, s := range f.Scenes {
			s.Evidence = evidence.Of(s.key)
			for _, row := range panels.Of(s.key).Rows() {
				id := row.Text("panel")
				s.Panels = append(s.Panels, &panel{row, quotes.Of(id), depth.Of(id), orders.Of(id), fills.Of(id), ladder.Of(id), s.Evidence})
				venues = append(venues, row.Text("venue"))
			}
		}
		for _, source := range results["sources"].Where("venue", venues...).Rows() {
			f.Sources = append(f.Sources, source.Show("venue")+": "+source.Text("note"))
		}
	}
	return nil
}
