package export_test

import (
	"fmt"
	"testing"

	"github.com/nacre-markets/nacre/engine/sim"
)

func TestSimulatedStocksShowNoHiddenSize(t *testing.T) {
	s := simulated(t, sim.Day{Equities: true, Seed: 3, Events: 40_000, Regime: sim.FlashCrash})
	for _, table := range []string{
		"reprices WHERE refilled", "reprices WHERE price != display_price", "routes", "status WHERE state = 'halted'",
		"executions WHERE hidden AND liquidity = 'maker'", "executions WHERE liquidity_code = 'Ap'",
	} {
		s.some("FROM " + table)
	}
	dir, _ := s.checkBooks()
	adds := fmt.Sprintf("(SELECT order_id::BIGINT AS id, qty::BIGINT AS shown FROM read_csv('%s/events/*.csv', all_varchar = true) WHERE kind = 'add')", dir)
	s.none("hidden orders are shown", "FROM "+adds+" JOIN orders ON order_id = id WHERE instructions LIKE '%hidden%' OR type = 'midpoint_peg'")
	// A refill can come while less than a round lot is still displayed.
	reserves := "FROM " + adds + " JOIN reprices ON slice_id = id JOIN orders USING (order_id)"
	s.some(reserves)
	s.none("reserves are shown", reserves+" WHERE shown >= max_floor + coalesce(display_range, 0) + 100")
	s.checkAnonymous()
}
