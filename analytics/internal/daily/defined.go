package daily

import (
	"cmp"
	"context"
	"fmt"
	"regexp"
	"strings"
	"sync"

	"github.com/nacre-markets/nacre/analytics/internal/duck"
)

// Defined holds the views and macros that a database has been given so far, and whether each is computed as a table.
type Defined map[string]bool

// A query with one of these may list the views, or build a view's name.
var browsing = regexp.MustCompile(`\b(show|duckdb_\w+|information_schema|pg_\w+|sqlite_\w+|query|query_table)\b`)

// summaries holds the daily views and those built on them.
var summaries = sync.OnceValue(func() map[string]bool {
	found := map[string]bool{}
	for _, s := range definitions() {
		found[s.name] = isDaily(s.name)
		for name := range s.reads {
			found[s.name] = found[s.name] || found[name]
		}
	}
	return found
})

// Add defines whatever a query may name. Defining them all takes longer than most queries do.
//
// DuckDB plans a view afresh wherever it is read, which for those built on the daily views takes
// minutes, so a query that reads one has them computed. Others stay plain, so that a filter can reach the files.
func (d Defined) Add(ctx context.Context, db *duck.DB, query string) error {
	// A user can name a view in more ways than package queries does, so every word counts.
	root, lower := parse(query), strings.ToLower(query)
	for _, w := range word.FindAllString(lower, -1) {
		if root.words[w] = true; summaries()[w] && root.reads[w] == 0 {
			root.reads[w] = 1
		}
	}
	p := follow([]statement{root}, func(view string) bool { return d[view] })
	// No filter gets through arm_engagement's recursion, so nothing is lost by computing it and what builds on it.
	arm := p.reads["arm_engagement"] > 0 && !d["arm_engagement"] || p.reads["arm_triggers"] > 0 && !d["arm_triggers"]
	deep := arm || p.reads["parties"] > 0 || p.reads["realism_subjects"] > 0
	for name, n := range p.reads {
		deep = deep || n > 0 && summaries()[name] && !isDaily(name)
	}
	browses := browsing.MatchString(lower)
	if browses {
		p.steps = definitions()
	}
	for _, s := range p.steps {
		key := cmp.Or(s.name, s.sql)
		computed, exists := d[key]
		costly := summaries()[s.name] || strings.HasPrefix(s.name, "arm_")
		compute := deep && s.view && !computed && (p.reads[s.name] > 1 || p.reads[s.name] == 1 && costly)
		var err error
		switch {
		case compute && exists:
			err = db.Keep(ctx, s.name)
		case compute:
			err = db.Run(ctx, s.asTable())
		case !exists && s.view && !browses:
			err = db.Run(ctx, s.asView())
		case !exists:
			err = db.Run(ctx, s.sql)
		}
		if err != nil {
			return fmt.Errorf("%s: %w", s.name, err)
		}
		d[key] = computed || compute
	}
	return nil
}

// Keep computes a view as a table, unless it is one already.
func (d Defined) Keep(ctx context.Context, db *duck.DB, view string) error {
	if err := d.Add(ctx, db, view); err != nil || d[view] {
		return err
	}
	err := db.Keep(ctx, view)
	d[view] = err == nil
	return err
}
