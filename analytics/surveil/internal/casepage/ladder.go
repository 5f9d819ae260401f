package casepage

import (
	"math"

	"github.com/nacre-markets/nacre/analytics/internal/page"
)

// rung is one price of the ladder. Its bars are percentages of the largest size.
type rung struct {
	page.Row
	OwnWidth, RestWidth float64
	FirstBid            bool
}

// Rungs lays out the ladder.
func (p *panel) Rungs() (rungs []rung) {
	most := largestQty(p.Ladder)
	for i, r := range p.Ladder.Rows() {
		first := i > 0 && r.Text("side") != rungs[i-1].Text("side")
		own := math.Ceil(100 * max(r.Number("own_qty"), 0) / most)
		rungs = append(rungs, rung{r, own, math.Ceil(100*r.Number("qty")/most) - own, first})
	}
	return rungs
}
