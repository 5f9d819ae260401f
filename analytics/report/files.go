package report

import (
	"bytes"
	"crypto/sha256"
	"embed"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/nacre-markets/nacre/analytics/internal/page"
	"github.com/nacre-markets/nacre/internal/disk"
)

// The version of report.json.
const jsonFormat = 1

//go:embed templates
var templateFiles embed.FS

var templates = page.Templates(templateFiles, "templates/*")

// sheet is what a template sees.
type sheet struct {
	Day page.Row // of venue/summary
	T   map[string]page.Table
}

func (d *day) writePage(kind Kind, mpid, templateName string, tables map[string]page.Table) error {
	if len(d.pages) == 0 {
		if err := d.clearStale(); err != nil {
			return err
		}
	}
	dir := filepath.Join(d.dir(), string(kind), page.Folder(mpid))
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	about := d.tables["venue/summary"].First()
	document := map[string]any{
		"format": jsonFormat, "report": kind, "date": d.stream.Date, "venue": d.stream.Venue,
		"source": about.Text("source"), "note": about.Text("note"),
	}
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
	if err := disk.Replace(filepath.Join(dir, "report.json"), func(w io.Writer) error { return json.NewEncoder(w).Encode(document) }); err != nil {
		return err
	}
	written := Page{kind, d.stream.Date, d.stream.Venue, mpid, filepath.Join(dir, "report.html")}
	d.pages = append(d.pages, written)
	return page.Render(written.Path, templates, templateName, sheet{about, tables})
}

// clearStale removes the reports of a day that has since been replaced, so
// that the index never links two versions of it.
func (d *day) clearStale() error {
	marker, input := filepath.Join(d.dir(), ".input"), fmt.Appendf(nil, "%x\n", sha256.Sum256([]byte(d.input)))
	if old, err := os.ReadFile(marker); err == nil && !bytes.Equal(old, input) {
		for kind := range queriesOf {
			if err := os.RemoveAll(filepath.Join(d.dir(), string(kind))); err != nil {
				return err
			}
		}
	}
	if err := os.MkdirAll(d.dir(), 0o777); err != nil {
		return err
	}
	return os.WriteFile(marker, input, 0o666)
}
