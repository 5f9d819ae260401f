package reconcile

import (
	"context"
	"embed"
	"fmt"
	"html/template"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/nacre-markets/nacre/analytics/internal/page"
	"github.com/nacre-markets/nacre/ingest"
	"github.com/nacre-markets/nacre/internal/disk"
)

// The version of report.json.
const jsonFormat = 1

//go:embed templates
var templateFiles embed.FS

var templates = page.TemplatesWith(template.FuncMap{"signed": signed, "cash": cash}, templateFiles, "templates/*")

// sheet is what the template sees.
type sheet struct {
	Title, Period, Verdict string
	Scope                  []string
	// Names are the copies in a sentence, and Heads over a column.
	Names, Heads      [2]string
	Lake              string
	Summary           page.Row
	Sections          []section
	Totals, Positions page.Table
	Files             []reading
	Tolerance         string
}

type section struct {
	Kind    string
	Count   int
	Breaks  []item
	Omitted int
}

type reading struct {
	Path, Read string
	Remarks    [][3]string // count, text and places
}

// Write puts report.html, report.json and CSV files in a folder of their own
// under a directory of reports, and returns the page's path.
func (r *Result) Write(ctx context.Context, reports string) (string, error) {
	var paths []string
	var read []*ingest.Summary
	for _, f := range r.files {
		paths, read = append(paths, f.Path), append(read, f.Summary)
	}
	dir := filepath.Join(reports, "reconcile", r.days()[0].String(), folder(paths))
	about := map[string]any{
		"format": jsonFormat, "report": "reconcile", "files": paths, "lake": r.lakeDir, "verdict": r.Verdict(), "scope": r.Scope(), "read": read,
	}
	if err := page.WriteData(dir, about, r.tables); err != nil {
		return "", err
	}
	if err := disk.Replace(filepath.Join(dir, "breaks.csv"), func(w io.Writer) error { return r.Print(ctx, w, "csv") }); err != nil {
		return "", err
	}
	s, err := r.sheet(ctx)
	if err != nil {
		return "", err
	}
	path := filepath.Join(dir, "report.html")
	return path, page.Render(path, templates, "reconcile.html", s)
}

func shortName(path string) string {
	if path == "-" {
		return "standard input"
	}
	return filepath.Base(path)
}

func folder(paths []string) string {
	var names []string
	for _, path := range paths {
		names = append(names, shortName(path))
	}
	return page.MemberFolder(strings.Join(names, " "))
}

func (r *Result) sheet(ctx context.Context) (sheet, error) {
	days := r.days()
	s := sheet{
		Title: shortName(r.files[0].Path) + " against the lake", Period: span(days), Verdict: r.Verdict(), Scope: r.Scope(),
		Names: r.names(), Heads: [2]string{"File", "Lake"}, Lake: r.lakeDir, Tolerance: r.options.Tolerance.String(),
		Summary: r.summary(), Totals: r.tables["totals"], Positions: r.tables["positions"],
	}
	if len(days) == 1 {
		s.Period = page.LongDate(s.Period)
	}
	if len(r.files) == 2 {
		s.Title, s.Heads = shortName(r.files[0].Path)+" against "+shortName(r.files[1].Path), [2]string{"First", "Second"}
	}
	breaks, err := r.firstBreaks(ctx)
	for _, kind := range kinds {
		part := section{Kind: kind, Count: int(s.Summary.Number(kind))}
		for _, row := range breaks.Where("break", kind).Rows() {
			part.Breaks = append(part.Breaks, r.item(row))
		}
		part.Omitted = part.Count - len(part.Breaks)
		s.Sections = append(s.Sections, part)
	}
	for _, f := range r.files {
		s.Files = append(s.Files, r.reading(f))
	}
	return s, err
}

func (r *Result) reading(f *file) reading {
	out := reading{Path: f.Path, Read: counted(fmt.Sprint(f.Summary.Read), "message")}
	for i, remarks := range [][]ingest.Remark{f.Summary.Skips, f.Summary.Duplicates, f.Summary.Notes} {
		for _, remark := range remarks {
			var places []string
			for _, at := range remark.Places[:min(3, len(remark.Places))] {
				place := fmt.Sprint(r.unit(at.File), " ", at.Line)
				if f.Summary.Files > 1 {
					place = shortName(at.File) + " " + place
				}
				places = append(places, place)
			}
			text := [...]string{"Skipped: ", "Repeated: ", "Note: "}[i] + remark.Text
			out.Remarks = append(out.Remarks, [3]string{page.Show("qty", fmt.Sprint(remark.Count)), text, strings.Join(places, ", ")})
		}
	}
	return out
}

func (r *Result) unit(name string) string {
	if slices.ContainsFunc(r.files, func(f *file) bool { return slices.Contains(f.Captures, name) }) {
		return "frame"
	}
	return "line"
}

func signed(row page.Row, column string) string {
	if row.Number(column) > 0 {
		return "+" + row.ShowAs(column, "qty")
	}
	return row.ShowAs(column, "qty")
}

// cash has no dollar sign, since a drop copy need not name its currency.
func cash(row page.Row) string {
	if !row.Has("cash") {
		return "n/a"
	}
	amount := strings.NewReplacer("$", "", "\u2060", "").Replace(page.Show("amount", row.Text("cash")))
	if row.Number("cash") > 0 {
		amount = "+" + amount
	}
	return strings.TrimSpace(amount + " " + row.Text("currency"))
}
