package page

import (
	"bytes"
	"encoding/json"
	"io"
	"maps"
	"os"
	"path/filepath"

	"github.com/nacre-markets/nacre/internal/disk"
)

// WriteData makes dir, and writes in it a CSV file of each table and a
// report.json that holds the fields of about and each table's rows.
func WriteData(dir string, about map[string]any, tables map[string]Table) error {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	document := maps.Clone(about)
	for name, t := range tables {
		var rows bytes.Buffer
		if err := t.Write(&rows, "json"); err != nil {
			return err
		}
		document[name] = json.RawMessage(rows.Bytes())
		if err := disk.Replace(filepath.Join(dir, name+".csv"), func(w io.Writer) error { return t.Write(w, "csv") }); err != nil {
			return err
		}
	}
	return disk.Replace(filepath.Join(dir, "report.json"), func(w io.Writer) error { return json.NewEncoder(w).Encode(document) })
}
