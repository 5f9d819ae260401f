package textfile

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// A longer row means the wrong file or a stray quote, and would cost memory.
const rowBytesMax = 64 << 10

// Rows reads delimited text. Title and header rows are rows like any other,
// and rows can differ in length.
type Rows struct {
	file      *File
	in        *bufio.Reader
	delimiter byte
	cells     []string
	line      int // where the current row starts
	linesRead int
	rowBytes  int

	marks, orders tally
}

// OpenRows opens a file as Open does, and finds whether commas, semicolons,
// tabs or pipes divide its cells.
func OpenRows(path string) (*Rows, error) {
	f, err := Open(path)
	if err != nil {
		return nil, err
	}
	r := &Rows{file: f, in: bufio.NewReaderSize(f, rowBytesMax+1)}
	sample, err := r.in.Peek(rowBytesMax)
	if err != nil && !errors.Is(err, io.EOF) {
		f.Close()
		return nil, err
	}
	var declared bool
	if r.delimiter, declared = declaredDelimiter(sample); declared {
		_, _ = r.readLine() // already in the buffer
	} else {
		r.delimiter = commonestDelimiter(sample)
	}
	return r, nil
}

// Next returns the trimmed cells of the next row that has any text, or io.EOF.
// The next call reuses the slice; the strings can be kept.
func (r *Rows) Next() ([]string, error) {
	for {
		previous := r.line
		r.line, r.rowBytes = r.linesRead+1, 0
		text, err := r.readLine()
		if errors.Is(err, io.EOF) {
			r.line = previous
		}
		if err == nil {
			err = r.split(text)
		}
		if err != nil {
			return nil, err
		}
		if slices.ContainsFunc(r.cells, func(cell string) bool { return cell != "" }) {
			return r.cells, nil
		}
	}
}

// Line returns the line on which the latest row starts, from 1.
func (r *Rows) Line() int { return r.line }

// Errorf is fmt.Errorf with "path:line: " in front.
func (r *Rows) Errorf(format string, args ...any) error {
	return fmt.Errorf("%s:%d: %w", r.file.path, max(r.line, 1), fmt.Errorf(format, args...))
}

// Progress is File.Progress.
func (r *Rows) Progress() (read, size int64) { return r.file.Progress() }

// Close closes the file.
func (r *Rows) Close() error { return r.file.Close() }

func (r *Rows) readLine() (string, error) {
	line, err := r.in.ReadSlice('\n')
	if errors.Is(err, io.EOF) && len(line) > 0 {
		err = nil
	}
	line = bytes.TrimSuffix(line, []byte("\n"))
	if r.rowBytes += len(line); r.rowBytes > rowBytesMax {
		return "", r.Errorf("the row is longer than %d KiB; check that this is a CSV file and that its quotes are closed", rowBytesMax>>10)
	}
	r.rowBytes++
	r.linesRead++
	return string(line), err
}

func (r *Rows) split(text string) (err error) {
	r.cells = r.cells[:0]
	quotes := strings.Contains(text, `"`)
	for {
		end := strings.IndexByte(text, r.delimiter)
		cell := text
		if end >= 0 {
			cell = text[:end]
		}
		// Excel writes ="007" to keep a cell from becoming a number.
		if cell = trim(cell); quotes && strings.HasPrefix(strings.TrimPrefix(cell, "="), `"`) {
			if cell, text, err = r.quoted(text[strings.IndexByte(text, '"')+1:]); err != nil {
				return err
			}
			end = strings.IndexByte(text, r.delimiter)
		}
		r.cells = append(r.cells, cell)
		if end < 0 {
			return nil
		}
		text = text[end+1:]
	}
}

// quoted reads a cell from just after its opening quote, over as many lines as
// it takes, and returns what follows the closing quote.
func (r *Rows) quoted(text string) (cell, rest string, err error) {
	const unclosed = "a quote opens a cell and nothing closes it; add the closing quote or remove the opening one"
	var b strings.Builder
	for {
		inside, after, closed := strings.Cut(text, `"`)
		b.WriteString(inside)
		switch {
		case !closed:
			b.WriteByte('\n')
			if text, err = r.readLine(); errors.Is(err, io.EOF) {
				return "", "", r.Errorf(unclosed)
			} else if err != nil {
				return "", "", err
			}
		case strings.HasPrefix(after, `"`):
			b.WriteByte('"')
			text = after[1:]
		default:
			tail, _, _ := strings.Cut(after, string(r.delimiter))
			if trim(tail) != "" && r.linesRead > r.line {
				// This quote opens a later cell, and the rows between would be lost.
				return "", "", r.Errorf(unclosed)
			}
			return trim(b.String() + tail), after, nil
		}
	}
}

func trim(cell string) string {
	if n := len(cell); n == 0 || visibleASCII(cell[0]) && visibleASCII(cell[n-1]) {
		return cell
	}
	return strings.TrimFunc(cell, func(r rune) bool { return r < ' ' || r == '\u200b' || unicode.IsSpace(r) })
}

func visibleASCII(c byte) bool { return c > ' ' && c < utf8.RuneSelf }
