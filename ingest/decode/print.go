package decode

import (
	"bufio"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/nacre-markets/nacre/internal/tabular"
)

type printer interface {
	print(*record) error
	flush() // close reports its error
	close() error
}

func newPrinter(out io.Writer, format string) (printer, error) {
	switch format = strings.ToLower(format); format {
	case "text", "table":
		return textPrinter{bufio.NewWriterSize(out, 64<<10)}, nil
	case "json", "csv":
		w, err := tabular.NewWriter(out, format)
		if err == nil {
			w.Header(columns)
		}
		return &rowPrinter{out: w}, err
	}
	return nil, fmt.Errorf("there is no format %q: use text, json or csv", format)
}

// textPrinter writes a line for each message, so that grep finds whole messages.
type textPrinter struct{ out *bufio.Writer }

func (p textPrinter) flush()       { _ = p.out.Flush() }
func (p textPrinter) close() error { return p.out.Flush() }

func (p textPrinter) print(r *record) error {
	b := p.out.AvailableBuffer()
	if r.showFile {
		b = append(append(b, printable(r.file)...), ':')
	}
	b = strconv.AppendInt(b, r.frame+r.line, 10)
	word := func(before, text, after string) {
		if text != "" {
			b = append(append(append(b, before...), text...), after...)
		}
	}
	word(" ", r.time, "")
	word(" ", r.from, " > ")
	word("", r.to, "")
	word(" ", r.protocol, "")
	word(" ", r.name, "")
	word("(", printable(r.code), ")")
	word(" [", strings.Join(r.flags, ", "), "]")
	word(" mach_session=", r.session, "")
	if len(r.fields) == 0 || r.fields[0].tag == 0 { // FIX has its number among its fields
		word(" seq=", r.seq, "")
	}
	word(" sent=", r.sent, "")
	if len(r.fields) > 0 {
		b = appendText(append(b, ' '), r.fields)
	}
	_, err := p.out.Write(append(b, '\n'))
	return err
}

var columns = []tabular.Column{
	{Name: "file"}, {Name: "frame", Kind: tabular.Number}, {Name: "line", Kind: tabular.Number}, {Name: "time"},
	{Name: "from"}, {Name: "to"}, {Name: "direction"}, {Name: "protocol"}, {Name: "message"}, {Name: "type"},
	{Name: "mach_session", Kind: tabular.Number}, {Name: "seq", Kind: tabular.Number}, {Name: "sent"}, {Name: "flags"},
	{Name: "fields", Kind: tabular.JSON},
}

type rowPrinter struct {
	out    tabular.Writer
	texts  []string
	cells  []tabular.Cell
	fields []byte
}

func (p *rowPrinter) flush()       {}
func (p *rowPrinter) close() error { return p.out.Close() }

func (p *rowPrinter) print(r *record) error {
	count := func(n int64) string {
		if n == 0 {
			return ""
		}
		return strconv.FormatInt(n, 10)
	}
	p.fields = appendObject(p.fields[:0], gather(r.fields))
	p.texts = append(p.texts[:0], r.file, count(r.frame), count(r.line), r.time, r.from, r.to, r.direction, r.protocol,
		r.name, r.code, r.session, r.seq, r.sent, strings.Join(r.flags, ", "), string(p.fields))
	p.cells = p.cells[:0]
	for i, text := range p.texts {
		if p.cells = append(p.cells, nil); text != "" {
			p.cells[i] = &p.texts[i]
		}
	}
	return p.out.Row(p.cells)
}
