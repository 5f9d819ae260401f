package blotter

import "testing"

func TestATradeIDKeepsItsEngineWhenItWraps(t *testing.T) {
	for trade, want := range map[uint64]uint32{101: 101, 4_294_967_199: 4_294_967_199, 4_294_967_202: 2, 4_294_967_302: 102} {
		if got := ShortID(trade); got != want {
			t.Errorf("trade %d is sent as %d, want %d", trade, got, want)
		}
	}
}
