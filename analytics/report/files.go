package report

import (
	"bytes"
	"crypto/sha256"
	"embed"
	"encoding/json"
	"fmt"
	"html/template"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/nacre-markets/nacre/internal/disk"
	"github.com/nacre-markets/nacre/internal/tabular"
)

// The version of report.json.
const jsonFormat = 1

//go:embed templates
var templateFiles embed.FS

var templates = template.Must(template.New("").Funcs(template.FuncMap{
	"list":      func(items ...any) []any { return items },
	"venueName": venueName,
	"folder":    folder,
}).ParseFS(templateFiles, "templates/*"))

// page is what a template sees.
type page struct {
	Day row // of venue/summary
	T   map[string]table
}

// folder makes an MPID safe as a folder's name, and keeps different ones apart.
func folder(mpid string) string {
	var name strings.Builder
	for _, b := range []byte(mpid) {
		if 'A' <= b && b <= 'Z' || '0' <= b && b <= '9' {
			name.WriteByte(b)
		} else {
			fmt.Fprintf(&name, "_%02x", b)
		}
	}
	return name.String()
}

func (d *day) writePage(kind Kind, mpid, templateName string, tables map[string]table) error {
	if len(d.pages) == 0 {
		if err := d.clearStale(); err != nil {
			return err
		}
	}
	dir := filepath.Join(d.dir(), string(kind), folder(mpid))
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
		if err := t.write(&rows, "json"); err != nil {
			return err
		}
		document[name] = json.RawMessage(rows.Bytes())
		if err := disk.Replace(filepath.Join(dir, name+".csv"), func(w io.Writer) error { return t.write(w, "csv") }); err != nil {
			return err
		}
	}
	if err := disk.Replace(filepath.Join(dir, "report.json"), func(w io.Writer) error { return json.NewEncoder(w).Encode(document) }); err != nil {
		return err
	}
	written := Page{kind, d.stream.Date, d.stream.Venue, mpid, filepath.Join(dir, "report.html")}
	d.pages = append(d.pages, written)
	return render(written.Path, templateName, page{about, tables})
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

func (t table) write(out io.Writer, format string) error {
	w, err := tabular.NewWriter(out, format)
	if err != nil {
		return err
	}
	return t.WriteAll(w)
}

func render(path, templateName string, data any) error {
	var html bytes.Buffer
	if err := templates.ExecuteTemplate(&html, templateName, data); err != nil {
		return err
	}
	return disk.Replace(path, func(w io.Writer) error {
		_, err := html.WriteTo(w)
		return err
	})
}
