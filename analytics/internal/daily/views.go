package daily

import (
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/nacre-markets/nacre/queries"
)

// statement is a definition from queries/views, or a query that reads them.
type statement struct {
	name, sql string
	view      bool
	body      string // a view's query
	// words holds whatever may name a view or macro: a word after FROM or JOIN, before a bracket,
	// or first among a table macro's arguments. A column that has a view's name is none of these.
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
		before, w, rest := text[:at[0]], text[at[0]:at[1]], text[at[1]:]
		if strings.EqualFold(last, "FROM") || strings.EqualFold(last, "JOIN") {
			s.reads[w]++
		}
		// A table macro is given its table by name.
		isArgument := s.reads[last] > 0 && strings.HasSuffix(strings.TrimSuffix(before, "'"), "(")
		if s.reads[w] > 0 || isArgument || strings.HasPrefix(rest, "(") {
			s.words[w] = true
		}
		if strings.HasPrefix(rest, " AS (") || strings.HasPrefix(rest, " AS MATERIALIZED (") {
			local = append(local, w)
		}
		last = w
	}
	for _, name := range local {
		delete(s.reads, name)
	}
	return s
}

func (s statement) asTable() string { return "CREATE TABLE " + s.name + " AS\n" + s.body }

// asView leaves the view unchecked until it is read, which checks it anyway.
func (s statement) asView() string {
	return "CREATE VIEW " + s.name + " WITH (DEFER_BINDING) AS\n" + s.body
}

// definitions are in the order of their files, so each builds on those before.
var definitions = sync.OnceValue(func() (all []statement) {
	for _, sql := range end.Split(commentLine.ReplaceAllString(queries.Views()+"\n"+queries.Steps(), ""), -1) {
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
	var parsed []statement
	for _, query := range sql {
		parsed = append(parsed, parse(query))
	}
	return follow(parsed, given)
}

func follow(roots []statement, given func(view string) bool) plan {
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
	for _, query := range roots {
		add(query, true)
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

func nothing(string) bool { return false }
