// Package queries holds every analysis as one commented SQL file, for DuckDB.
// A file's first line says what it returns. Named queries read the lake's
// views and cover whichever days those hold.
package queries

import (
	"embed"
	"io/fs"
	"slices"
	"strings"
)

//go:embed */*.sql
var files embed.FS

// Query is a named analysis, such as member/summary.
type Query struct {
	Name    string
	Summary string
	SQL     string
}

func read(keep func(name string) bool) (found []Query) {
	paths, _ := fs.Glob(files, "*/*.sql") // the pattern is valid
	for _, path := range paths {
		if keep(path) {
			sql, _ := files.ReadFile(path) // it was just listed
			first, _, _ := strings.Cut(string(sql), "\n")
			found = append(found, Query{strings.TrimSuffix(path, ".sql"), strings.TrimPrefix(first, "-- "), string(sql)})
		}
	}
	return found
}

func isView(path string) bool { return strings.HasPrefix(path, "views/") }

// All returns the named queries, sorted by name. It leaves out those that need more
// than the lake: a re-run, a pattern's thresholds, an alert, or a day or a file to compare with.
func All() []Query {
	return read(func(path string) bool {
		folder, _, _ := strings.Cut(path, "/")
		return !slices.Contains([]string{"views", "whatif", "surveillance", "cases", "export", "reconcile"}, folder) && path != "realism/verdicts.sql"
	})
}

// Patterns returns the surveillance patterns, which package surveil runs.
func Patterns() []Query {
	return read(func(path string) bool { return strings.HasPrefix(path, "surveillance/") })
}

// Get returns a named query.
func Get(name string) (Query, bool) {
	found := read(func(path string) bool { return !isView(path) && path == name+".sql" })
	if len(found) == 0 {
		return Query{}, false
	}
	return found[0], true
}

// Files from this one on hold steps of the member and realism queries and the surveillance patterns.
const firstStep = "views/70"

// Views returns SQL that defines the views derived from the lake's tables.
// The files are numbered because each builds on those before.
func Views() string {
	return join(func(path string) bool { return isView(path) && path < firstStep })
}

// Steps returns SQL that defines, after Views, what only the member and realism queries and the patterns read.
// It is kept apart because DuckDB takes seconds to define it over plain views.
func Steps() string {
	return join(func(path string) bool { return isView(path) && path >= firstStep })
}

func join(keep func(path string) bool) string {
	var sql []string
	for _, view := range read(keep) {
		sql = append(sql, view.SQL)
	}
	return strings.Join(sql, "\n")
}
