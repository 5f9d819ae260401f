package surveil

import (
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

var scenarioDate = sure(market.ParseDate("2026-03-16"))

// scenario is one case, in the language of testdata/README.md.
type scenario struct {
	pattern, title string
	number         int // from 1; it is also the id of its class
	steps          []scenarioStep
	verdicts       []verdict
	problem        error // the first in reading or playing it

	orders map[string]stagedOrder // the latest under each MPID and label
	labels map[venueOrder]string
	trade  []event.Executed // the sides of the latest
	traded *stageVenue      // and where it was
}

type venueOrder struct {
	venue string
	id    event.OrderID
}

type scenarioStep struct {
	*scenario
	at    market.Time
	words []string
}

// question is a pattern with at most one threshold moved.
type question struct {
	pattern, threshold, value string
}

type verdict struct {
	question
	episodes []expectedEpisode
	stated   bool
}

type expectedEpisode struct{ checks, says []string }

func sure[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// try blames a mistake in a line on its own case, and lets the others go on.
func (s *scenario) try(words []string, do func()) {
	defer func() {
		if mistake := recover(); mistake != nil {
			s.problem = fmt.Errorf("%q: %v", strings.Join(words, " "), mistake)
		}
	}()
	if s.problem == nil {
		do()
	}
}

// The cases share a lake, so their names end in their numbers.
func (s *scenario) own(name string) string { return fmt.Sprintf("%s%03d", name, s.number) }

func readScenarios(glob string) (all []*scenario) {
	for _, path := range sure(filepath.Glob(glob)) {
		for _, text := range strings.Split("\n"+string(sure(os.ReadFile(path))), "\n== ")[1:] {
			all = append(all, readScenario(strings.TrimSuffix(filepath.Base(path), ".txt"), len(all)+1, text))
		}
	}
	return all
}

func readScenario(pattern string, number int, text string) *scenario {
	title, body, _ := strings.Cut(text, "\n")
	s := &scenario{pattern: pattern, title: title, number: number, orders: map[string]stagedOrder{}, labels: map[venueOrder]string{}}
	acts, found, _ := strings.Cut("\n"+body, "\n----")
	s.try([]string{"repeat"}, func() { s.schedule(unroll(wordsOf(acts))) })
	s.verdicts = []verdict{{question: question{pattern: pattern}}}
	for _, words := range wordsOf(found) {
		s.try(words, func() { s.expect(words) })
	}
	for _, v := range s.verdicts {
		if !v.stated && s.problem == nil {
			s.problem = fmt.Errorf("`----`, `with` and `as` must each be followed by episodes or `none`")
		}
	}
	return s
}

func wordsOf(text string) (lines [][]string) {
	for line := range strings.Lines(text) {
		line, _, _ = strings.Cut(line, "#")
		if words := strings.Fields(line); len(words) > 0 {
			lines = append(lines, words)
		}
	}
	return lines
}

func unroll(lines [][]string) (flat [][]string) {
	type loop struct{ first, times int }
	var open []loop
	for _, words := range lines {
		switch {
		case words[0] == "repeat":
			open = append(open, loop{len(flat), sure(strconv.Atoi(words[1]))})
		case words[0] == "end" && len(open) > 0:
			last := open[len(open)-1]
			body := flat[last.first:]
			for range last.times - 1 {
				flat = append(flat, body...)
			}
			open = open[:len(open)-1]
		default:
			flat = append(flat, words)
		}
	}
	if len(open) > 0 {
		panic("it has no end")
	}
	return flat
}

func (s *scenario) schedule(lines [][]string) {
	start := scenarioDate.At(10 * time.Hour)
	now := start
	for _, words := range lines {
		s.try(words, func() {
			switch {
			case words[0] == "wait":
				now = now.Add(sure(time.ParseDuration(words[1])))
			case words[0] == "at" && strings.Contains(words[1], ":"):
				now = scenarioDate.At(sure(time.Parse(time.TimeOnly, words[1])).Sub(sure(time.Parse(time.TimeOnly, "00:00:00"))))
			case words[0] == "at":
				now = start.Add(sure(time.ParseDuration(words[1])))
			default:
				s.steps = append(s.steps, scenarioStep{s, now, words})
			}
			if len(s.steps) > 0 && now < s.steps[len(s.steps)-1].at {
				panic("time runs backward")
			}
		})
	}
}

func (s *scenario) expect(words []string) {
	v := &s.verdicts[len(s.verdicts)-1]
	switch words[0] {
	case "none":
		v.stated = true
	case "episode":
		v.stated, v.episodes = true, append(v.episodes, expectedEpisode{checks: append([]string{words[1]}, words[2:]...)})
	case "says":
		last := &v.episodes[len(v.episodes)-1]
		last.says = append(last.says, strings.Join(words[1:], " "))
	case "with":
		name, value, _ := strings.Cut(strings.Join(words[1:], ""), "=")
		s.verdicts = append(s.verdicts, verdict{question: question{s.pattern, name, value}})
	case "as":
		s.verdicts = append(s.verdicts, verdict{question: question{pattern: words[1]}})
	default:
		panic("expected none, episode, says, with or as")
	}
}
