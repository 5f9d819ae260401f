// Package casepage writes a day's alerts as HTML: the queue, and for each
// alert a case that stands alone, with the book and the member's orders on a
// timeline. It knows nothing of any pattern, so users' own get the same pages.
// The market data of all the cases comes from one run of queries/cases.
package casepage

import (
	"cmp"
	"context"
	"embed"
	"path/filepath"
	"slices"
	"strconv"

	"github.com/nacre-markets/nacre/analytics/internal/duck"
	"github.com/nacre-markets/nacre/analytics/internal/page"
	"github.com/nacre-markets/nacre/engine/market"
)

// What is written. The pages say when they reach a limit.
const (
	CasesMax  = 500 // a day, by rank
	drawnMax  = 3   // episodes with charts
	listedMax = 25  // episodes with their evidence
)

// Day is what surveillance made of one date.
type Day struct {
	Date    market.Date
	Alerts  []*Alert // ranked
	Lapsed  []*Alert // disposed of, and no longer raised
	Skipped []string // a sentence for each pattern that could not run
	Failed  []string // the patterns whose latest run broke
}

// Alert is one case.
type Alert struct {
	ID, Pattern, Venue    string
	Conduct               bool // false if it accuses nobody
	Firm, MPIDs           string
	OtherFirm, OtherMPIDs string
	Underlying, Symbol    string
	Starts, Ends          market.Time
	Score                 float64
	Explanation           string
	Episodes              []Episode // in time order
	About                 []string  // the pattern's summary, and then how it works
	Thresholds            []Threshold
	Status                string
	History               []Disposition // latest first
	Grown, Lapsed         bool          // since the latest disposition
	Stale                 bool          // its pattern has failed since it was raised
}

// Threshold is a value in force.
type Threshold struct{ Name, Value, Default, Meaning string }

// Disposition is a decision about an alert.
type Disposition struct{ Status, Note, By, At string }

// Episode is one occurrence of the pattern.
type Episode struct {
	Starts, Ends market.Time
	Score        float64
	Explanation  string
	Events       []Event
}

// Event is a piece of evidence.
type Event struct {
	Venue   string `json:"venue"`
	Engine  int    `json:"engine"`
	Seq     int64  `json:"seq"`
	OrderID int64  `json:"order_id,omitempty"`
	Role    string `json:"role"`
}

// file is a case as its template reads it.
type file struct {
	*Alert
	Day     *Day
	Scenes  []*scene // in time order
	Sources []string // what each venue's data is
}

type scene struct {
	Episode
	Number   int // in its alert, from 1
	Evidence page.Table
	Panels   []*panel

	key           string // in its day
	firm          string
	drawn, listed bool
}

//go:embed templates
var templateFiles embed.FS

var templates = page.TemplatesWith(map[string]any{"show": page.Show, "clock": clock, "lasting": lasting, "words": words, "detail": detail}, templateFiles, "templates/*")

// Path is where an alert's case is, in its day's folder.
func Path(dir, id string) string { return filepath.Join(dir, id+".html") }

// Write writes the case of each of a day's alerts. The database holds that day's tables alone.
func Write(ctx context.Context, db *duck.DB, dir string, day *Day) error {
	files := make([]*file, len(day.Alerts))
	for i, alert := range day.Alerts {
		files[i] = newFile(day, alert, strconv.Itoa(i))
	}
	if err := fetch(ctx, db, files); err != nil {
		return err
	}
	for _, f := range files {
		if err := cmp.Or(ctx.Err(), page.Render(Path(dir, f.ID), templates, "case.html", f)); err != nil {
			return err
		}
	}
	return nil
}

func newFile(day *Day, alert *Alert, key string) *file {
	f := &file{Alert: alert, Day: day}
	for i, e := range alert.Episodes {
		f.Scenes = append(f.Scenes, &scene{Episode: e, Number: i + 1, key: key + "." + strconv.Itoa(i), firm: alert.Firm})
	}
	for rank, s := range slices.SortedStableFunc(slices.Values(f.Scenes), func(a, b *scene) int { return cmp.Compare(b.Score, a.Score) }) {
		s.drawn, s.listed = rank < drawnMax, rank < listedMax
	}
	return f
}

// Drawn returns the episodes that have charts.
func (f *file) Drawn() []*scene {
	return slices.DeleteFunc(slices.Clone(f.Scenes), func(s *scene) bool { return !s.drawn })
}

// Listed returns the episodes whose evidence is shown.
func (f *file) Listed() []*scene {
	return slices.DeleteFunc(slices.Clone(f.Scenes), func(s *scene) bool { return !s.listed })
}

// Events counts the evidence.
func (f *file) Events() (n int) {
	for _, s := range f.Scenes {
		n += len(s.Events)
	}
	return n
}
