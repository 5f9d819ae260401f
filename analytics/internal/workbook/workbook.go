// Package workbook streams tables into the sheets of an XLSX file. Numbers are
// numbers and text is text, never a formula. A number with more digits than a
// spreadsheet keeps is text too, so nothing is rounded, and a table with more
// rows than a sheet holds goes on in "NAME 2", "NAME 3" and so on.
//
// It writes the XML itself because excelize took a microsecond a cell, which
// for a day's trades was four scans of the whole day. The tests read with excelize.
package workbook

import (
	"archive/zip"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/klauspost/compress/flate"

	"github.com/nacre-markets/nacre/internal/tabular"
)

const sheetRows = 1 << 20

// Book is a workbook being written. One goroutine owns it.
type Book struct {
	archive *zip.Writer
	names   []string
	maxRows int
}

// New begins a workbook.
func New(out io.Writer) *Book {
	b := &Book{archive: zip.NewWriter(out), maxRows: sheetRows}
	compressor, _ := flate.NewWriter(nil, flate.BestSpeed) // the level exists
	b.archive.RegisterCompressor(zip.Deflate, func(w io.Writer) (io.WriteCloser, error) {
		compressor.Reset(w)
		return compressor, nil
	})
	return b
}

// Sheet returns a writer of the next sheet, which must be closed before another is begun.
func (b *Book) Sheet(name string) tabular.Writer { return &sheet{book: b, name: name} }

const (
	declaration = `<?xml version="1.0" encoding="UTF-8" standalone="yes"?>` + "\n"
	schemas     = "http://schemas.openxmlformats.org/"
	mainSchema  = schemas + "spreadsheetml/2006/main"
	relation    = schemas + "officeDocument/2006/relationships"
	contentType = "application/vnd.openxmlformats-officedocument.spreadsheetml."

	// Style 1 is bold, for the headings.
	styles = `<styleSheet xmlns="` + mainSchema + `"><fonts count="2"><font><sz val="11"/><name val="Calibri"/></font>` +
		`<font><b/><sz val="11"/><name val="Calibri"/></font></fonts><fills count="2"><fill><patternFill patternType="none"/></fill>` +
		`<fill><patternFill patternType="gray125"/></fill></fills><borders count="1"><border/></borders>` +
		`<cellStyleXfs count="1"><xf/></cellStyleXfs><cellXfs count="2"><xf xfId="0"/><xf xfId="0" fontId="1" applyFont="1"/></cellXfs>` +
		`<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles></styleSheet>`
)

// Close writes the parts that tie the sheets together.
func (b *Book) Close() error {
	var types, sheets, links strings.Builder
	for i, name := range b.names {
		fmt.Fprintf(&types, `<Override PartName="/xl/worksheets/sheet%d.xml" ContentType="%sworksheet+xml"/>`, i+1, contentType)
		fmt.Fprintf(&sheets, `<sheet name="%s" sheetId="%d" r:id="rId%[2]d"/>`, appendText(nil, name), i+1)
		fmt.Fprintf(&links, `<Relationship Id="rId%d" Type="%s/worksheet" Target="worksheets/sheet%[1]d.xml"/>`, i+1, relation)
	}
	const relationships = `<Relationships xmlns="` + schemas + `package/2006/relationships">`
	for _, part := range [][2]string{
		{"[Content_Types].xml", `<Types xmlns="` + schemas + `package/2006/content-types">` +
			`<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/><Default Extension="xml" ContentType="application/xml"/>` +
			`<Override PartName="/xl/workbook.xml" ContentType="` + contentType + `sheet.main+xml"/>` +
			`<Override PartName="/xl/styles.xml" ContentType="` + contentType + `styles+xml"/>` + types.String() + `</Types>`},
		{"_rels/.rels", relationships + `<Relationship Id="rId1" Type="` + relation + `/officeDocument" Target="xl/workbook.xml"/></Relationships>`},
		{"xl/workbook.xml", `<workbook xmlns="` + mainSchema + `" xmlns:r="` + relation + `"><bookViews><workbookView/></bookViews><sheets>` + sheets.String() + `</sheets></workbook>`},
		{"xl/_rels/workbook.xml.rels", relationships + links.String() + `<Relationship Id="rId0" Type="` + relation + `/styles" Target="styles.xml"/></Relationships>`},
		{"xl/styles.xml", styles},
	} {
		w, err := b.archive.Create(part[0])
		if err == nil {
			_, err = io.WriteString(w, declaration+part[1])
		}
		if err != nil {
			return errors.Join(err, b.archive.Close())
		}
	}
	return b.archive.Close()
}
