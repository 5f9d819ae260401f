// Package nautilus writes the tape as a NautilusTrader Parquet catalog, with
// the instruments' definitions. A file's name holds its first and last times,
// so an instrument's events are played once to find those and again to write,
// and no more than a row group is held.
package nautilus

import (
	"fmt"
	"path"
	"slices"
	"strings"
	"time"

	"github.com/nacre-markets/nacre/analytics/export/internal/job"
	"github.com/nacre-markets/nacre/analytics/export/internal/tape"
	"github.com/nacre-markets/nacre/engine/market"
)

// Tables names the kinds of data, in the order of their numbers.
var Tables = []string{"deltas", "quotes", "trades"}

// span is the first and last ts_init of a file; zero if it has no rows.
type span struct{ first, last market.Time }

// Write adds a day to the catalog.
func Write(j *job.Job) error {
	// A second definition would make the catalog list an instrument twice.
	written := map[string]bool{}
	for _, entry := range j.Out.Entries {
		written[path.Dir(entry.Path)] = true
	}
	return j.Each(func(in *tape.Instrument, events tape.Events) error {
		var spans [kinds]span
		var grid tape.Grid
		err := translate(events, j.Latency, grid.Apply, func(r *row) error {
			s := &spans[r.kind]
			if s.last = r.init; s.first == 0 {
				s.first = r.init
			}
			return nil
		})
		if err != nil {
			return err
		}
		l := listing{in, identify(in, j.Venue), 2}
		if in.Product == market.Stock {
			l.precision = 4 // for midpoint trades, and stocks under a dollar
		}
		if !written[l.folder(l.class().folder)] {
			if err := l.define(j, grid.Tick(in)); err != nil {
				return err
			}
		}
		return l.write(j, events, spans)
	})
}

// listing is an instrument as the catalog knows it.
type listing struct {
	*tape.Instrument
	id        string
	precision int // decimals of a price, the same on every day
}

// identify makes SYMBOL.VENUE. NautilusTrader names an SQL table after it, which few marks
// survive, and takes a hyphen in a venue for the start of an account's number.
func identify(in *tape.Instrument, venue string) string {
	var id strings.Builder
	for _, c := range []byte(in.Name()) {
		if strings.IndexByte("+=^#$", c) >= 0 {
			fmt.Fprintf(&id, "_%X", c)
		} else {
			id.WriteByte(c)
		}
	}
	return id.String() + "." + strings.ToUpper(strings.ReplaceAll(venue, "-", "_"))
}

func (l listing) folder(kind string) string { return "data/" + kind + "/" + l.id }

func (l listing) path(kind string, s span) string {
	stamp := func(t market.Time) string {
		return fmt.Sprintf("%s-%09dZ", time.Unix(0, int64(t)).UTC().Format("2006-01-02T15-04-05"), t%1e9)
	}
	return l.folder(kind) + "/" + stamp(s.first) + "_" + stamp(s.last) + ".parquet"
}

func (l listing) write(j *job.Job, events tape.Events, spans [kinds]span) (err error) {
	var files [kinds]*file
	for k, s := range spans {
		if s.first != 0 && slices.Contains(j.Tables, Tables[k]) {
			if files[k], err = create(j.Out, l.path(folders[k], s), l.schema(kind(k), j.StandardPrecision)); err != nil {
				return err
			}
		}
	}
	numbers := newFixed(l.precision, j.StandardPrecision)
	err = translate(events, j.Latency, func(*tape.Event) {}, func(r *row) error {
		f := files[r.kind]
		if f == nil {
			return nil
		}
		if r.append(f.Fields(), numbers); numbers.err != nil {
			return fmt.Errorf("%s: %w", l.Symbol, numbers.err)
		}
		return f.endRow()
	})
	for k, f := range files {
		if f == nil || err != nil {
			continue
		}
		if err = f.finish(); err == nil && kind(k) == delta {
			err = j.Out.Alias(j.Out.Entries[len(j.Out.Entries)-1], l.path(formerDeltaFolder, spans[k]))
		}
	}
	return err
}
