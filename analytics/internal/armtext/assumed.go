package armtext

import (
	"github.com/nacre-markets/nacre/analytics/internal/page"
)

// Assumptions says what the rows of arm/assumptions mean, the most telling first.
func Assumptions(rows page.Table) []string {
	var s sentences
	for _, a := range []struct{ name, text string }{
		{"setting", "The capture starts late, and lacks the replay that lists ARM's settings. For %s, the last default seen is assumed, or else a market maker's 105%% in 1 s."},
		{"contra_origin", "MEO does not give the other side's origin. For %s, any of the multipliers is assumed possible; import a CTD capture with it to know which."},
		{"order", "The order behind %s is in no capture, as when it came through another port or before the start. Such a fill is not counted."},
		{"class", "No capture names the series of %s. Such a fill is not counted."},
	} {
		fills := 0
		for _, r := range rows.Where("assumption", a.name).Rows() {
			fills += int(r.Number("cases"))
		}
		if fills > 0 {
			s.add(a.text, counted(fills, "fill", "fills"))
		}
	}
	if rows.Where("assumption", "ports").Len() > 0 {
		s.add("The capture is assumed to hold every fill and trigger. One sent only to another port, or a trigger sent while the port was down, is missing.")
		s.add("ARM is assumed to count gross, and not to reset on a new quote. MEO states neither, nor a trigger's level, which is recomputed.")
	}
	return s
}

// level says how far the engagement went, as nearly as the data tells.
func (s *sentences) level(t page.Row) {
	switch {
	case t.Has("level"):
		s.add("Engagement reached %s against a limit of %s, an overshoot of %s.", t.Show("level"), t.Show("threshold"), t.Show("overshoot"))
	case !t.Has("level_most"):
		s.add("The data holds no fill that ARM is known to have counted toward this trigger.")
	case t.Text("level_least") == t.Text("level_most"):
		s.add("The fills that can be weighed come to %s against a limit of %s.", t.ShowAs("level_most", "level"), t.Show("threshold"))
	default:
		s.add("Depending on who was on the other side, the fills come to between %s and %s against a limit of %s. The curve shows the most.",
			t.ShowAs("level_least", "level"), t.ShowAs("level_most", "level"), t.Show("threshold"))
	}
	if n := int(t.Number("strays")); n > 0 {
		s.add("It leaves out %s whose order or series is not in the data.", counted(n, "fill", "fills"))
	}
	if t.Text("setting_assumed") == "true" {
		s.add("The setting is assumed, since the capture starts too late to show them all, and more orders may have been pulled.")
	}
}
