package lobster

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"

	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/internal/textfile"
)

const (
	// A file with more rows of words than this on top is some other kind of file.
	headingsMax = 20
	rowAdvice   = "correct the row, or download the file again"
	layout      = "time, type, order id, size, price and direction"
)

// table reads the rows of a message file or of an orderbook file.
type table struct {
	*textfile.Rows
	path    string
	count   int64              // rows read, headings aside
	named   bool               // a header says which column is which
	columns [messageFields]int // where a message's fields are
	width   int                // how many cells of a message row can hold numbers
	clock   time.Duration      // of the latest message
}

func openTable(path string) (*table, error) {
	rows, err := textfile.OpenRows(path)
	return &table{Rows: rows, path: path, columns: [...]int{0, 1, 2, 3, 4, 5}, width: messageFields}, err
}

// next returns the next row's cells, passing over the headings on top.
func (t *table) next() ([]string, error) {
	for range headingsMax {
		cells, err := t.Next()
		if err != nil {
			return nil, err
		}
		for cells[len(cells)-1] == "" {
			cells = cells[:len(cells)-1]
		}
		if t.count > 0 || !t.isHeading(cells) {
			t.count++
			return cells, nil
		}
		t.followHeader(cells)
	}
	return nil, io.EOF
}

// isHeading is strict, so that a damaged first row is reported and not skipped.
func (t *table) isHeading(cells []string) bool {
	numbers, counting := 0, len(cells) > 3
	for i, cell := range cells {
		if t.isNumber(cell) {
			numbers++
		}
		counting = counting && cell == strconv.Itoa(i) // pandas numbers unnamed columns
	}
	return counting || numbers < 3 && !t.isNumber(cells[0])
}

func (t *table) isNumber(cell string) bool {
	_, err := t.Decimal(cell)
	return err == nil || errors.Is(err, textfile.ErrAmbiguous)
}

var headerWords = map[string]int{
	"time": 0, "timesec": 0, "timestamp": 0, "seconds": 0,
	"type": 1, "eventtype": 1, "event": 1,
	"orderid": 2, "id": 2, "order": 2,
	"size": 3, "shares": 3, "quantity": 3, "qty": 3, "volume": 3,
	"price":     4,
	"direction": 5, "side": 5,
}

// followHeader takes the order of the columns from a header that names all six.
func (t *table) followHeader(cells []string) {
	columns := [...]int{-1, -1, -1, -1, -1, -1}
	for i, cell := range cells {
		letters := strings.FieldsFunc(strings.ToLower(cell), func(c rune) bool { return !unicode.IsLetter(c) })
		if field, known := headerWords[strings.Join(letters, "")]; known && columns[field] < 0 {
			columns[field] = i
		}
	}
	if !slices.Contains(columns[:], -1) {
		t.named, t.columns, t.width = true, columns, len(cells)
	}
}

// message returns the next row of a message file, or io.EOF after the last.
func (t *table) message() (row, error) {
	cells, err := t.next()
	if errors.Is(err, io.EOF) && t.count == 0 {
		return row{}, fmt.Errorf("%s: this is not a LOBSTER message file: it has no rows of %s", t.path, layout)
	} else if err != nil {
		return row{}, err
	}
	r, err := t.parseMessage(cells)
	switch {
	case err != nil && t.count == 1 && !t.nextIsMessage():
		return r, fmt.Errorf("%w; this is not a LOBSTER message file, whose rows are %s", err, layout)
	case err != nil:
		return r, fmt.Errorf("%w; %s", err, rowAdvice)
	case r.clock < t.clock:
		return r, t.Errorf("time %s is earlier than that of the row before; restore the original order, or download the file again",
			cells[t.columns[0]])
	}
	t.clock = r.clock
	return r, nil
}

// nextIsMessage tells a damaged first row from a file of another kind.
func (t *table) nextIsMessage() bool {
	cells, err := t.next()
	if err == nil {
		_, err = t.parseMessage(cells)
	}
	return err == nil
}

func (t *table) parseMessage(cells []string) (row, error) {
	if !t.named {
		cells = withoutSpacers(cells, messageFields)
	}
	// Words after the last field are a remark; numbers mean that the fields have shifted.
	if len(cells) <= slices.Max(t.columns[:]) || len(cells) > t.width && slices.ContainsFunc(cells[t.width:], t.isNumber) {
		return row{}, t.Errorf("the row should have %d fields and has %d", t.width, len(cells))
	}
	var fields [messageFields]string
	for i, column := range t.columns {
		fields[i] = cells[column]
	}
	r, err := parseRow(t.Rows, fields)
	if err != nil {
		return r, t.Errorf("%w", err)
	}
	return r, nil
}

// top returns the best prices in the next row of an orderbook file, or io.EOF.
func (t *table) top(depth int) (q market.Quote, err error) {
	cells, err := t.next()
	if err != nil {
		return q, err
	}
	if cells = withoutSpacers(cells, 4*depth); len(cells) != 4*depth {
		return q, t.Errorf("at depth %d the row should have %d fields and has %d; %s", depth, 4*depth, len(cells), rowAdvice)
	}
	if q.Ask, q.AskQty, err = parseLevel(t.Rows, cells[0], cells[1]); err == nil {
		q.Bid, q.BidQty, err = parseLevel(t.Rows, cells[2], cells[3])
	}
	if err != nil {
		return q, t.Errorf("%w; %s", err, rowAdvice)
	}
	return q, nil
}

// withoutSpacers drops a spreadsheet's empty columns. In a row that is not too
// wide, an empty cell is a missing value, and stays to be reported.
func withoutSpacers(cells []string, width int) []string {
	if len(cells) <= width {
		return cells
	}
	return slices.DeleteFunc(cells, func(cell string) bool { return cell == "" })
}
