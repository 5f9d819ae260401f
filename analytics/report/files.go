package report

import (
	"bytes"
	"embed"
	"encoding/json"
	"fmt"
	"html/template"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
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

// dayIndex links the reports that are in a day's folder, whichever run wrote them.
type dayIndex struct {
	Day     row
	Members []row
	dir     string
}

func (d *day) writeIndex() error {
	index := dayIndex{Day: d.tables["venue/summary"].First(), dir: d.dir()}
	for _, member := range d.tables["member/summary"].Rows() {
		if mpid := member.Text("mpid"); index.Has("member", mpid) || index.Has("arm", mpid) {
			index.Members = append(index.Members, member)
		}
	}
	return render(filepath.Join(d.dir(), "index.html"), "day.html", index)
}

// Has reports whether a report exists.
func (i dayIndex) Has(kind, mpid string) bool {
	_, err := os.Stat(filepath.Join(i.dir, kind, folder(mpid), "report.html"))
	return err == nil
}

func writeIndex(dir string) error {
	found, err := fs.Glob(os.DirFS(dir), "????-??-??/*/index.html")
	if err != nil {
		return err
	}
	type entry struct{ Date, Venue, Path string }
	var days []entry
	for _, name := range slices.Backward(found) {
		date, venue := path.Split(path.Dir(name))
		days = append(days, entry{longDate(path.Clean(date)), venueName(venue), name})
	}
	return render(filepath.Join(dir, "index.html"), "index.html", days)
}
