package whatif

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/nacre-markets/nacre/analytics/internal/page"
)

// Advice is a recommendation.
type Advice struct {
	// Verdict is "keep", "try" for a gain that no held-out day confirms or that brings more ARM² holds, or "change".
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
	return strings.ReplaceAll(r.Show("net_gain"), "\u2060", "") + " (noise " + r.ShowAs("net_noise", "net_gain") + ")"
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
	if class := s.options.Grid.Underlying; class != "" {
		setting += " for " + class
	}
	found := fmt.Sprintf("The setting %s gained %s%s, more than luck is likely to give", setting, gain(rows[sound]), where)
	advice := Advice{"try", sound, "Try " + setting, found}
	holds, ownHolds := s.holds(sound), s.holds(0)
	switch {
	case len(later) == 0:
		advice.Reason += ". It was chosen and measured on the same data, so confirm it on other days with --from and --to."
	case clears(later[sound], 1):
		advice.Reason += ", and " + gain(later[sound]) + " on the days held out."
		if holds <= ownHolds {
			advice.Verdict, advice.Headline = "change", "Change to "+setting
		}
	case later[sound].Number("net_gain") > 0:
		advice.Reason += ". On the days held out it gained " + gain(later[sound]) + ", which could be luck."
	default:
		return keep("%s, but on the days held out its net was %s.", found, gain(later[sound]))
	}
	advice.Reason += fmt.Sprintf(" Triggers%s go from %s to %s, and time out of the market from %s to %s.", where,
		rows[0].Show("triggers"), rows[sound].Show("triggers"), rows[0].Show("seconds_out"), rows[sound].Show("seconds_out"))
	if holds > ownHolds {
		advice.Reason += fmt.Sprintf(" Take care: ARM² holds, which only the operator can release, go from %d to %d in all.", ownHolds, holds)
	}
	advice.Reason += ties(rows, sound)
	return advice
}

// holds counts a setting's ARM² triggers on all the days.
func (s *Study) holds(setting int) (n int) {
	for _, r := range s.settings.Where("setting_no", strconv.Itoa(setting)).Rows() {
		n += int(r.Number("arm2_triggers"))
	}
	return n
}

// ties owns up to a choice that only the order of the grid made.
func ties(rows []page.Row, chosen int) string {
	var same []string
	for _, r := range rows[chosen+1:] {
		if r.Text("net_gain") == rows[chosen].Text("net_gain") {
			same = append(same, r.Text("setting"))
		}
	}
	if len(same) == 0 {
		return ""
	}
	if len(same) > 1 {
		same[0] += fmt.Sprintf(" and %d more", len(same)-1)
	}
	return " The same gain came from " + same[0] + ", so nothing here chooses between them."
}
