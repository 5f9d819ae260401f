package daily

import (
	"cmp"
	"context"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/nacre-markets/nacre/analytics/internal/duck"
	"github.com/nacre-markets/nacre/drop/columnar"
	"github.com/nacre-markets/nacre/queries"
)

// statement is a definition from queries/views, or a query that reads them.
type statement struct {
	name, sql string
	view      bool
	body      string // a view's query
	// Every word is taken to name something that must be defined, since a
	// spare definition is harmless. Only what follows FROM or JOIN counts as read.
	words map[string]bool
	reads map[string]int
}

var (
	commentLine = regexp.MustCompile(`(?m)^[ \t]*--.*\n`)
	comment     = regexp.MustCompile(`-- .*`)
	end         = regexp.MustCompile(`;[ \t]*(--.*)?(\n|$)`)
	definition  = regexp.MustCompile(`(?s)^CREATE OR REPLACE (?:VIEW (\w+) AS\s(.*)|MACRO (\w+))`)
	word        = regexp.MustCompile(`\w+`)
)

func parse(sql string) statement {
	s := statement{sql: sql, words: map[string]bool{}, reads: map[string]int{}}
	if m := definition.FindStringSubmatch(sql); m != nil {
		s.name, s.view, s.body = m[1]+m[3], m[1] != "", m[2]
	}
	text := comment.ReplaceAllString(sql, "")
	var last string
	var local []string
	for _, at := range word.FindAllStringIndex(text, -1) {
		w := text[at[0]:at[1]]
		if s.words[w] = true; last == "FROM" || last == "JOIN" {
			s.reads[w]++
		}
		if rest := text[at[1]:]; strings.HasPrefix(rest, " AS (") || strings.HasPrefix(rest, " AS MATERIALIZED (") {
			local = append(local, w)
		}
		last = w
	}
	for _, name := range local {
		delete(s.reads, name)
	}
	return s
}

// definitions are in the order of their files, so each builds on those before.
var definitions = sync.OnceValue(func() (all []statement) {
	for _, sql := range end.Split(commentLine.ReplaceAllString(queries.Views(), ""), -1) {
		if sql = strings.TrimSpace(sql); sql != "" {
			all = append(all, parse(sql))
		}
	}
	return all
})

func isDaily(name string) bool { return strings.HasPrefix(name, "daily_") }

// plan is what some queries need defined.
type plan struct {
	steps []statement
	words map[string]bool
	reads map[string]int
}

// planFor follows queries down through the views. It does not look behind those that are given.
func planFor(sql []string, given func(view string) bool) plan {
	p := plan{words: map[string]bool{}, reads: map[string]int{}}
	add := func(s statement, runs bool) {
		for w := range s.words {
			p.words[w] = true
		}
		for name, n := range s.reads {
			if runs {
				p.reads[name] += n
			}
		}
	}
	for _, query := range sql {
		add(parse(query), true)
	}
	for _, s := range slices.Backward(definitions()) {
		if s.name != "" && !p.words[s.name] {
			continue
		}
		if p.steps = append(p.steps, s); !given(s.name) {
			add(s, p.reads[s.name] > 0)
		}
	}
	slices.Reverse(p.steps)
	return p
}

// Defined is the set of views and macros that a database has been given so far.
type Defined map[string]bool

// A query with one of these may list the views, or build a view's name.
var browsing = regexp.MustCompile(`\b(show|duckdb_\w+|information_schema|pg_\w+|sqlite_\w+|query|query_table)\b`)

// Add defines whatever a query may name. Defining them all takes longer than most queries do.
func (d Defined) Add(ctx context.Context, db *duck.DB, query string) error {
	steps, named := definitions(), strings.Join(word.FindAllString(strings.ToLower(query), -1), " ")
	if !browsing.MatchString(named) {
		steps = planFor([]string{named}, nothing).steps
	}
	// DuckDB plans a view afresh wherever it is read, which for those built on the daily views takes minutes.
	// Other views stay plain, so that a filter can reach the files.
	p := planFor([]string{query}, nothing)
	deep := p.reads["parties"]+p.reads["member_tiers"] > 0
	for _, s := range steps {
		if key := cmp.Or(s.name, s.sql); !d[key] {
			if deep && s.view && p.reads[s.name] > 1 {
				s.sql = "CREATE TABLE " + s.name + " AS\n" + s.body
			}
			if err := db.Run(ctx, s.sql); err != nil {
				return fmt.Errorf("%s: %w", s.name, err)
			}
			d[key] = true
		}
	}
	return nil
}

func nothing(string) bool { return false }

// These hold nearly all of a day's rows, and are quicker to read again than to copy.
var bulky = []string{"orders", "cancels", "bbo", "reprices", "rejects", "underlying_prices", "executions"}

// define creates what the plan needs, with some views' queries swapped for
// others. Whatever is read more than once is computed once, as a table.
func (p plan) define(ctx context.Context, db *duck.DB, swapped map[string]string, progress func(fraction float64)) error {
	for _, table := range columnar.Tables() {
		if p.reads[table.Name] > 1 && !slices.Contains(bulky, table.Name) {
			if err := db.Keep(ctx, table.Name); err != nil {
				return fmt.Errorf("%s: %w", table.Name, err)
			}
		}
	}
	for i, s := range p.steps {
		sql := s.sql
		if body, isSwapped := swapped[s.name]; isSwapped && isDaily(s.name) {
			sql = "CREATE VIEW " + s.name + " AS " + body // it is computed already
		} else if s.view {
			if !isSwapped {
				body = s.body
			}
			if sql = "CREATE VIEW "; p.reads[s.name] > 1 {
				sql = "CREATE TABLE "
			}
			sql += s.name + " AS\n" + body
		}
		if err := db.Run(ctx, sql); err != nil {
			return fmt.Errorf("%s: %w", s.name, err)
		}
		progress(float64(i+1) / float64(len(p.steps)))
	}
	return nil
}
