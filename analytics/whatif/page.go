package whatif

import (
	"embed"
	"fmt"
	"html/template"
	"path/filepath"

	"github.com/nacre-markets/nacre/analytics/internal/chart"
	"github.com/nacre-markets/nacre/analytics/internal/page"
	"github.com/nacre-markets/nacre/engine/market"
)

// The version of report.json.
const jsonFormat = 1

//go:embed templates
var templateFiles embed.FS

var templates = page.Templates(templateFiles, "templates/*")

// sheet is what the template sees.
type sheet struct {
	*Study
	Member     market.Member
	Session    *market.Session
	Underlying string
	Dates      string
	Samples    []sample
	Daily      page.Table
	Habits     page.Table
	Recorded   page.Table
}

type sample struct {
	Title    string
	Settings page.Table
	Chart    template.HTML
}

// Folder is where the study belongs under a directory of reports.
func (s *Study) Folder() string {
	dates := s.days[0].date.String()
	if len(s.days) > 1 {
		dates += "_" + s.days[len(s.days)-1].date.String()
	}
	return filepath.Join("whatif", page.MemberFolder(s.member.MPID), dates)
}

// Write puts report.html, report.json and a CSV file of each table in a directory, and returns the page's path.
func (s *Study) Write(dir string) (string, error) {
	v := sheet{
		Study: s, Member: s.member, Session: s.days[0].Session(), Underlying: s.options.Grid.Underlying,
		Dates: s.dates(""), Daily: s.daily, Habits: s.habits(), Recorded: s.recorded,
	}
	document := map[string]any{
		"format": jsonFormat, "report": "whatif", "venue": v.Session.Venue, "mpid": s.member.MPID, "underlying": v.Underlying,
		"source": v.Session.Source, "horizon_ms": s.options.Horizon.Milliseconds(), "advice": s.Advice, "model": s.Model,
	}
	tables := map[string]page.Table{"settings": s.settings, "days": s.daily, "habits": v.Habits, "recorded": s.recorded}
	if err := page.WriteData(dir, document, tables); err != nil {
		return "", err
	}
	for _, kind := range [][2]string{{all, "The settings"}, {choose, "Chosen on " + s.dates(choose)}, {holdout, "Held out: " + s.dates(holdout)}} {
		if t := s.settings.Where("sample", kind[0]); t.Len() > 0 {
			v.Samples = append(v.Samples, sample{kind[1], t, s.frontier(t)})
		}
	}
	path := filepath.Join(dir, "report.html")
	return path, page.Render(path, templates, "whatif.html", v)
}

// dates describes the days of a sample, or with none all of them.
func (s *Study) dates(sample string) string {
	var dates []market.Date
	for _, d := range s.days {
		if sample == "" || d.sample == sample {
			dates = append(dates, d.date)
		}
	}
	switch len(dates) {
	case 0:
		return ""
	case 1:
		return page.LongDate(dates[0].String())
	}
	return fmt.Sprintf("%d days, %s to %s", len(dates), dates[0].UTC().Format("2 January"), dates[len(dates)-1].UTC().Format("2 January 2006"))
}

func (s *Study) frontier(t page.Table) template.HTML {
	f := chart.Frontier{
		Title: "The frontier, in dollars", Cost: "Spread income given up", Benefit: "Markout loss avoided",
		Width: page.HalfWidth, Height: 300, Format: page.AxisLabel(1, ""),
	}
	for i, r := range t.Rows() {
		c := chart.Choice{Label: r.Text("setting_no"), Point: chart.Point{
			X: r.Number("spread_given_up"), Y: r.Number("loss_avoided"), Tip: r.Text("setting") + ": net " + gain(r),
		}}
		switch i {
		case 0:
			c.Label, c.Color = "yours", 1
		case s.Advice.Setting:
			c.Color = 2
		}
		f.Choices = append(f.Choices, c)
	}
	return f.HTML()
}
