// Package workbook writes tables as the sheets of an XLSX file, row by row.
// Numbers are numbers and text is text, never a formula. A number with more
// digits than a spreadsheet keeps is text too, so nothing is rounded, and a
// table with more rows than a sheet holds goes on in "NAME 2", "NAME 3" and so on.
package workbook

import (
	"archive/zip"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/klauspost/compress/flate"
	"github.com/xuri/excelize/v2"

	"github.com/nacre-markets/nacre/internal/tabular"
)

// Book is a workbook being written. One goroutine owns it.
type Book struct {
	file    *excelize.File
	sheets  int
	maxRows int
}

// New returns an empty workbook.
func New() *Book {
	file := excelize.NewFile()
	file.SetZipWriter(func(w io.Writer) excelize.ZipWriter {
		archive := zip.NewWriter(w)
		archive.RegisterCompressor(zip.Deflate, func(w io.Writer) (io.WriteCloser, error) { return flate.NewWriter(w, flate.BestSpeed) })
		return archive
	})
	return &Book{file: file, maxRows: excelize.TotalRows}
}

// Write writes the workbook.
func (b *Book) Write(w io.Writer) error { return b.file.Write(w) }

// Close removes the temporary files of long sheets.
func (b *Book) Close() error { return b.file.Close() }

// Sheet returns a writer of the next sheet, which must be closed before another is begun.
func (b *Book) Sheet(name string) tabular.Writer { return &sheet{book: b, name: name} }

type sheet struct {
	book       *Book
	name       string
	columns    []tabular.Column
	out        *excelize.StreamWriter
	parts, row int
	values     []any
}

func (s *sheet) Header(columns []tabular.Column) {
	s.columns, s.values = columns, make([]any, len(columns))
}

// begin starts a sheet, with columns wide enough for the first row.
func (s *sheet) begin(first []tabular.Cell) (err error) {
	file, name := s.book.file, s.name
	if s.parts++; s.parts > 1 {
		name, err = fmt.Sprint(name, " ", s.parts), s.out.Flush()
	}
	if s.book.sheets++; s.book.sheets == 1 {
		err = errors.Join(err, file.SetSheetName(file.GetSheetName(0), name))
	} else if err == nil {
		_, err = file.NewSheet(name)
	}
	if err != nil {
		return err
	}
	bold, err := file.NewStyle(&excelize.Style{Font: &excelize.Font{Bold: true}})
	if err != nil {
		return err
	}
	if s.out, err = file.NewStreamWriter(name); err != nil {
		return err
	}
	err = s.out.SetPanes(&excelize.Panes{Freeze: true, YSplit: 1, TopLeftCell: "A2", ActivePane: "bottomLeft"})
	for i, c := range s.columns {
		width := max(len(c.Name), 10)
		if first != nil && first[i] != nil {
			width = max(width, min(len(*first[i]), 60))
		}
		s.values[i] = excelize.Cell{Value: c.Name, StyleID: bold}
		err = errors.Join(err, s.out.SetColWidth(i+1, i+1, float64(width+2)))
	}
	s.row = 1
	return errors.Join(err, s.out.SetRow("A1", s.values))
}

func (s *sheet) Row(cells []tabular.Cell) error {
	if s.out == nil || s.row == s.book.maxRows {
		if err := s.begin(cells); err != nil {
			return err
		}
	}
	for i, cell := range cells {
		if s.values[i] = nil; cell != nil {
			s.values[i] = value(s.columns[i].Kind, *cell)
		}
	}
	s.row++
	return s.out.SetRow("A"+strconv.Itoa(s.row), s.values)
}

// A spreadsheet keeps 15 significant digits.
const digitsKept = 15

func value(kind tabular.Kind, text string) any {
	switch {
	case kind == tabular.JSON && (text == "true" || text == "false"):
		return text == "true"
	case kind == tabular.Number:
		digits := strings.Trim(text, "-0.")
		if n, err := strconv.ParseFloat(text, 64); err == nil && n-n == 0 && len(digits)-strings.Count(digits, ".") <= digitsKept {
			return n
		}
	}
	return text
}

func (s *sheet) Close() error {
	if s.out == nil {
		if err := s.begin(nil); err != nil {
			return err
		}
	}
	return s.out.Flush()
}
