package listings

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/internal/textfile"
)

const seriesMax = 2_000_000

type reader struct {
	rows    *textfile.Rows
	columns *columns
	cells   []string
	limit   int

	title    title
	series   []Series
	listed   map[string]bool   // by OSI symbol
	classes  map[string]string // underlying by root
	expiries map[spelling]market.Date
	spots    map[string]market.Price
	asOf     asOf
	notes    notes
}

// Read loads an option chain or a listings file that has at least one series.
func Read(path string) (*Listings, error) { return read(path, seriesMax) }

func read(path string, limit int) (*Listings, error) {
	rows, err := textfile.OpenRows(path)
	if err != nil {
		return nil, err
	}
	defer rows.Close()
	r := &reader{
		rows: rows, limit: limit,
		listed: map[string]bool{}, classes: map[string]string{},
		expiries: map[spelling]market.Date{}, spots: map[string]market.Price{},
	}
	if err := r.findHeader(path); err != nil {
		return nil, err
	}
	for {
		if r.cells, err = rows.Next(); errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return nil, err
		}
		if err := r.readRow(); err != nil {
			return nil, rows.Errorf("%w", err)
		}
	}
	if len(r.series) == 0 {
		return nil, rows.Errorf("no series follow the header; add a row for each option")
	}
	return r.finish(), nil
}

func (r *reader) readRow() error {
	found, err := r.rowSeries()
	if err != nil {
		if c := r.laterHeader(); c != nil {
			return r.useHeader(c)
		}
		if r.isRemark() {
			r.note("passed over a row that is a comment or a total")
			return nil
		}
		return err
	}
	if len(r.cells) < len(r.columns.names) && r.columns.names[len(r.cells)] != "" {
		r.note("the row is shorter than the header, so its last cells count as empty")
	}
	for _, s := range found {
		if r.listed[s.Symbol] {
			r.note("a series is repeated; its first row is kept")
			continue
		}
		if len(r.series) == r.limit {
			return fmt.Errorf("more than %d series; keep only the underlyings that you need", r.limit)
		}
		s.Bid, s.Ask = r.quote(s.PutCall, len(found) == 1)
		r.listed[s.Symbol] = true
		r.series = append(r.series, s)
	}
	r.readSpot(found[0].Underlying)
	r.readAsOf(found[0].Expiry)
	return nil
}

// cell returns "" if the file or this row has no such column.
func (r *reader) cell(f field) string {
	if at := r.columns.at[f]; len(at) > 0 && at[0] < len(r.cells) {
		return r.cells[at[0]]
	}
	return ""
}

// name returns the file's own name for a column that it has.
func (r *reader) name(f field) string { return r.columns.names[r.columns.at[f][0]] }

func (r *reader) note(text string) { r.notes.add(r.rows.Line(), text) }

func (r *reader) finish() *Listings {
	slices.SortFunc(r.series, func(a, b Series) int {
		if a.Underlying != b.Underlying {
			return strings.Compare(a.Underlying, b.Underlying)
		}
		return cmp.Or(cmp.Compare(a.Expiry, b.Expiry), cmp.Compare(a.Strike, b.Strike),
			cmp.Compare(a.PutCall, b.PutCall), strings.Compare(a.Symbol, b.Symbol))
	})
	l := &Listings{Series: r.series, Spots: r.spots, Notes: r.notes.lines()}
	r.asOf.apply(l)
	if r.columns.twoSided() {
		r.title.apply(l)
	}
	return l
}
