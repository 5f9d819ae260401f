package realism

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/nacre-markets/nacre/analytics/internal/page"
	"github.com/nacre-markets/nacre/engine/market"
)

// fact is a row of realism/verdicts, put into words.
type fact struct {
	page.Row
	judged string // what to call the day under test
}

func (s *Study) facts() (all []fact) {
	for _, r := range s.tables["facts"].Rows() {
		all = append(all, fact{r, s.judged.stream.Source})
	}
	return all
}

// show prints three significant digits, but no more than three decimals.
func show(unit string, n float64) string {
	if math.IsNaN(n) {
		return "n/a"
	}
	if unit == "seconds" {
		return page.Show("seconds", strconv.FormatFloat(n, 'f', -1, 64))
	}
	n *= map[string]float64{"number": 1, "times": 1, "percent": 100, "dollars": 100, "bp": 1e4}[unit]
	scale := math.Pow(10, min(max(2-math.Floor(math.Log10(math.Abs(n))), 0), 3))
	return page.AxisLabel(1, map[string]string{"times": "×", "percent": "%", "dollars": "¢", "bp": " bp"}[unit])(math.Round(n*scale) / scale)
}

func (f fact) show(column string) string { return show(f.Text("unit"), f.Number(column)) }

func (f fact) Value() string { return f.show("value") }
func (f fact) Real() string  { return f.show("real_value") }

// Bounds says when a market shows the fact.
func (f fact) Bounds() string {
	switch {
	case !f.Has("high"):
		return "at least " + f.show("low")
	case f.Number("low") == f.Number("high"):
		return f.show("low")
	case !f.Has("low"):
		return "at most " + f.show("high")
	}
	return f.show("low") + " to " + f.show("high")
}

// Rule is the test that gave the verdict.
func (f fact) Rule() string {
	switch f.Text("against") {
	case "":
		return ""
	case "rule of thumb":
		return "rule of thumb: " + f.Bounds()
	}
	var tests []string
	if f.Has("share") {
		tests = append(tests, show("percent", f.Number("share")))
	}
	if f.Has("factor") {
		tests = append(tests, "a factor of "+show("number", f.Number("factor")))
	}
	if f.Has("gap") {
		tests = append(tests, "±"+strings.Replace(f.show("gap"), "%", " points", 1))
	}
	return "within " + strings.Join(tests, " or ")
}

// Note is what a verdict alone would hide.
func (f fact) Note() string {
	lacks, realLacks := f.Text("shows") == "false", f.Text("real_shows") == "false"
	switch {
	case f.Text("verdict") == "too little data" && f.Number("observations") < f.Number("enough"):
		return fmt.Sprintf("%s of %s observations", f.Count("observations"), f.Count("enough"))
	case f.Text("verdict") == "too little data" && f.Has("value"):
		return "the real day cannot give it"
	case f.Text("verdict") == "too little data":
		return "these hours cannot give it"
	case f.Has("difference"):
		if f.Number("difference") > 0 {
			return "+" + show("percent", f.Number("difference"))
		}
		return show("percent", f.Number("difference"))
	case lacks && realLacks:
		return "neither day shows it"
	case realLacks:
		return "the real day itself lacks it"
	case lacks && f.Text("against") == "real day":
		return "the " + f.judged + " day lacks it"
	case f.Text("shows") == "true" && f.Text("real_shows") == "true":
		return "both days show it"
	}
	return ""
}

// Summary says what was compared and how it came out.
func (s *Study) Summary() string {
	t := s.tables["facts"]
	return fmt.Sprintf("%s\nDiffers: %d. Matches: %d. Too little data: %d.", strings.Join(s.caveats(), "\n"),
		t.Where("verdict", "differs").Len(), t.Where("verdict", "matches").Len(), t.Where("verdict", "too little data").Len())
}

func (s *side) name() string {
	return fmt.Sprintf("%s on %s, %s", s.symbol, page.VenueName(s.stream.Venue), s.stream.Date)
}

// caveats says what stands beside what, and where like is not compared with like.
func (s *Study) caveats() (lines []string) {
	say := func(format string, args ...any) { lines = append(lines, fmt.Sprintf(format, args...)) }
	j, r, w := s.judged, s.real, s.window
	if r == nil {
		say("There is no real day to compare with, so %s is judged by published rules of thumb alone. Import a LOBSTER file, or name one with --real.", j.name())
	} else {
		say("The %s day is %s. The real day is %s. Both are measured from %s to %s.", j.stream.Source, j.name(), r.name(),
			s.clock(w.from).Format("15:04"), s.clock(w.to).Format("15:04"))
	}
	switch {
	case j.isOptions():
		say("Returns are those of the underlying %s, which moves in occasional steps, and that alone fattens its tails at short horizons.", j.symbol)
		say("Order flow covers every class all day, and is judged by rules of thumb, not by data.")
		return lines
	case r == nil:
		return lines
	case j.stream.Source != market.Imported && r.levels > 0:
		say("Orders and cancels count only in %s, which is all that the real file shows.", depth(r.levels))
	case j.levels != r.levels:
		say("One file shows %s and the other %s, so their orders and cancels are not like for like.", depth(j.levels), depth(r.levels))
	}
	if strings.HasSuffix(r.note, "approximate.") {
		say("The real file came without its orderbook file, so its spreads, returns and depth are approximate.")
	}
	if j.symbol != r.symbol {
		say("These are different stocks, so unless one was calibrated on the other their spreads, sizes and rates need not agree.")
	}
	return lines
}

func depth(levels int) string {
	if levels == 1 {
		return "the best price level"
	}
	return fmt.Sprintf("the best %d price levels", levels)
}
