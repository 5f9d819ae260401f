package report

import (
	"bufio"
	"bytes"
	"context"
	"crypto/sha256"
	"embed"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"

	"github.com/nacre-markets/nacre/analytics/internal/page"
	"github.com/nacre-markets/nacre/analytics/internal/workbook"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/internal/tabular"
)

// The version of report.json.
const jsonFormat = 1

//go:embed templates
var templateFiles embed.FS

var templates = page.Templates(templateFiles, "templates/*")

// sheet is what a template sees.
type sheet struct {
	Day   page.Row // of venue/summary, for the whole period
	Party page.Row // of venue/roster, unless the page is the operator's
	T     map[string]page.Table
	// Stocks says that the tables are those of a stock venue.
	Stocks bool
}

// writeReport fills a hidden folder and then moves its files into place, so
// that a failure leaves the earlier report whole.
func (r *run) writeReport(ctx context.Context, p Page) error {
	dir := filepath.Dir(p.Path)
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	draft, err := os.MkdirTemp(dir, ".draft-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(draft)
	reader, name := party{p.Firm, p.MPID}, string(p.Kind)+".html"
	s := sheet{Day: r.about, Stocks: r.forStocks()}
	if reader != (party{}) {
		s.Party = r.roster.By("firm", "mpid").Of(p.Firm, p.MPID).First()
	} else if p.Kind == ARM {
		name = "arm_all.html"
	}
	err = create(filepath.Join(draft, "report.xlsx"), func(w *bufio.Writer) (err error) {
		book := workbook.New(w)
		s.T, err = r.writeTables(ctx, draft, book, p.Kind, reader)
		return errors.Join(err, book.Close())
	})
	if err != nil {
		return err
	}
	if err := page.Render(filepath.Join(draft, "report.html"), templates, name, s); err != nil {
		return err
	}
	files, err := os.ReadDir(draft)
	for i := 0; i < len(files) && err == nil; i++ {
		err = os.Rename(filepath.Join(draft, files[i].Name()), filepath.Join(dir, files[i].Name()))
	}
	return err
}

func create(path string, write func(*bufio.Writer) error) error {
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	out := bufio.NewWriterSize(file, 32<<10)
	return errors.Join(write(out), out.Flush(), file.Close())
}

// writeTables passes once over each table, writing it to all three formats.
func (r *run) writeTables(ctx context.Context, dir string, book *workbook.Book, kind Kind, reader party) (map[string]page.Table, error) {
	queryOf, tables := r.tablesOf(kind), map[string]page.Table{}
	names := slices.DeleteFunc(slices.Sorted(maps.Keys(queryOf)), func(name string) bool {
		return name == "summary" || reader != party{} && r.results[queryOf[name]].isOperators()
	})
	about := tabular.Table{Rows: [][]tabular.Cell{tabular.Cells(jsonFormat, kind, r.From, r.To, r.venue, r.about.Text("source"), r.about.Text("note"))}}
	about.Columns = []tabular.Column{
		{Name: "format", Kind: tabular.Number}, {Name: "report"}, {Name: "date"}, {Name: "to_date"}, {Name: "venue"}, {Name: "source"}, {Name: "note"},
	}
	err := create(filepath.Join(dir, "report.json"), func(document *bufio.Writer) error {
		fmt.Fprintf(document, `{"format": %d`, jsonFormat)
		for i, cell := range about.Rows[0][1:] {
			text, _ := json.Marshal(cell) // a string always marshals
			fmt.Fprintf(document, ", %q: %s", about.Columns[i+1].Name, text)
		}
		for _, name := range slices.Insert(names, 0, "summary") {
			fmt.Fprintf(document, ",\n%q: ", name)
			err := create(filepath.Join(dir, name+".csv"), func(csv *bufio.Writer) (err error) {
				tables[name], err = writeTable(ctx, r.results[queryOf[name]], reader, csv, document, book.Sheet(name))
				return err
			})
			if err != nil {
				return err
			}
		}
		_, err := document.WriteString("}\n")
		return err
	})
	if err != nil {
		return nil, err
	}
	return tables, about.WriteAll(book.Sheet("about"))
}

func writeTable(ctx context.Context, result *result, reader party, csv, json io.Writer, sheet tabular.Writer) (page.Table, error) {
	asCSV, _ := tabular.NewWriter(csv, "csv") // the formats exist
	asJSON, _ := tabular.NewWriter(json, "json")
	for _, w := range []tabular.Writer{asCSV, asJSON, sheet} {
		w.Header(result.held.Columns)
	}
	rows, err := result.each(ctx, reader, func(cells []tabular.Cell) error {
		return errors.Join(asCSV.Row(cells), asJSON.Row(cells), sheet.Row(cells))
	})
	if err != nil {
		return rows, err
	}
	return rows, errors.Join(asCSV.Close(), asJSON.Close(), sheet.Close())
}

// clearStale removes the reports of a period in which a day has since been
// replaced or added, so that the index never links two versions of it.
func (r *run) clearStale() error {
	digest := sha256.New()
	for _, s := range r.snapshot.Streams {
		if r.covers(s) {
			fmt.Fprintln(digest, s.Input)
			if s.Source == market.Imported {
				fmt.Fprintln(digest, s.Last) // a later import can add to it
			}
		}
	}
	marker, input := filepath.Join(r.dir(), ".input"), fmt.Appendf(nil, "%x\n", digest.Sum(nil))
	if old, err := os.ReadFile(marker); err == nil && !bytes.Equal(old, input) {
		for _, folder := range []Kind{Member, "firm", ARM, Venue} {
			if err := os.RemoveAll(filepath.Join(r.dir(), string(folder))); err != nil {
				return err
			}
		}
	}
	if err := os.MkdirAll(r.dir(), 0o777); err != nil {
		return fmt.Errorf("%w; name a folder that can be written with --out", err)
	}
	return os.WriteFile(marker, input, 0o666)
}
