// Package hft writes the tape as hftbacktest 2's arrays: an .npz file for each
// instrument and day, order by order or by price level. An array states its
// length before its rows, so the events are played once to count and again to
// write, and none is held.
package hft

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/nacre-markets/nacre/analytics/export/internal/job"
	"github.com/nacre-markets/nacre/analytics/export/internal/tape"
	"github.com/nacre-markets/nacre/engine/market"
)

// Tables names the two kinds of array, each of which has a folder.
var Tables = []string{"orders", "levels"}

var translators = []translator{byOrder, byLevel}

// hftbacktest needs the strategy to hear of an event strictly after it happens.
const usualLatency = 100 * time.Microsecond

// asset is what hftbacktest must be told about a file, under the names of its own settings.
type asset struct {
	Symbol       string  `json:"symbol"`
	TickSize     float64 `json:"tick_size"`
	LotSize      int64   `json:"lot_size"`
	ContractSize int64   `json:"contract_size"`
	LatencyNanos int64   `json:"feed_latency_ns"`
}

// Write writes a day's arrays.
func Write(j *job.Job) error {
	p := &packer{latency: cmp.Or(j.Latency, usualLatency)}
	return j.Each(func(in *tape.Instrument, events tape.Events) error {
		rows, tick, err := survey(in, events)
		if err != nil {
			return err
		}
		for i, table := range Tables {
			if rows[i] == 0 || !slices.Contains(j.Tables, table) {
				continue
			}
			file, err := j.Out.Create(fmt.Sprintf("%s/%s_%s_%s.npz", table, in.Name(), j.Date, j.Venue))
			if err != nil {
				return err
			}
			file.About = asset{in.Symbol, float64(tick) / float64(market.Dollar), 1, max(in.Multiplier, 1), int64(p.latency)}
			err = p.pack(file, rows[i], func(emit func(row)) error {
				translate := translators[i](emit)
				return events(func(e *tape.Event) error {
					translate(e)
					return nil
				})
			})
			if err != nil {
				return err
			}
			if err := file.Finish(rows[i]); err != nil {
				return err
			}
		}
		return nil
	})
}

// survey counts the rows of each array, and finds the tick. hftbacktest has one tick size and rounds
// every price to it, so it is the finest that the instrument's table allows at the prices displayed.
func survey(in *tape.Instrument, events tape.Events) (rows []int64, tick market.Price, err error) {
	rows = make([]int64, len(translators))
	var counters []func(*tape.Event)
	for i, t := range translators {
		counters = append(counters, t(func(row) { rows[i]++ }))
	}
	var grid tape.Grid
	err = events(func(e *tape.Event) error {
		grid.Apply(e)
		for _, count := range counters {
			count(e)
		}
		return nil
	})
	return rows, grid.Tick(in), err
}
