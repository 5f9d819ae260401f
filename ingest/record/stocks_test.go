package record

import (
	"slices"
	"strings"
	"testing"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/journal"
	"github.com/nacre-markets/nacre/engine/market"
)

func TestOnlySimulatedStocksAreReplacedWithTheirDay(t *testing.T) {
	l, day := setUp(t)
	stocks := market.Stream{Date: day.Date, Venue: market.PearlEquities, Engine: 1}
	simulate := func(abuse bool) error {
		day.Abuse = abuse
		_, err := Simulate(t.Context(), l, day, func(string) bool { return true })
		return err
	}
	expect := func(source string) {
		t.Helper()
		held, _, err := l.Day(t.Context(), stocks)
		check(t, err)
		if journaled := slices.Contains(journal.List(l.Dir()), stocks); held.Source != source || journaled != (source == market.Simulated) {
			t.Fatalf("the stocks are %q, want %q; journaled: %v", held.Source, source, journaled)
		}
	}
	for range 2 {
		check(t, simulate(true))
		expect(market.Simulated)
	}
	check(t, simulate(false))
	expect("")

	txn, err := l.Begin()
	check(t, err)
	defer txn.Close()
	check(t, Events(txn, stocks, func(emit event.Sink) error {
		emit(&event.Start{Session: market.Session{Stream: stocks, Source: market.Imported}})
		return nil
	}))
	check(t, txn.Commit(t.Context()))
	check(t, simulate(false))
	if err := simulate(true); err == nil || !strings.Contains(err.Error(), "not simulated") {
		t.Errorf("simulating stocks over imported ones gave %v", err)
	}
	expect(market.Imported)
}
