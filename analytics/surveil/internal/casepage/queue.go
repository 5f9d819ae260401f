package casepage

import (
	"bytes"
	"cmp"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"

	"github.com/nacre-markets/nacre/analytics/internal/page"
	"github.com/nacre-markets/nacre/internal/disk"
)

// queuedMax is how many alerts the queue lists.
const queuedMax = 2000

var (
	caseName = regexp.MustCompile(`^(\d{8}-[0-9a-f]{10})\.html$`)
	// Users' text is escaped, so only the template can match this.
	standing = regexp.MustCompile(`(?s)<section class="standing.*?</section>`)
)

type queue struct {
	*Day
	Written  map[string]bool // by id
	Statuses map[string]int
	Patterns []*tally
}

type tally struct {
	Pattern                string
	Alerts, Open, Episodes int
	Highest                float64
}

// Queue lists a day's alerts, and brings the cases in its folder into line with them without
// reading the lake: each shows its latest disposition, and that of an alert that is gone is removed.
func Queue(dir string, day *Day) error {
	entries, err := os.ReadDir(dir)
	if err != nil {
		return err
	}
	q := queue{Day: day, Written: map[string]bool{}, Statuses: map[string]int{}}
	known := map[string]*Alert{}
	for _, a := range slices.Concat(day.Alerts, day.Lapsed) {
		known[a.ID] = a
	}
	for _, entry := range entries {
		switch name := caseName.FindStringSubmatch(entry.Name()); {
		case name == nil:
		case known[name[1]] == nil:
			err = os.Remove(Path(dir, name[1]))
		default:
			q.Written[name[1]], err = true, restate(Path(dir, name[1]), known[name[1]])
		}
		if err != nil {
			return err
		}
	}
	for _, a := range day.Alerts {
		q.count(a)
	}
	return page.Render(filepath.Join(dir, "index.html"), templates, "queue.html", q)
}

func (q *queue) count(a *Alert) {
	i, exists := slices.BinarySearchFunc(q.Patterns, a.Pattern, func(t *tally, name string) int { return cmp.Compare(t.Pattern, name) })
	if !exists {
		q.Patterns = slices.Insert(q.Patterns, i, &tally{Pattern: a.Pattern})
	}
	t := q.Patterns[i]
	t.Alerts, t.Episodes, t.Highest = t.Alerts+1, t.Episodes+len(a.Episodes), max(t.Highest, a.Score)
	if q.Statuses[a.Status]++; a.Status == "open" {
		t.Open++
	}
}

// Listed returns the alerts that the page has room for.
func (q queue) Listed() []*Alert { return q.Alerts[:min(len(q.Alerts), queuedMax)] }

// Unwritten reports whether any alert has no case.
func (q queue) Unwritten() bool {
	return slices.ContainsFunc(q.Alerts, func(a *Alert) bool { return !q.Written[a.ID] })
}

func restate(path string, a *Alert) error {
	var part bytes.Buffer
	old, err := os.ReadFile(path)
	if err = cmp.Or(err, templates.ExecuteTemplate(&part, "standing", a)); err != nil || bytes.Contains(old, part.Bytes()) {
		return err
	}
	return disk.Replace(path, func(w io.Writer) error {
		_, err := w.Write(standing.ReplaceAllLiteral(old, part.Bytes()))
		return err
	})
}
