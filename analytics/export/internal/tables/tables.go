// Package tables turns the tape into the tables of an Arrow, Parquet or CSV
// export. A day's tables are all written in one pass, each to its own file.
package tables

import (
	"fmt"
	"slices"

	"github.com/nacre-markets/nacre/analytics/export/internal/job"
	"github.com/nacre-markets/nacre/analytics/export/internal/table"
	"github.com/nacre-markets/nacre/analytics/export/internal/tape"
)

// definition is one table.
type definition struct {
	name    string
	columns []table.Column
	start   func(*job.Job, *table.Writer) sink
}

// sink writes a table's rows. It is given the day's events in order of time, and then ended.
type sink interface {
	event(*tape.Event)
	end()
}

var all = []definition{instrumentsTable, eventsTable, depthTable, quotesTable, tradesTable}

// Names lists the tables.
func Names() (names []string) {
	for _, d := range all {
		names = append(names, d.name)
	}
	return append(names, queried...)
}

// Format writes the job's tables in one of package table's encodings.
func Format(encoding string) job.Format {
	return func(j *job.Job) error {
		if err := writeTaped(j, encoding); err != nil {
			return err
		}
		return writeQueried(j.Context, j, encoding)
	}
}

func writeTaped(j *job.Job, encoding string) error {
	var writers []*table.Writer
	var sinks []sink
	for _, d := range all {
		if !slices.Contains(j.Tables, d.name) {
			continue
		}
		w, err := table.Create(j.Out, fmt.Sprintf("%s/%s_%s", d.name, j.Date, j.Venue), encoding, d.columns)
		if err != nil {
			return err
		}
		writers, sinks = append(writers, w), append(sinks, d.start(j, w))
	}
	if len(sinks) == 0 {
		return nil
	}
	err := j.Play(func(e *tape.Event) error {
		for i, s := range sinks {
			if s.event(e); writers[i].Err() != nil {
				return writers[i].Err()
			}
		}
		return nil
	})
	for i := 0; i < len(sinks) && err == nil; i++ {
		sinks[i].end()
		err = writers[i].Close()
	}
	return err
}
