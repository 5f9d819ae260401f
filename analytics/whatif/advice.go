package whatif

import (
	"fmt"
	"math"
	"strings"

	"github.com/nacre-markets/nacre/analytics/internal/page"
)

// Advice is a recommendation.
type Advice struct {
	// Verdict is "keep", "try" for a gain that no held-out day confirms, or "change".
	Verdict string `json:"verdict"`
	// Setting is the number of the setting advised, where 0 is the member's own.
	Setting  int    `json:"setting_no"`
	Headline string `json:"headline"`
	Reason   string `json:"reason"`
}

// How often luck alone may be taken for a gain.
const falseAlarms = 0.05

// hurdle is how many times its noise the best of n gains must be. The best of
// many is flattered by luck, so the false alarms are shared out among them.
func hurdle(n int) float64 { return math.Sqrt2 * math.Erfinv(1-2*falseAlarms/float64(n)) }

func clears(r page.Row, n int) bool { return r.Number("net_gain") > hurdle(n)*r.Number("net_noise") }

func gain(r page.Row) string {
	return strings.ReplaceAll(r.Show("net_gain"), "\u2060", "") + " (noise " + r.Show("net_noise") + ")"
}

func (s *Study) advise() Advice {
	keep := func(format string, args ...any) Advice {
		return Advice{"keep", 0, "Keep your settings", fmt.Sprintf(format, args...)}
	}
	rows, tried := s.settings.Where("sample", all, choose).Rows(), len(s.changes)-1
	best, sound := 0, 0 // the largest gain, and the largest that stands clear of its noise
	for i, r := range rows {
		if r.Number("net_gain") > rows[best].Number("net_gain") {
			best = i
		}
		if clears(r, tried) && r.Number("net_gain") > rows[sound].Number("net_gain") {
			sound = i
		}
	}
	later := s.settings.Where("sample", holdout).Rows()
	where := ""
	if len(later) > 0 {
		where = " on the days chosen on"
	}
	switch {
	case !rows[0].Has("net_gain"):
		return keep("No fill has a two-sided market to be marked against, so the settings cannot be compared in dollars.")
	case best == 0:
		return keep("No setting tried did better than yours%s.", where)
	case sound == 0:
		advice := keep("The best tried, %s, gained %s%s. Luck could do that: with %d tried, a gain must be %.1f times its noise. More days would tell more.",
			rows[best].Text("setting"), gain(rows[best]), where, tried, hurdle(tried))
		if len(later) > 0 {
			advice.Reason += " On the days held out its net was " + gain(later[best]) + "."
		}
		return advice
	}
	setting := rows[sound].Text("setting")
	found := fmt.Sprintf("Tripping %s times against your %s, the setting %s gained %s%s, more than luck is likely to give",
		rows[sound].Show("triggers"), rows[0].Show("triggers"), setting, gain(rows[sound]), where)
	switch {
	case len(later) == 0:
		return Advice{"try", sound, "Try " + setting, found + ". It was chosen and measured on the same data, so confirm it on other days with --from and --to."}
	case clears(later[sound], 1):
		return Advice{"change", sound, "Change to " + setting, found + ", and " + gain(later[sound]) + " on the days held out."}
	case later[sound].Number("net_gain") > 0:
		return Advice{"try", sound, "Try " + setting, found + ". On the days held out it gained " + gain(later[sound]) + ", which luck could."}
	}
	return keep("%s, but on the days held out its net was %s.", found, gain(later[sound]))
}
