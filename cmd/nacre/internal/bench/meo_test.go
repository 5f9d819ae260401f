package bench

import (
	"log/slog"
	"slices"
	"testing"

	"github.com/nacre-markets/nacre/engine/wire/meo"
	"github.com/nacre-markets/nacre/engine/wire/sesm"
)

// The benchmark checks its own answers and lake, so a small run tests the whole path.
func TestMEO(t *testing.T) {
	results, err := Run(t.Context(), "meo", Options{Events: 1, Progress: func(float64) {}, Log: slog.New(slog.DiscardHandler)})
	var names []string
	for _, r := range results {
		names = append(names, r.Name)
	}
	if want := []string{"meo", "meo_round_trip", "meo_sync_always", "meo_round_trip_sync_always"}; err != nil || !slices.Equal(names, want) {
		t.Errorf("got %v, %v", names, err)
	}
}

func TestMEOFailsRatherThanTimeWrongWork(t *testing.T) {
	for _, m := range []meo.Message{
		&meo.BulkResponse{Results: []meo.Result{{Status: meo.OrderAccepted, EngineSeq: 1}, {Status: meo.OrderProtected}}},
		&meo.CancelNotification{},
	} {
		if _, err := new(tally).answers(sesm.Packet{Type: sesm.TypeUnsequenced, Body: m.Append(nil)}); err == nil {
			t.Errorf("%+v was counted", m)
		}
	}
}

func TestEquitiesMEO(t *testing.T) {
	results, err := Run(t.Context(), "meo-equities", Options{Events: 1, Progress: func(float64) {}, Log: slog.New(slog.DiscardHandler)})
	if err != nil || len(results) != 1 || results[0].Name != "meo-equities" {
		t.Errorf("got %v, %v", results, err)
	}
}
