package workbook

import (
	"bytes"
	"fmt"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/nacre-markets/nacre/internal/tabular"
)

func reopen(t *testing.T, maxRows int, table tabular.Table) *excelize.File {
	t.Helper()
	var out bytes.Buffer
	book := New(&out)
	book.maxRows = maxRows
	if err := table.WriteAll(book.Sheet("list")); err != nil {
		t.Fatal(err)
	}
	if err := book.Close(); err != nil {
		t.Fatal(err)
	}
	file, err := excelize.OpenReader(&out)
	if err != nil {
		t.Fatal(err)
	}
	return file
}

func TestCellsKeepTheirKind(t *testing.T) {
	const number, text = excelize.CellTypeUnset, excelize.CellTypeInlineString
	for _, c := range []struct {
		kind     tabular.Kind
		in, want string
		wantType excelize.CellType
	}{
		{tabular.Number, "-22.650000", "-22.650000", number},
		{tabular.Number, "1000000000000.000000", "1000000000000.000000", number},
		{tabular.Number, "1200", "1200", number},
		{tabular.Number, "123456789.012345", "123456789.012345", number},
		{tabular.Number, "9007199254740993", "9007199254740993", text},
		{tabular.Number, "inf", "inf", text},
		{tabular.Text, "007", "007", text},
		{tabular.Text, "=1+1", "=1+1", text},
		{tabular.Text, ` <b> & "c" `, ` <b> & "c" `, text},
		{tabular.Text, "_x0041_", "_x0041_", text},
		{tabular.Text, "a\x01é", "a\x01é", text},
		{tabular.JSON, "true", "1", excelize.CellTypeBool},
	} {
		file := reopen(t, sheetRows, tabular.Table{Columns: []tabular.Column{{Name: "a", Kind: c.kind}}, Rows: [][]tabular.Cell{{&c.in}}})
		got, _ := file.GetCellValue("list", "A2", excelize.Options{RawCellValue: true})
		gotType, _ := file.GetCellType("list", "A2")
		if formula, _ := file.GetCellFormula("list", "A2"); got != c.want || gotType != c.wantType || formula != "" {
			t.Errorf("%s: got %q of type %d with formula %q", c.in, got, gotType, formula)
		}
	}
}

func TestALongTableGoesOnInMoreSheets(t *testing.T) {
	table := tabular.Table{Columns: []tabular.Column{{Name: "a"}, {Name: "n", Kind: tabular.Number}}}
	for n := range 5 {
		table.Rows = append(table.Rows, tabular.Cells(nil, n))
	}
	file, got := reopen(t, 3, table), ""
	for _, name := range file.GetSheetList() {
		rows, _ := file.GetRows(name)
		panes, _ := file.GetPanes(name)
		got += fmt.Sprintln(name, rows, panes.Freeze, panes.YSplit)
	}
	if want := "list [[a n] [ 0] [ 1]] true 1\nlist 2 [[a n] [ 2] [ 3]] true 1\nlist 3 [[a n] [ 4]] true 1\n"; got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
}
