package protect

import (
	"testing"
	"time"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

// With these three coprime sizes, the fills add up to the limit less one part in their
// product: about 1e-16 of a percent, far finer than the running sum.
func TestJustShortOfTheLimitDoesNotTrip(t *testing.T) {
	sizes := []int64{999_983, 999_979, 999_961}
	product := sizes[0] * sizes[1] * sizes[2]
	var window Window
	var reading Reading
	var total int64
	fills := make([]int64, len(sizes))
	for i, size := range sizes {
		for fills[i] = 1; (fills[i]*(product/size%size)+1)%size != 0; {
			fills[i]++
		}
		total += fills[i] * (product / size)
	}
	setting := &market.ARMSetting{Percent: int(100 * ((total + 1) / product)), Period: time.Second, Multipliers: market.Unweighted()}
	for i, size := range sizes {
		reading = window.Add(&Fill{Qty: market.Qty(fills[i]), Size: market.Qty(size), Contra: market.OriginFirm}, setting, false)
	}
	if want := event.Percent(setting.Percent)*event.OnePercent - 1; reading.Tripped || reading.Level != want {
		t.Errorf("got %+v, want level %d and no trip", reading, want)
	}
}

func TestWindowForgetsOldFills(t *testing.T) {
	var window Window
	setting := &market.ARMSetting{Percent: 100, Period: time.Second, Multipliers: market.Unweighted()}
	for second := range market.Time(10_000) {
		window.Add(&Fill{Head: event.Head{Time: second * 1e9}, Qty: 1, Size: 10, Contra: market.OriginFirm}, setting, false)
	}
	if len(window.shares) > 2*16 {
		t.Errorf("the window holds %d fills, though only 15 can count", len(window.shares))
	}
}
