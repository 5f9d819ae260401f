package surveil

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/nacre-markets/nacre/analytics/internal/daily"
	"github.com/nacre-markets/nacre/engine/config"
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/ingest/lake"
)

// TestScenarios runs testdata/*.txt, whose language testdata/README.md describes.
func TestScenarios(t *testing.T) {
	t.Parallel()
	all := readScenarios("testdata/*.txt")
	snapshot, st := playScenarios(t, all, strings.NewReplacer())
	patterns, broken, err := Load(config.Surveillance{})
	if err != nil || len(broken) > 0 {
		t.Fatal(err, broken)
	}
	for _, s := range all {
		if !slices.ContainsFunc(patterns, func(p *Pattern) bool { return p.Name == s.pattern }) {
			t.Fatalf("testdata/%s.txt is named for no pattern", s.pattern)
		}
	}
	for _, p := range patterns {
		t.Run(p.Name, func(t *testing.T) {
			t.Parallel()
			cases := slices.DeleteFunc(slices.Clone(all), func(s *scenario) bool { return s.pattern != p.Name })
			if missing := unpinned(p, cases); len(missing) > 0 {
				t.Errorf("testdata/%s.txt has no case on either side of %s", p.Name, strings.Join(missing, ", "))
			}
			answers := ask(t, snapshot, cases)
			for _, s := range cases {
				t.Run(s.title, func(t *testing.T) {
					if s.problem != nil {
						t.Fatal(s.problem)
					}
					for _, v := range s.verdicts {
						found := s.among(answers[v.question])
						t.Logf("%s:%s", v.question, s.describe(found))
						for _, fault := range s.judge(v, found, st) {
							t.Errorf("%s: %s", v.question, fault)
						}
					}
				})
			}
		})
	}
}

func (q question) String() string {
	if q.threshold == "" {
		return q.pattern
	}
	return fmt.Sprintf("with %s = %s", q.threshold, q.value)
}

// unpinned returns the thresholds whose moving changes no case's number of episodes.
func unpinned(p *Pattern, cases []*scenario) []string {
	pinned := map[string]bool{mergeWithin: true} // the runner applies it, and has its own tests
	for _, s := range cases {
		for _, v := range s.verdicts {
			pinned[v.threshold] = pinned[v.threshold] || len(v.episodes) != len(s.verdicts[0].episodes)
		}
	}
	return slices.DeleteFunc(p.thresholdNames(), func(name string) bool { return pinned[name] })
}

// ask runs each different question of some cases once, over steps that are computed once.
func ask(t *testing.T, snapshot *lake.Snapshot, cases []*scenario) map[question][]Episode {
	t.Helper()
	check := func(err error) {
		if t.Helper(); err != nil {
			t.Fatal(err)
		}
	}
	asked, steps := map[question]*Pattern{}, daily.Request{Progress: func(float64) {}}
	for _, s := range cases {
		for _, v := range s.verdicts {
			if asked[v.question] != nil {
				continue
			}
			var settings config.Surveillance
			if v.threshold != "" {
				settings.Thresholds = []config.Threshold{{Pattern: v.pattern, Name: v.threshold, Value: v.value, Where: s.title}}
			}
			patterns, _, err := Load(settings, v.pattern)
			check(err)
			asked[v.question], steps.Queries = patterns[0], append(steps.Queries, patterns[0].query())
		}
	}
	db := sure(daily.OpenTables(t.Context(), snapshot, 0))
	defer db.Close()
	check(db.Run(t.Context(), "SET threads = 1")) // for so few rows, more only cost time
	check(daily.Define(t.Context(), db, snapshot, steps))
	answers := map[question][]Episode{}
	for q, p := range asked {
		episodes, err := p.episodes(t.Context(), db)
		check(err)
		answers[q] = episodes
	}
	return answers
}

func (s *scenario) among(episodes []Episode) (own []Episode) {
	for _, e := range episodes {
		if e.Underlying == s.own("IBM") || e.Underlying == "" && strings.HasSuffix(e.Firm, s.own("~")) {
			own = append(own, e)
		}
	}
	slices.SortFunc(own, func(a, b Episode) int {
		return cmp.Or(a.Starts.Compare(b.Starts), cmp.Compare(a.MPID, b.MPID), cmp.Compare(a.Symbol, b.Symbol))
	})
	return own
}

var caseNumber = regexp.MustCompile(`(IBM)\d{3}|~\d{3}`)

// asWritten takes the case's number off its names.
func asWritten(text string) string { return caseNumber.ReplaceAllString(text, "$1") }

// roles returns the labels of the orders that have each role.
func (s *scenario) roles(e Episode) map[string][]string {
	roles := map[string][]string{}
	for _, v := range e.Events {
		if label, ok := s.labels[venueOrder{v.Venue, event.OrderID(v.OrderID)}]; ok {
			roles[v.Role] = slices.Compact(slices.Sorted(slices.Values(append(roles[v.Role], label))))
		}
	}
	return roles
}

func (s *scenario) describe(found []Episode) (text string) {
	for _, e := range found {
		text += fmt.Sprintf("\nepisode %s [%s] other=%s score=%d %v\nsays %s", e.MPID, e.Symbol, e.OtherMPID, e.Score, s.roles(e), e.Explanation)
	}
	return cmp.Or(asWritten(text), " none")
}

func (s *scenario) judge(v verdict, found []Episode, st *stage) (faults []string) {
	if len(found) != len(v.episodes) {
		return []string{fmt.Sprintf("found %d episodes, want %d", len(found), len(v.episodes))}
	}
	for i, e := range found {
		want := func(holds bool, what string) {
			if !holds {
				faults = append(faults, fmt.Sprintf("episode %d lacks %s", i+1, what))
			}
		}
		mpid := v.episodes[i].checks[0]
		want(mpid == "*" || mpid == asWritten(e.MPID), "the MPID "+mpid)
		for _, check := range v.episodes[i].checks[1:] {
			want(s.holds(check, e), check)
		}
		for _, text := range v.episodes[i].says {
			want(strings.Contains(strings.Join(strings.Fields(asWritten(e.Explanation)), " "), text), strconv.Quote(text))
		}
		want(strings.HasSuffix(e.Explanation, "."), "a full stop")
		want(!slices.ContainsFunc(e.Events, func(v Event) bool {
			return st.times[stagedEvent{v.Venue, uint64(v.Seq)}] == 0 || v.Engine != 1 || v.Role == ""
		}),
			"evidence that all exists and has roles")
		want(slices.IsSortedFunc(e.Events, func(a, b Event) int {
			return cmp.Compare(st.times[stagedEvent{a.Venue, uint64(a.Seq)}], st.times[stagedEvent{b.Venue, uint64(b.Seq)}])
		}), "evidence in time order")
	}
	return faults
}

func (s *scenario) holds(check string, e Episode) bool {
	switch key, value, _ := strings.Cut(check, "="); {
	case key == "several":
		return e.Symbol == ""
	case instrumentWord.MatchString(key):
		return e.Symbol == s.instrument(key).Symbol
	case key == "other":
		return value == asWritten(e.OtherMPID)
	case key == "score":
		low, high, _ := strings.Cut(value, "..")
		return sure(strconv.Atoi(low)) <= e.Score && e.Score <= sure(strconv.Atoi(cmp.Or(high, low)))
	default:
		return slices.Equal(s.roles(e)[key], slices.Sorted(strings.SplitSeq(value, ",")))
	}
}
