package workbook

import (
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/nacre-markets/nacre/internal/tabular"
)

type sheet struct {
	book       *Book
	name       string
	columns    []tabular.Column
	out        io.Writer
	xml        []byte // not yet written
	parts, row int
}

func (s *sheet) Header(columns []tabular.Column) { s.columns = columns }

// begin starts a sheet, with its headings frozen and its columns wide enough for the first row.
func (s *sheet) begin(first []tabular.Cell) (err error) {
	name := s.name
	if s.parts++; s.parts > 1 {
		if name, err = fmt.Sprint(name, " ", s.parts), s.Close(); err != nil {
			return err
		}
	}
	s.book.names = append(s.book.names, name)
	if s.out, err = s.book.archive.Create(fmt.Sprintf("xl/worksheets/sheet%d.xml", len(s.book.names))); err != nil {
		return err
	}
	s.xml = append(s.xml, declaration+`<worksheet xmlns="`+mainSchema+`"><sheetViews><sheetView workbookViewId="0">`+
		`<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/></sheetView></sheetViews><cols>`...)
	for i, c := range s.columns {
		width := max(len(c.Name), 10)
		if first != nil && first[i] != nil {
			width = max(width, min(len(*first[i]), 60))
		}
		s.xml = fmt.Appendf(s.xml, `<col min="%d" max="%[1]d" width="%d" customWidth="1"/>`, i+1, width+2)
	}
	s.row, s.xml = 1, append(s.xml, `</cols><sheetData><row r="1">`...)
	for _, c := range s.columns {
		s.xml = fmt.Appendf(s.xml, `<c s="1" t="inlineStr"><is><t>%s</t></is></c>`, appendText(nil, c.Name))
	}
	s.xml = append(s.xml, "</row>"...)
	return nil
}

func (s *sheet) Row(cells []tabular.Cell) error {
	if s.out == nil || s.row == s.book.maxRows {
		if err := s.begin(cells); err != nil {
			return err
		}
	}
	s.row++
	s.xml = append(strconv.AppendInt(append(s.xml, `<row r="`...), int64(s.row), 10), `">`...)
	// A cell's address is optional, and compressing them all would take longer than the values do.
	for i, cell := range cells {
		if cell == nil {
			s.xml = append(s.xml, "<c/>"...)
		} else {
			s.xml = appendValue(s.xml, s.columns[i].Kind, *cell)
		}
	}
	if s.xml = append(s.xml, "</row>"...); len(s.xml) < 64<<10 {
		return nil
	}
	return s.flush()
}

func (s *sheet) flush() error {
	_, err := s.out.Write(s.xml)
	s.xml = s.xml[:0]
	return err
}

func (s *sheet) Close() error {
	if s.out == nil {
		if err := s.begin(nil); err != nil {
			return err
		}
	}
	s.xml = append(s.xml, "</sheetData></worksheet>"...)
	return s.flush()
}

// appendValue writes a cell.
func appendValue(xml []byte, kind tabular.Kind, text string) []byte {
	switch {
	case kind == tabular.Number && isKept(text):
		return append(append(append(xml, `<c><v>`...), text...), "</v></c>"...)
	case kind == tabular.JSON && text == "true":
		return append(xml, `<c t="b"><v>1</v></c>`...)
	case kind == tabular.JSON && text == "false":
		return append(xml, `<c t="b"><v>0</v></c>`...)
	case text != "" && (text[0] <= ' ' || text[len(text)-1] <= ' '):
		xml = append(xml, `<c t="inlineStr"><is><t xml:space="preserve">`...)
	default:
		xml = append(xml, `<c t="inlineStr"><is><t>`...)
	}
	return append(appendText(xml, text), "</t></is></c>"...)
}

// isKept reports whether a spreadsheet can hold a number: it keeps 15 significant digits, and has no NaN or infinity.
func isKept(number string) bool {
	if number == "" || number[len(number)-1] > '9' {
		return false
	} else if len(number) <= 15 {
		return true
	}
	mantissa, _, _ := strings.Cut(number, "e")
	digits := strings.Trim(mantissa, "-0.")
	return len(digits)-strings.Count(digits, ".") <= 15
}

// appendText escapes text. XLSX writes what XML cannot hold as _xHHHH_, so text of that shape is escaped too.
func appendText(xml []byte, text string) []byte {
	done := 0
	for i, r := range text {
		switch {
		case r == '<', r == '>', r == '&', r == '"', r == '\r':
			xml = fmt.Appendf(append(xml, text[done:i]...), "&#%d;", r)
		case r < ' ' && r != '\n' && r != '\t', r == 0xFFFE, r == 0xFFFF, r == '_' && len(text) > i+6 && text[i+1] == 'x' && text[i+6] == '_':
			xml = fmt.Appendf(append(xml, text[done:i]...), "_x%04X_", r)
		default:
			continue
		}
		done = i + len(string(r))
	}
	return append(xml, text[done:]...)
}
