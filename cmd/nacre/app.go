package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/schollz/progressbar/v3"
	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/ingest/lake"
	"github.com/nacre-markets/nacre/internal/broker"
	"github.com/nacre-markets/nacre/internal/tabular"
	"github.com/nacre-markets/nacre/queries"
)

// app holds the flags that commands share.
type app struct {
	data, config string
	format       string
	date         dateFlag
	venue        string
	cluster      broker.Config
}

func (a *app) lake() (*lake.Lake, error) {
	if a.data == "" {
		return nil, errors.New("--data is empty; name a directory")
	}
	l, err := lake.Open(a.data, queries.Views())
	if err == nil {
		l.OnWait = func() { fmt.Fprintf(os.Stderr, "note: waiting for another process that is using %s\n", a.data) }
	}
	return l, err
}

// snapshot opens the lake, narrowed by --venue and --date. With no --date it
// has every day, or if latest is set only the last.
func (a *app) snapshot(ctx context.Context, latest bool) (*lake.Snapshot, error) {
	s, last, err := a.history(ctx)
	if err != nil {
		return nil, err
	}
	s.Streams = slices.DeleteFunc(s.Streams, func(s lake.Stream) bool { return !a.covers(s.Stream) || latest && s.Date != last })
	return s, nil
}

// history opens the lake, narrowed by --venue alone. The date is --date, or
// else the latest, or zero if the lake is empty.
func (a *app) history(ctx context.Context) (*lake.Snapshot, market.Date, error) {
	l, err := a.lake()
	if err != nil {
		return nil, 0, err
	}
	s, err := l.Snapshot(ctx)
	if err != nil || len(s.Streams) == 0 {
		return s, 0, err
	}
	for _, last := range slices.Backward(s.Streams) {
		if a.covers(last.Stream) {
			s.Streams = slices.DeleteFunc(s.Streams, func(s lake.Stream) bool { return a.venue != "" && s.Venue != last.Venue })
			return s, last.Date, nil
		}
	}
	return nil, 0, errors.Join(a.nothingFor(a.date.String(), s.Streams), s.Close())
}

func (a *app) nothingFor(dates string, all []lake.Stream) error {
	var held []string
	for _, stream := range all {
		held = append(held, stream.Date.String()+" "+stream.Venue)
	}
	held = slices.Compact(held)
	return fmt.Errorf("%s has nothing for %s; its latest days are %s", a.data,
		strings.TrimSpace(dates+" "+a.venue), strings.Join(held[max(len(held)-5, 0):], ", "))
}

// covers reports whether --date and --venue take in a stream.
func (a *app) covers(s market.Stream) bool {
	return (a.date == 0 || s.Date == market.Date(a.date)) && (a.venue == "" || strings.EqualFold(s.Venue, a.venue))
}

func (a *app) emptyError() error {
	return fmt.Errorf("%s holds no data; run `nacre demo`, `simulate` or `import` first, or give --data", a.data)
}

func (a *app) addDayFlags(cmd *cobra.Command, dateDefault string) {
	cmd.Flags().Var(&a.date, "date", "trading day, as YYYY-MM-DD (default "+dateDefault+")")
	cmd.Flags().StringVar(&a.venue, "venue", "", "only this venue")
}

func (a *app) addFormatFlag(cmd *cobra.Command) {
	cmd.Flags().StringVar(&a.format, "format", "table", "table, csv or json")
	// A bad format is caught before the work, not after it.
	cmd.PreRunE = func(cmd *cobra.Command, _ []string) error {
		_, err := tabular.NewWriter(cmd.OutOrStdout(), a.format)
		return err
	}
}

// print writes rows in the chosen format. A column named with a leading # holds numbers.
func (a *app) print(cmd *cobra.Command, columns string, rows ...[]tabular.Cell) error {
	w, err := tabular.NewWriter(cmd.OutOrStdout(), a.format)
	if err != nil {
		return err
	}
	t := tabular.Table{Rows: rows}
	for name := range strings.FieldsSeq(columns) {
		column := tabular.Column{Name: strings.TrimPrefix(name, "#")}
		if column.Name != name {
			column.Kind = tabular.Number
		}
		t.Columns = append(t.Columns, column)
	}
	return t.WriteAll(w)
}

type dateFlag market.Date

func (*dateFlag) Type() string { return "DATE" }

func (d *dateFlag) Set(text string) error {
	date, err := market.ParseDate(text)
	*d = dateFlag(date)
	return err
}

func (d *dateFlag) String() string {
	if *d == 0 {
		return ""
	}
	return market.Date(*d).String()
}

// today is the latest day in New York on which the market could have opened.
func today() market.Date {
	return market.DateOf(time.Now().In(market.NewYork).Add(-(9*time.Hour + 30*time.Minute)))
}

// progress shows a bar if standard error is a terminal. Call done to clear it.
func progress(doing string) (update func(fraction float64), done func()) {
	if !term.IsTerminal(int(os.Stderr.Fd())) {
		return func(float64) {}, func() {}
	}
	const steps = 1000
	bar := progressbar.NewOptions(steps, progressbar.OptionSetWriter(os.Stderr), progressbar.OptionSetDescription(doing),
		progressbar.OptionThrottle(80*time.Millisecond), progressbar.OptionSetRenderBlankState(true), progressbar.OptionClearOnFinish())
	// A bar that cannot be drawn is no reason to stop.
	return func(fraction float64) { _ = bar.Set(min(int(fraction*steps), steps-1)) }, func() { _ = bar.Finish() }
}

// needs accepts from one to most arguments.
func needs(what string, most int) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		if len(args) == 0 || len(args) > most {
			return fmt.Errorf("%s takes %s, as in:\n%s", cmd.Name(), what, cmd.Example)
		}
		return nil
	}
}
