package bench

import (
	"testing"

	"github.com/nacre-markets/nacre/analytics/surveil"
)

func TestLowRecallRefusesAndLowPrecisionIsNoted(t *testing.T) {
	for _, c := range []struct {
		score          surveil.Score
		noted, refused bool
	}{
		{score: surveil.Score{Planted: 20, Found: 10, Alerts: 20, Right: 10}},
		{score: surveil.Score{Planted: 20, Found: 10, Alerts: 21, Right: 10}, noted: true},
		{score: surveil.Score{Planted: 20, Found: 9, Alerts: 9, Right: 9}, refused: true},
		{score: surveil.Score{Planted: 19, Alerts: 5}},
	} {
		if note, err := judgeAlerts(c.score); (note != "") != c.noted || (err != nil) != c.refused {
			t.Errorf("%+v: note %q, error %v", c.score, note, err)
		}
	}
}
