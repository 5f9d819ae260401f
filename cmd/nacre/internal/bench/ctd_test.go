package bench

import (
	"bytes"
	"log/slog"
	"testing"

	wire "github.com/nacre-markets/nacre/engine/wire/ctd"
	"github.com/nacre-markets/nacre/engine/wire/sesm"
)

func TestCTD(t *testing.T) {
	results, err := Run(t.Context(), "ctd", Options{Events: 1, Progress: func(float64) {}, Log: slog.New(slog.DiscardHandler)})
	if err != nil || len(results) != 1 || results[0].Name != "ctd" || results[0].Rate <= 0 || results[0].BaselineRate <= 0 {
		t.Errorf("got %+v, %v", results, err)
	}
}

func TestCTDFailsRatherThanTimeWrongWork(t *testing.T) {
	for size, right := range map[uint32]bool{1: true, 2: false} {
		p := sesm.Sequenced{Seq: 1, Message: (&wire.Trade{Side: 'S', Size: 1}).Append(nil)}.Append(nil)
		p = sesm.Sequenced{Seq: 2, Message: (&wire.Trade{Side: 'B', Size: size}).Append(nil)}.Append(p)
		if err := checkTrades(sesm.NewReader(bytes.NewReader(p)), 1); (err == nil) != right {
			t.Errorf("with a size of %d: %v", size, err)
		}
	}
}
