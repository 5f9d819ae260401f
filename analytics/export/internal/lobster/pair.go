package lobster

import (
	"strconv"

	"github.com/nacre-markets/nacre/analytics/export/internal/output"
	"github.com/nacre-markets/nacre/analytics/export/internal/tape"
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

const (
	priceUnit = market.Dollar / 10_000
	haltType  = 7
	// A halt's row has one of these for its price.
	halted, quoting, trading = -1, 0, 1
)

var types = [...]int64{tape.Add: 1, tape.Reduce: 2, tape.Delete: 3, tape.Execute: 4, tape.Hidden: 5, tape.Cross: 6}

// pair writes one instrument's two files.
type pair struct {
	messages, books *output.File
	midnight        market.Time
	depth           int
	rows            int64
	book            tape.Book
	// The class can be halted, and apart from that the series deactivated.
	halted, inactive bool
	// cells spares formatting the levels that a message left alone.
	cells [2][]cell
	line  []byte
}

type cell struct {
	level tape.Level
	text  []byte
}

func (p *pair) event(e *tape.Event) error {
	_, rank := p.book.Apply(e)
	switch {
	case e.Kind == tape.Status:
		return p.status(e)
	case rank >= p.depth || !e.Kind.ChangesBook() && !e.Kind.Trades():
		return nil
	case e.Side == market.Buy:
		return p.row(e.Time, types[e.Kind], int64(e.Order), int64(e.Qty), int64(e.Price/priceUnit), 1)
	}
	return p.row(e.Time, types[e.Kind], int64(e.Order), int64(e.Qty), int64(e.Price/priceUnit), -1)
}

// status marks halts and their ends. LOBSTER has no row for the day's opening or close.
func (p *pair) status(e *tape.Event) error {
	was, code := p.halted || p.inactive, int64(halted)
	switch e.State {
	case event.Halted:
		p.halted = true
	case event.Inactive:
		p.inactive = true
	case event.PreOpen:
		code = quoting
	case event.Open:
		p.halted, code = false, trading
	case event.Active, event.Restricted:
		p.inactive, code = false, trading
	default:
		return nil
	}
	if is := p.halted || p.inactive; was == is && (code != quoting || !p.halted || p.inactive) {
		return nil
	}
	return p.row(e.Time, haltType, 0, 0, code, -1)
}

func (p *pair) row(at market.Time, fields ...int64) error {
	clock := int64(at - p.midnight)
	line := strconv.AppendInt(p.line[:0], clock/1e9, 10)
	point := len(line)
	line = strconv.AppendInt(line, 1e9+clock%1e9, 10) // the 1 keeps the zeros, and becomes the point
	line[point] = '.'
	for _, v := range fields {
		line = strconv.AppendInt(append(line, ','), v, 10)
	}
	if _, err := p.messages.Write(append(line, '\n')); err != nil {
		return err
	}
	line = line[:0]
	for rank := range p.depth {
		line = append(append(line, p.cell(market.Sell, rank)...), p.cell(market.Buy, rank)...)
	}
	line[len(line)-1], p.line = '\n', line
	p.rows++
	_, err := p.books.Write(line)
	return err
}

// cell returns a level's price and size, each with a comma after it.
func (p *pair) cell(side market.Side, rank int) []byte {
	if rank >= p.book.Depth(side) {
		return emptyCells[side&1]
	}
	cells := &p.cells[side&1]
	if rank == len(*cells) {
		*cells = append(*cells, cell{})
	}
	c := &(*cells)[rank]
	if level := p.book.Level(side, rank); level != c.level {
		c.level, c.text = level, append(strconv.AppendInt(c.text[:0], int64(level.Price/priceUnit), 10), ',')
		c.text = append(strconv.AppendInt(c.text, int64(level.Qty), 10), ',')
	}
	return c.text
}

var emptyCells = [2][]byte{market.Sell & 1: []byte("9999999999,0,"), market.Buy & 1: []byte("-9999999999,0,")}
