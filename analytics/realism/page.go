package realism

import (
	"cmp"
	"embed"
	"html/template"
	"path/filepath"
	"slices"
	"strings"

	"github.com/nacre-markets/nacre/analytics/internal/page"
)

// The version of report.json.
const jsonFormat = 1

//go:embed templates
var templateFiles embed.FS

var templates = page.Templates(templateFiles, "templates/*")

var topics = [][2]string{
	{"calibration", "Spread, size and cancels"}, {"options", "Options order flow"}, {"returns", "Returns"},
	{"volume", "Trading"}, {"orders", "Orders"}, {"timing", "Timing"},
}

// sheet is what the template sees.
type sheet struct {
	Symbol, Venue, Date string
	Title               string // of the judged side
	RealSymbol          string // empty if there is no real day
	Caveats, Sources    []string
	Facts               page.Table
	Misses, RealLacks   []fact
	Sections            []section
	Arbitrage           *page.Table
}

type section struct {
	Title   string
	HasReal bool
	Facts   []fact
	Charts  []template.HTML
}

func (s *Study) title() string {
	source := s.judged.stream.Source
	return strings.ToUpper(source[:1]) + source[1:]
}

// Write puts report.html, report.json and a CSV file of each table in a
// folder of its own under a directory of reports, and returns the page's path.
func (s *Study) Write(reports string) (string, error) {
	stream := s.judged.stream
	dir := filepath.Join(reports, "realism", stream.Date.String(), stream.Venue, page.Folder(s.judged.symbol))
	document := map[string]any{
		"format": jsonFormat, "report": "realism", "measured": s.judged.about(), "real": s.real.about(),
		"from": s.clock(s.window.from).Format("15:04:05"), "to": s.clock(s.window.to).Format("15:04:05"), "notes": s.caveats(),
	}
	if err := page.WriteData(dir, document, s.tables); err != nil {
		return "", err
	}
	path := filepath.Join(dir, "report.html")
	return path, page.Render(path, templates, "realism.html", s.sheet())
}

func (s *side) about() map[string]any {
	if s == nil {
		return nil
	}
	return map[string]any{"date": s.stream.Date, "venue": s.stream.Venue, "symbol": s.symbol, "source": s.stream.Source, "note": s.note}
}

func (s *Study) sheet() sheet {
	j := s.judged
	v := sheet{
		Symbol: j.symbol, Venue: j.stream.Venue, Date: page.LongDate(j.stream.Date.String()), Title: s.title(),
		Caveats: s.caveats(), Sources: []string{j.note}, Facts: s.tables["facts"],
	}
	if s.real != nil {
		v.RealSymbol, v.Sources = s.real.symbol, append(v.Sources, s.real.note)
	}
	if t, ok := s.tables["arbitrage_totals"]; ok {
		v.Arbitrage = &t
	}
	facts := s.facts()
	slices.SortFunc(facts, func(a, b fact) int { return cmp.Compare(a.Number("rule_no"), b.Number("rule_no")) })
	where := func(column, value string) []fact {
		return slices.DeleteFunc(slices.Clone(facts), func(f fact) bool { return f.Text(column) != value })
	}
	v.Misses, v.RealLacks = where("verdict", "differs"), where("real_shows", "false")
	for _, topic := range topics {
		if facts := where("topic", topic[0]); len(facts) > 0 {
			v.Sections = append(v.Sections, section{topic[1], facts[0].Text("against") == "real day", facts, s.charts(topic[0])})
		}
	}
	return v
}
