package whatif_test

import (
	"strings"
	"testing"

	"github.com/nacre-markets/nacre/internal/browsertest"
)

func TestThePageInChromium(t *testing.T) {
	browser := browsertest.Start(t)
	for charts, days := range map[int][]func(*day){1: {sweepThenCalm}, 2: {nineTimes(true), nineTimes(true)}} {
		path := must(study(t, play(t, days...), percents(100, 400)).Write(t.TempDir()))
		for _, width := range []int64{browsertest.Desktop, browsertest.Phone} {
			for _, problem := range browser.Open(path, width) {
				t.Errorf("%d days at %d pixels: %s", len(days), width, problem)
			}
		}
		if got := browsertest.Evaluate[string](browser, "document.querySelector('h1').textContent"); got != "MAKR <script>" {
			t.Errorf("the heading is %q", got)
		}
		if browsertest.Evaluate[int](browser, "document.scripts.length") > 0 ||
			strings.Contains(browsertest.Evaluate[string](browser, "document.body.innerHTML"), "NaN") {
			t.Errorf("%d days: the page has a script or a NaN", len(days))
		}
		if got := browsertest.Evaluate[int](browser, "document.querySelectorAll('svg').length"); got != charts {
			t.Errorf("%d days have %d charts", len(days), got)
		}
	}
}
