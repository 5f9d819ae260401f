package report_test

import (
	"archive/zip"
	"encoding/json"
	"io"
	"math/big"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/nacre-markets/nacre/analytics/report"
	"github.com/nacre-markets/nacre/internal/browsertest"
)

func unzipped(archive string) string {
	var text strings.Builder
	for _, file := range must(zip.NewReader(strings.NewReader(archive), int64(len(archive)))).File {
		must(io.Copy(&text, must(file.Open())))
	}
	return text.String()
}

func TestAMembersFilesRevealNoOtherMember(t *testing.T) {
	f := simulated()
	answers := f.ask(t, "SELECT DISTINCT firm, mpid FROM members", "SELECT date || ' ' || order_id || ' ' || mpid FROM orders")
	entered := map[string]bool{}
	for _, order := range answers[1].Rows {
		entered[*order[0]] = true
	}
	var orders int
	for _, p := range f.pages {
		if p.Firm == "" {
			continue
		}
		var own, secrets []string
		for _, member := range answers[0].Rows {
			firm, mpid := *member[0], *member[1]
			if firm == p.Firm && (p.MPID == "" || p.MPID == mpid) {
				own = append(own, mpid)
			} else if secrets = append(secrets, mpid); firm != p.Firm {
				// These parts of the odd names are the same however they are escaped.
				secrets = append(secrets, strings.NewReplacer(scriptFirm, "alert(1)", formulaFirm, "1+1").Replace(firm))
			}
		}
		for name, text := range contents(filepath.Dir(p.Path)) {
			if name == "report.xlsx" {
				text = unzipped(text)
			}
			text = strings.ReplaceAll(text, "&#43;", "+")
			for _, secret := range secrets {
				if strings.Contains(text, secret) {
					t.Errorf("%s beside %s has %s", name, p.Path, secret)
				}
			}
		}
		// An order's id is a plain number, so it is looked for by column. The other formats hold the same cells.
		for _, row := range rows(filepath.Join(filepath.Dir(p.Path), "*.csv")) {
			for column, id := range row {
				if id == "" || !strings.HasSuffix(column, "order_id") || column == "client_order_id" {
					continue
				}
				date, isOwn := row["date"], false
				if row["trade_date"] != "" {
					date = row["trade_date"]
				}
				for _, mpid := range own {
					isOwn = isOwn || entered[date+" "+id+" "+mpid]
				}
				if orders++; !isOwn {
					t.Fatalf("%s has another member's order in %v", p.Path, row)
				}
			}
		}
	}
	if orders == 0 {
		t.Error("no file has an order's id")
	}
}

func TestTheFormatsHoldTheSameCells(t *testing.T) {
	dir := filepath.Join(simulated().reports, both, "member/ALPA")
	book := must(excelize.OpenFile(filepath.Join(dir, "report.xlsx")))
	defer book.Close()
	var document map[string]any
	decoder := json.NewDecoder(strings.NewReader(string(must(os.ReadFile(filepath.Join(dir, "report.json"))))))
	decoder.UseNumber()
	must(0, decoder.Decode(&document))
	for _, path := range must(filepath.Glob(filepath.Join(dir, "*.csv"))) {
		name := strings.TrimSuffix(filepath.Base(path), ".csv")
		inCSV, inJSON, inXLSX := rows(path), document[name].([]any), must(book.GetRows(name, excelize.Options{RawCellValue: true}))
		if len(inJSON) != len(inCSV) || len(inXLSX) != len(inCSV)+1 {
			t.Fatalf("%s has %d, %d and %d rows", name, len(inCSV), len(inJSON), len(inXLSX)-1)
		}
		for r, row := range inCSV {
			cells := slices.Concat(inXLSX[r+1], make([]string, len(row)))
			for c, column := range inXLSX[0] {
				same := false
				switch value := inJSON[r].(map[string]any)[column].(type) {
				case nil:
					same = row[column] == "" && cells[c] == ""
				case bool:
					same = row[column]+cells[c] == map[bool]string{true: "true1", false: "false0"}[value]
				case json.Number:
					want, _ := new(big.Rat).SetString(row[column])
					got, ok := new(big.Rat).SetString(cells[c])
					same = ok && got.Cmp(want) == 0 && value.String() == row[column]
				case string:
					same = value == strings.TrimPrefix(row[column], "'") && value == cells[c]
				}
				if !same {
					t.Fatalf("%s row %d, %s: %q in CSV, %v in JSON, %q in XLSX", name, r, column, row[column], inJSON[r].(map[string]any)[column], cells[c])
				}
			}
		}
	}
	if firm := rows(filepath.Join(dir, "summary.csv"))[0]["firm"]; firm != "'"+formulaFirm {
		t.Errorf("the CSV file has the firm as %q", firm)
	}
	if value, formula := must(book.GetCellValue("summary", "D2")), must(book.GetCellFormula("summary", "D2")); value != formulaFirm || formula != "" {
		t.Errorf("the workbook has the firm as %q, with the formula %q", value, formula)
	}
}

func TestPagesInChromium(t *testing.T) {
	f, browser := simulated(), browsertest.Start(t)
	firmOf := map[string]string{
		filepath.Join(f.reports, "index.html"): "", filepath.Join(f.reports, day, "index.html"): scriptFirm, filepath.Join(f.reports, both, "index.html"): scriptFirm,
	}
	for _, p := range f.pages {
		if p.MPID == "" || p.MPID == "ALPA" || p.MPID == "HOTL" && p.Date == p.ToDate {
			if firmOf[p.Path] = p.Firm; p.Kind == report.Venue {
				firmOf[p.Path] = scriptFirm
			}
		}
	}
	for path, firm := range firmOf {
		for _, width := range []int64{browsertest.Desktop, browsertest.Phone} {
			for _, problem := range browser.Open(path, width) {
				t.Errorf("%s at %d pixels: %s", path, width, problem)
			}
		}
		text := browsertest.Evaluate[string](browser, "document.body.innerText")
		if !strings.Contains(text, firm) || strings.Contains(text, "NaN") || browsertest.Evaluate[int](browser, "document.scripts.length") > 0 {
			t.Errorf("%s has a script or a NaN, or does not show %s", path, firm)
		}
		for _, link := range browsertest.Evaluate[[]string](browser, "[...document.links].map(a => decodeURI(a.pathname))") {
			if _, err := os.Stat(link); err != nil {
				t.Errorf("%s has a broken link: %v", path, err)
			}
		}
	}

	bad := filepath.Join(t.TempDir(), "bad.html")
	must(0, os.WriteFile(bad, []byte(`<p style="width: 500px"><a href="#gone">x</a><img src="gone.png"><script>gone()</script>`), 0o666))
	found := strings.Join(browser.Open(bad, browsertest.Phone), "\n")
	for _, want := range []string{"sideways", "#gone", "requests file:", "script failed", "console says"} {
		if !strings.Contains(found, want) {
			t.Errorf("a bad page's problems lack %q:\n%s", want, found)
		}
	}
}
