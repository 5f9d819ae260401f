package surveil

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/nacre-markets/nacre/engine/market"
)

// Score compares one pattern's alerts with what a simulation planted.
type Score struct {
	Pattern        string
	Planted, Found int // episodes of abuse, and those that an alert caught
	Alerts, Right  int // alerts, and those that hold an order of such an episode
	LookAlikes     int // innocent episodes
}

// Mistake is an episode that was missed, or an alert that is false.
type Mistake struct {
	Date                     market.Date
	Pattern                  string
	Alert                    *Alert // nil for a miss
	Cause                    string // what was planted there, if anything
	Firm, Underlying, Symbol string
	Starts                   time.Time
}

// Scorecard adds up days.
type Scorecard struct {
	Scores   []*Score // by name
	Mistakes []Mistake
}

type order struct {
	Venue string `json:"venue"`
	ID    int64  `json:"order_id"`
}

type planted struct {
	Pattern, Variant, Firm, Underlying, Symbol string
	Innocent                                   bool
	Starts                                     time.Time
	Orders                                     []order
}

func (p *planted) String() string {
	if p.Innocent {
		return p.Pattern + " look-alike: " + p.Variant
	}
	return p.Pattern + ": " + p.Variant
}

func truthPath(data string, date market.Date) string {
	return filepath.Join(data, "truth", date.String()+".json")
}

// CheckTruth returns an error unless abuse was planted in a date.
func CheckTruth(data string, date market.Date) error {
	_, err := os.Stat(truthPath(data, date))
	if errors.Is(err, os.ErrNotExist) {
		return fmt.Errorf("%s has no record of planted abuse to score against; make the day with `nacre simulate --abuse`", date)
	}
	return err
}

// Add scores a day against the truth in a data directory. An alert is right only if
// it holds an order of abuse of its own pattern. Patterns that did not run are left out.
func (s *Scorecard) Add(data string, day *Day) error {
	var truth struct{ Episodes []*planted }
	if err := cmp.Or(CheckTruth(data, day.Date), readJSON(truthPath(data, day.Date), &truth)); err != nil {
		return err
	}
	behind, found := map[order][]*planted{}, map[*planted]bool{}
	for _, p := range truth.Episodes {
		for _, o := range p.Orders {
			behind[o] = append(behind[o], p)
		}
	}
	scores := map[string]*Score{}
	for _, p := range day.Ran {
		i, exists := slices.BinarySearchFunc(s.Scores, p.Name, func(s *Score, name string) int { return cmp.Compare(s.Pattern, name) })
		if !exists {
			s.Scores = slices.Insert(s.Scores, i, &Score{Pattern: p.Name})
		}
		scores[p.Name] = s.Scores[i]
	}
	for _, a := range day.Alerts {
		right, causes := false, []string{}
		for _, e := range a.Evidence() {
			for _, p := range behind[order{e.Venue, e.OrderID}] {
				if causes = append(causes, p.String()); p.Pattern == a.Pattern && !p.Innocent {
					right, found[p] = true, true
				}
			}
		}
		if scores[a.Pattern].Alerts++; right {
			scores[a.Pattern].Right++
			continue
		}
		slices.Sort(causes)
		cause := cmp.Or(strings.Join(slices.Compact(causes), "; "), "ordinary trading")
		s.Mistakes = append(s.Mistakes, Mistake{day.Date, a.Pattern, a, cause, a.Firm, a.Underlying, a.Symbol, a.Starts})
	}
	for _, p := range truth.Episodes {
		switch score := scores[p.Pattern]; {
		case score == nil:
		case p.Innocent:
			score.LookAlikes++
		case found[p]:
			score.Planted, score.Found = score.Planted+1, score.Found+1
		default:
			score.Planted++
			s.Mistakes = append(s.Mistakes, Mistake{day.Date, p.Pattern, nil, p.String(), p.Firm, p.Underlying, p.Symbol, p.Starts})
		}
	}
	slices.SortStableFunc(s.Mistakes, func(a, b Mistake) int { return cmp.Compare(a.Pattern, b.Pattern) })
	return nil
}
