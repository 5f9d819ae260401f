package lake

import (
	"bytes"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/nacre-markets/nacre/drop/columnar"
	"github.com/nacre-markets/nacre/internal/disk"
)

var sqlTypes = [...]string{
	columnar.Integer: "BIGINT", columnar.Decimal: "DECIMAL(18,6)", columnar.Timestamp: "TIMESTAMP_NS",
	columnar.Date: "DATE", columnar.Boolean: "BOOLEAN", columnar.Text: "VARCHAR",
}

// DuckDB's own reading of partitions would take in every key=value folder
// above the lake too, and let one called mpid=X overwrite that column.
const partitionColumns = "parse_path(filename)[-3][6:]::DATE AS date, parse_path(filename)[-2][7:] AS venue"

// Catalog returns SQL that defines the views over exactly the snapshot's files.
func (s *Snapshot) Catalog() string {
	files := map[string][]string{}
	for _, stream := range s.Streams {
		for _, part := range stream.Parts {
			for _, f := range part.Files {
				files[f.Table] = append(files[f.Table], literal(s.lake.path(filePath(stream.Stream, &part, f.Table))))
			}
		}
	}
	return s.lake.catalog(func(table string) string {
		if len(files[table]) == 0 {
			return ""
		}
		return "[" + strings.Join(files[table], ", ") + "]"
	})
}

// catalog defines a view for each table over the files that an SQL expression
// names. A table with none keeps its columns.
func (l *Lake) catalog(files func(table string) string) string {
	var sql strings.Builder
	sql.WriteString("-- DuckDB would otherwise plan some ASOF joins as nested loops, hundreds of times slower.\n")
	sql.WriteString("SET asof_loop_join_threshold = 0;\n")
	for _, table := range columnar.Tables() {
		names, nulls := []string{partitionColumns}, []string{"NULL::DATE AS date", "NULL::VARCHAR AS venue"}
		for _, c := range table.Columns {
			names = append(names, `"`+c.Name+`"`)
			nulls = append(nulls, fmt.Sprintf(`NULL::%s AS "%s"`, sqlTypes[c.Type], c.Name))
		}
		fmt.Fprintf(&sql, "\n-- One row per %s.\nCREATE OR REPLACE VIEW %s AS\n", table.Doc, table.Name)
		source := files(table.Name)
		if source == "" {
			fmt.Fprintf(&sql, "SELECT %s\nWHERE false;\n", strings.Join(nulls, ", "))
			continue
		}
		fmt.Fprintf(&sql, "SELECT %s\nFROM read_parquet(%s, filename = true, hive_partitioning = false)",
			strings.Join(names, ", "), source)
		if table.Key != "" {
			fmt.Fprintf(&sql, "\nQUALIFY row_number() OVER (PARTITION BY date, venue, %s ORDER BY engine) = 1", table.Key)
		}
		sql.WriteString(";\n")
	}
	return sql.String() + "\n" + l.views
}

// DuckDB reads every path as a pattern, so pattern characters are escaped too.
var pathEscaper = strings.NewReplacer("'", "''", "*", "[*]", "?", "[?]", "[", "[[]")

func literal(path string) string { return "'" + pathEscaper.Replace(filepath.ToSlash(path)) + "'" }

const catalogHeader = `-- Nacre's views, for any DuckDB (lake format %d):  duckdb -init catalog.sql
-- If the lake has been moved or copied, any nacre command on it updates this file. Or first run:
--   SET VARIABLE nacre_lake = '/path/to/lake';
SET VARIABLE nacre_lake = coalesce(getvariable('nacre_lake'), %s);

`

// writeCatalog brings catalog.sql up to date with which tables have files,
// because read_parquet fails on a pattern that matches none.
func (l *Lake) writeCatalog() error {
	sql := fmt.Appendf(nil, catalogHeader, format, literal(l.path(lakeDir)))
	sql = append(sql, l.catalog(func(table string) string {
		if !holdsParquet(l.path(lakeDir, table)) {
			return ""
		}
		return "getvariable('nacre_lake') || '/" + table + "/*/*/*.parquet'"
	})...)
	path := l.path(lakeDir, "catalog.sql")
	if old, err := os.ReadFile(path); err == nil && bytes.Equal(old, sql) {
		return nil
	}
	return disk.Publish(l.fs, l.path(lakeDir, ".catalog.tmp"), path, sql)
}

func holdsParquet(dir string) (found bool) {
	_ = filepath.WalkDir(dir, func(path string, _ fs.DirEntry, _ error) error { // what cannot be read holds none
		if found = filepath.Ext(path) == ".parquet"; found {
			return fs.SkipAll
		}
		return nil
	})
	return found
}
