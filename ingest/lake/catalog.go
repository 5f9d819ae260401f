package lake

import (
	"bytes"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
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
	files, columns := map[string][]string{}, map[string][]int{}
	for _, stream := range s.Streams {
		for _, part := range stream.Parts {
			for _, f := range part.Files {
				files[f.Table] = append(files[f.Table], literal(s.lake.path(filePath(stream.Stream, &part, f.Table))))
				columns[f.Table] = append(columns[f.Table], f.Columns)
			}
		}
	}
	// One day's date and venue are constants, which DuckDB need not work out for each file or carry as text.
	partition := partitionColumns
	if len(s.Streams) > 0 {
		first := s.Streams[0]
		if !slices.ContainsFunc(s.Streams, func(other Stream) bool { return other.Date != first.Date || other.Venue != first.Venue }) {
			partition = fmt.Sprintf("DATE '%s' AS date, '%s' AS venue", first.Date, strings.ReplaceAll(first.Venue, "'", "''"))
		}
	}
	// Few streams state their session twice, and the rest are spared a window.
	revised := slices.ContainsFunc(s.Streams, func(stream Stream) bool { return stream.Rows("sessions") > 1 })
	return tableViews(partition, revised, func(t *columnar.Table) (string, bool) {
		if len(files[t.Name]) == 0 {
			return "", false
		}
		return "[" + strings.Join(files[t.Name], ", ") + "]", slices.Min(columns[t.Name]) < len(t.Columns)
	}) + "\n" + s.lake.views
}

// tableViews defines a view for each table over the files that an SQL expression
// names. A table with none keeps its columns. Older says that some files may
// lack later columns, which takes reading every footer to find out.
func tableViews(partition string, revised bool, files func(*columnar.Table) (source string, older bool)) string {
	var sql strings.Builder
	sql.WriteString("-- DuckDB would otherwise plan some ASOF joins as nested loops, hundreds of times slower.\n")
	sql.WriteString("SET asof_loop_join_threshold = 0;\n")
	for _, table := range columnar.Tables() {
		names, nulls := []string{partition}, []string{"NULL::DATE AS date", "NULL::VARCHAR AS venue"}
		for _, c := range table.Columns {
			names = append(names, `"`+c.Name+`"`)
			nulls = append(nulls, fmt.Sprintf(`NULL::%s AS "%s"`, sqlTypes[c.Type], c.Name))
		}
		fmt.Fprintf(&sql, "\n-- One row per %s.\nCREATE OR REPLACE VIEW %s AS\n", table.Doc, table.Name)
		source, older := files(table)
		if source == "" {
			fmt.Fprintf(&sql, "SELECT %s\nWHERE false;\n", strings.Join(nulls, ", "))
			continue
		}
		source = fmt.Sprintf("read_parquet(%s, filename = true, hive_partitioning = false, union_by_name = %t)", source, older)
		if older {
			source = fmt.Sprintf("(FROM %s\n    UNION ALL BY NAME SELECT %s WHERE false)", source, strings.Join(nulls[2:], ", "))
		}
		fmt.Fprintf(&sql, "SELECT %s\nFROM %s", strings.Join(names, ", "), source)
		if table.Key != "" {
			fmt.Fprintf(&sql, "\nQUALIFY row_number() OVER (PARTITION BY date, venue, %s ORDER BY engine) = 1", table.Key)
		}
		if table.Revised && revised {
			sql.WriteString("\nQUALIFY row_number() OVER (PARTITION BY date, venue, engine ORDER BY seq DESC) = 1")
		}
		sql.WriteString(";\n")
	}
	return sql.String()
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
	sql = append(sql, "-- The tables start empty, or DuckDB would open their files for each view that it defines.\n"...)
	sql = append(sql, tableViews("", false, func(*columnar.Table) (string, bool) { return "", false })...)
	sql = append(sql, "\n"+l.views+"\n-- Now the tables get their files.\n"...)
	sql = append(sql, tableViews(partitionColumns, true, func(t *columnar.Table) (string, bool) {
		if !holdsParquet(l.path(lakeDir, t.Name)) {
			return "", false
		}
		return "getvariable('nacre_lake') || '/" + t.Name + "/*/*/*.parquet'", true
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
