package export_test

// This file rebuilds books from exported files as their users would, with
// none of the exporter's code, and holds them against the lake's bbo.

import (
	"archive/zip"
	"bytes"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/nacre-markets/nacre/analytics/export"
	"github.com/nacre-markets/nacre/engine/market"
)

// change adds an order, or takes size from one. With a price of zero it leaves it that size.
type change struct {
	at, id, price, qty int64
	buy, add, fill     bool
}

// top is bid, bid size, ask and ask size.
type top [4]int64

type quote struct {
	at int64
	top
}

// plainBook has the orders in the order that they came.
type plainBook []change

func (b *plainBook) apply(c change) error {
	i := slices.IndexFunc(*b, func(o change) bool { return o.id == c.id })
	if c.add != (i < 0) {
		return fmt.Errorf("%+v: the order is in the book: %v", c, i >= 0)
	} else if c.add {
		*b = append(*b, c)
		return nil
	}
	switch o := &(*b)[i]; {
	case c.price == 0:
		o.qty = c.qty
	case c.price != o.price || c.buy != o.buy || c.qty > o.qty || c.qty < 1:
		return fmt.Errorf("%+v does not fit %+v", c, *o)
	default:
		o.qty -= c.qty
	}
	if (*b)[i].qty == 0 {
		*b = slices.Delete(*b, i, i+1)
	}
	return nil
}

// top also returns the ids of the first bid and offer.
func (b plainBook) top() (t top, first [2]int64) {
	for _, o := range b {
		side, better := 2, o.price < t[2]
		if o.buy {
			side, better = 0, o.price > t[0]
		}
		if better || t[side+1] == 0 {
			t[side], t[side+1], first[side/2] = o.price, o.qty, o.id
		} else if o.price == t[side] {
			t[side+1] += o.qty
		}
	}
	return t, first
}

func name(symbol string) string { return strings.ReplaceAll(symbol, " ", "") }

func (s *source) quotes() map[string][]quote {
	quotes := map[string][]quote{}
	for _, r := range s.query("SELECT symbol, epoch_ns(ts), bid, bid_qty, ask, ask_qty FROM bbo ORDER BY ts, seq") {
		quotes[name(r[0])] = append(quotes[name(r[0])], quote{number(r[1]), top{millionths(r[2]), number(r[3]), millionths(r[4]), number(r[5])}})
	}
	return quotes
}

// compare checks the top at the end of every nanosecond in which either changed.
// It returns how many fills there were, and how many passed over the first order in the queue.
func (s *source) compare(format string, changes map[string][]change, quotes map[string][]quote) (fills, jumps int) {
	s.Helper()
	if len(changes) == 0 {
		s.Fatalf("%s has no orders", format)
	}
	for symbol, quotes := range quotes {
		var book plainBook
		var want top
		for changes := changes[symbol]; len(changes)+len(quotes) > 0; {
			now := int64(math.MaxInt64)
			if len(quotes) > 0 {
				now = quotes[0].at
			}
			if len(changes) > 0 {
				now = min(now, changes[0].at)
			}
			for ; len(quotes) > 0 && quotes[0].at == now; quotes = quotes[1:] {
				want = quotes[0].top
			}
			for ; len(changes) > 0 && changes[0].at == now; changes = changes[1:] {
				if c := changes[0]; c.fill {
					if _, first := book.top(); !slices.Contains(first[:], c.id) {
						jumps++
					}
					fills++
				}
				if err := book.apply(changes[0]); err != nil {
					s.Fatalf("%s, %s: %v", format, symbol, err)
				}
			}
			if got, _ := book.top(); got != want {
				s.Fatalf("%s, %s at %d: the top is %v, and bbo has %v", format, symbol, now, got, want)
			}
		}
	}
	return fills, jumps
}

func eventChanges(dir string) map[string][]change {
	changes := map[string][]change{}
	for _, path := range glob(dir, "events/*.csv") {
		for _, r := range readCSV(path)[1:] {
			if kind := r[4]; r[5] != "" {
				at := must(time.Parse(time.RFC3339Nano, r[0])).UnixNano()
				changes[name(r[2])] = append(changes[name(r[2])], change{at, number(r[5]), millionths(r[7]), number(r[8]), r[6] == "buy", kind == "add", kind == "execute"})
			}
		}
	}
	return changes
}

func (s *source) lobsterChanges(dir string) map[string][]change {
	changes := map[string][]change{}
	for _, path := range glob(dir, "*_message_*") {
		parts := strings.Split(filepath.Base(path), "_")
		midnight := must(time.ParseInLocation(time.DateOnly, parts[1], market.NewYork)).UnixNano()
		books := readCSV(strings.Replace(path, "_message_", "_orderbook_", 1))
		var book plainBook
		for i, r := range readCSV(path) {
			if kind := number(r[1]); kind <= 4 {
				c := change{midnight + number(strings.Replace(r[0], ".", "", 1)), number(r[2]), 100 * number(r[4]), number(r[3]), r[5] == "1", kind == 1, kind == 4}
				changes[parts[0]] = append(changes[parts[0]], c)
				_ = book.apply(c) // compare reports it
			}
			if i%7 == 0 && !slices.Equal(books[i], book.lobsterRow(len(books[i])/4)) {
				s.Fatalf("%s, row %d: the messages give %v, and the orderbook file %v", path, i+1, book.lobsterRow(len(books[i])/4), books[i])
			}
		}
	}
	return changes
}

func (b plainBook) lobsterRow(depth int) (row []string) {
	b = slices.Clone(b)
	for range depth {
		t, _ := b.top()
		b = slices.DeleteFunc(b, func(o change) bool { return o.buy && o.price == t[0] || !o.buy && o.price == t[2] })
		cells := []int64{9999999999, t[3], -9999999999, t[1]}
		if t[3] > 0 {
			cells[0] = t[2] / 100
		}
		if t[1] > 0 {
			cells[2] = t[0] / 100
		}
		row = append(row, strings.Fields(strings.Trim(fmt.Sprint(cells), "[]"))...)
	}
	return row
}

func hftChanges(dir string) map[string][]change {
	changes := map[string][]change{}
	for _, path := range glob(dir, "orders/*.npz") {
		archive := must(zip.OpenReader(path))
		data := must(io.ReadAll(must(archive.Open("data.npy"))))
		_ = archive.Close()
		symbol, _, _ := strings.Cut(filepath.Base(path), "_")
		for r := range slices.Chunk(data[bytes.IndexByte(data[10:], '\n')+11:], 64) {
			field := func(i int) uint64 { return binary.LittleEndian.Uint64(r[8*i:]) }
			c := change{at: int64(field(1)), id: int64(field(5)), qty: int64(math.Float64frombits(field(4))), buy: field(0)&(1<<29) != 0}
			switch field(0) & 0xff {
			case 10:
				c.add, c.price = true, int64(math.Round(1e6*math.Float64frombits(field(3))))
			case 11:
				c.qty = 0
			case 12:
			default:
				continue
			}
			changes[symbol] = append(changes[symbol], c)
		}
	}
	return changes
}

// checkBooks holds every order-level export against bbo, and the trades against
// the lake's. It returns the CSV export and the share of fills that jumped the queue.
func (s *source) checkBooks() (dir string, jumped float64) {
	s.Helper()
	quotes := s.quotes()
	dir = s.export(export.Request{Format: "csv"})
	fills, jumps := s.compare("csv", eventChanges(dir), quotes)
	s.compare("lobster", s.lobsterChanges(s.export(export.Request{Format: "lobster", Depth: export.FullDepth})), quotes)
	s.compare("hftbacktest", hftChanges(s.export(export.Request{Format: "hftbacktest", Tables: []string{"orders"}})), quotes)

	standing := fmt.Sprintf(`FROM (SELECT symbol, trade_id, price::DECIMAL(18,6), qty::BIGINT FROM read_csv('%s/trades/*.csv', all_varchar = true)
		QUALIFY row_number() OVER (PARTITION BY venue, trade_id ORDER BY seq::BIGINT DESC) = 1 AND kind != 'bust')`, dir)
	const lakes = "SELECT symbol, trade_id::VARCHAR, price, qty FROM trades"
	s.none("trades differ", fmt.Sprintf("(%s EXCEPT ALL %s) UNION ALL (%[2]s EXCEPT ALL %[1]s)", standing, lakes))
	return dir, float64(jumps) / float64(max(fills, 1))
}
