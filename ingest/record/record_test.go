package record

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"testing"

	"github.com/nacre-markets/nacre/engine"
	"github.com/nacre-markets/nacre/engine/config"
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/journal"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/engine/sim"
	"github.com/nacre-markets/nacre/ingest/lake"
)

func setUp(t *testing.T) (*lake.Lake, sim.Day) {
	t.Helper()
	c, err := config.Load("")
	if err != nil {
		t.Fatal(err)
	}
	l, err := lake.Open(filepath.Join(t.TempDir(), "data"), "")
	if err != nil {
		t.Fatal(err)
	}
	date, _ := market.ParseDate("2026-03-16")
	return l, sim.Day{Config: c, Date: date, Events: 60_000}
}

func TestAJournalsCommandsAloneGiveItsEvents(t *testing.T) {
	l, day := setUp(t)
	if _, err := Simulate(t.Context(), l, day, nil); err != nil {
		t.Fatal(err)
	}
	data, err := os.ReadFile(filepath.Join(l.Dir(), journal.Path(market.Stream{Date: day.Date, Venue: market.PearlOptions, Engine: 2})))
	if err != nil {
		t.Fatal(err)
	}
	var recorded, replayed bytes.Buffer
	var again *engine.Engine
	in := journal.NewReader(bytes.NewReader(data), "journal")
	in.OnCommand = func(now market.Time, c event.Command) { again.Apply(now, c) }
	for err == nil {
		err = in.Next(func(e event.Event) {
			fmt.Fprintln(&recorded, e)
			if start, ok := e.(*event.Start); ok {
				again, _ = engine.New(start.Session, start.Time, func(e event.Event) { fmt.Fprintln(&replayed, e) })
			}
		})
	}
	if !errors.Is(err, io.EOF) || in.LastSeq() < 20_000 || !bytes.Equal(recorded.Bytes(), replayed.Bytes()) {
		t.Errorf("%d events gave %d bytes of text, and their commands %d: %v", in.LastSeq(), recorded.Len(), replayed.Len(), err)
	}
}

func TestAnInterruptedDayLeavesNothing(t *testing.T) {
	l, day := setUp(t)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	day.Progress = func(done float64) {
		if done > 0.5 {
			cancel()
		}
	}
	if _, err := Simulate(ctx, l, day, nil); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
	if _, err := os.Stat(l.Dir()); !errors.Is(err, os.ErrNotExist) {
		t.Errorf("the data directory exists: %v", err)
	}
}
