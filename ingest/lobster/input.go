package lobster

import (
	"context"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"time"

	"github.com/nacre-markets/nacre/engine/market"
)

// About a millisecond's work lies between two looks at the context.
const rowsPerCheck = 1024

// input is a message file, with its orderbook file if there is one.
type input struct {
	request
	path      string
	orderbook string
	contents  // set by survey
}

// contents is what one reading of an input finds.
type contents struct {
	rows, trades, shares int64
	first, last          time.Duration
	// checksum covers the parsed values, so it does not depend on how they are saved.
	checksum string
}

// visitor receives a message and the top of the book after it, which is nil
// without an orderbook file. Both are lent.
type visitor func(now market.Time, r *row, top *market.Quote)

// survey checks every row, and learns what a stream's first event has to say.
func (in *input) survey(ctx context.Context, report progress) (err error) {
	in.contents, err = in.read(ctx, report, func(market.Time, *row, *market.Quote) {})
	return err
}

// each visits the rows of a surveyed input.
func (in *input) each(ctx context.Context, report progress, visit visitor) error {
	again, err := in.read(ctx, report, visit)
	if err == nil && again != in.contents {
		return fmt.Errorf("%s: the file changed while it was being read; try again once it is complete", in.path)
	}
	return err
}

func (in *input) read(ctx context.Context, report progress, visit visitor) (c contents, err error) {
	messages, err := openTable(in.path)
	if err != nil {
		return c, err
	}
	defer messages.Close()
	var books *table
	var top *market.Quote
	if in.orderbook != "" {
		if books, err = openTable(in.orderbook); err != nil {
			return c, err
		}
		defer books.Close()
		top = new(market.Quote)
	}
	sum := sha256.New()
	var r row
	var values []byte
	for {
		if c.rows%rowsPerCheck == 0 {
			if err := ctx.Err(); err != nil {
				return c, err
			}
			read, size := messages.Progress()
			report(float64(read) / float64(max(size, read, 1)))
		}
		if r, err = messages.message(); err == nil && books != nil {
			*top, err = books.top(in.depth)
		}
		if errors.Is(err, io.EOF) {
			c.checksum = fmt.Sprintf("%x", sum.Sum(nil)[:16])
			return c, sameLength(ctx, messages, books)
		} else if err != nil {
			return c, err
		}
		c.count(&r)
		values = appendValues(values[:0], &r, top)
		sum.Write(values)
		visit(in.date.At(r.clock), &r, top)
	}
}

func (c *contents) count(r *row) {
	if c.rows++; c.rows == 1 {
		c.first = r.clock
	}
	c.last = r.clock
	if r.trades() {
		c.trades++
		c.shares += int64(r.qty)
	}
}

// appendValues is what the checksum covers. Lakes store checksums, so it must not change.
func appendValues(p []byte, r *row, top *market.Quote) []byte {
	put := func(values ...int64) {
		for _, v := range values {
			p = binary.AppendVarint(p, v)
		}
	}
	put(int64(r.clock), int64(r.kind), int64(r.id), int64(r.qty), int64(r.price), int64(r.side), int64(r.state))
	if top != nil {
		put(int64(top.Ask), int64(top.AskQty), int64(top.Bid), int64(top.BidQty))
	}
	return p
}

// sameLength counts both files to their ends, once either has run out.
func sameLength(ctx context.Context, messages, books *table) error {
	if books == nil {
		return nil
	}
	for _, t := range []*table{messages, books} {
		var err error
		for err == nil {
			if _, err = t.next(); err == nil {
				err = ctx.Err()
			}
		}
		if !errors.Is(err, io.EOF) {
			return err
		}
	}
	if messages.count == books.count {
		return nil
	}
	return fmt.Errorf("%s has %d rows but %s has %d, and the two must match row for row; download both again, "+
		"or move the orderbook file away to do without it", messages.path, messages.count, books.path, books.count)
}

// hours is the name's window, widened to hold the rows.
func (in *input) hours() (opens, closes market.Time) {
	return in.date.At(min(in.start, in.first)), in.date.At(max(in.end, in.last))
}

// describe begins a note to a report's reader.
func (in *input) describe() string {
	levels := fmt.Sprintf("best %d price levels", in.depth)
	if in.depth == 1 {
		levels = "best price level only"
	}
	return fmt.Sprintf("Nasdaq order flow from the LOBSTER file %s (%s)", filepath.Base(in.path), levels)
}
