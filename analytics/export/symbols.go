package export

import (
	"cmp"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/internal/words"
)

// Brokers and vendors put a mark before an option's symbol, or write its strike in dollars.
var optionSymbol = regexp.MustCompile(`^(?:O:|[.-])?([A-Z][A-Z0-9.]*?)_?(\d{6})([CP])(\d{8}|\d{1,5}(?:\.\d{1,3})?)$`)

// key is a symbol in capitals and without spaces.
func key(symbol string) string {
	return strings.ToUpper(strings.Join(strings.Fields(symbol), ""))
}

// keys returns the keys of what a user typed, sorted and each once.
func keys(typed []string) (out []string) {
	for _, symbol := range typed {
		k := key(symbol)
		if parts := optionSymbol.FindStringSubmatch(k); parts != nil {
			if strike, err := market.ParsePrice(parts[4]); err == nil && (len(parts[4]) < 8 || strings.Contains(parts[4], ".")) {
				parts[4] = fmt.Sprintf("%08d", strike/1000)
			}
			k = strings.Join(parts[1:], "")
		}
		out = append(out, k)
	}
	slices.Sort(out)
	return slices.Compact(out)
}

// search looks for what a request names, and for the nearest to whatever it has not found.
type search struct{ symbols, underlyings map[string]*sought }

type sought struct {
	near    []candidate
	isClass bool // it was given as a symbol, and is an underlying
}

type candidate struct {
	name     string
	distance int
}

const suggestions = 3

func newSearch(r *Request) *search {
	s := &search{map[string]*sought{}, map[string]*sought{}}
	for _, name := range r.Symbols {
		s.symbols[name] = new(sought)
	}
	for _, name := range r.Underlyings {
		s.underlyings[name] = new(sought)
	}
	return s
}

func (s *search) see(listed []market.Instrument) {
	for _, in := range listed {
		delete(s.symbols, key(in.Symbol))
		delete(s.underlyings, key(in.Underlying))
		if wanted := s.symbols[key(in.Underlying)]; wanted != nil {
			wanted.isClass = true
		}
	}
	for name, wanted := range s.symbols {
		for _, in := range listed {
			wanted.consider(name, key(in.Symbol))
		}
	}
	for name, wanted := range s.underlyings {
		for _, in := range listed {
			wanted.consider(name, key(in.Underlying))
		}
	}
}

func (s *sought) consider(name, other string) {
	c := candidate{other, distance(name, other)}
	at, known := slices.BinarySearchFunc(s.near, c, func(a, b candidate) int {
		return cmp.Or(cmp.Compare(a.distance, b.distance), cmp.Compare(a.name, b.name))
	})
	if !known && at < suggestions {
		s.near = slices.Insert(s.near, at, c)
		s.near = s.near[:min(len(s.near), suggestions)]
	}
}

// distance counts edits, and for two options the gap between their strikes as less than one edit.
func distance(a, b string) int {
	const strikeDigits, edit = 8, 100_000_000
	if min(len(a), len(b)) > strikeDigits {
		x, errA := strconv.Atoi(a[len(a)-strikeDigits:])
		y, errB := strconv.Atoi(b[len(b)-strikeDigits:])
		if errA == nil && errB == nil {
			return edit*words.Edits(a[:len(a)-strikeDigits], b[:len(b)-strikeDigits]) + max(x-y, y-x)
		}
	}
	return edit * words.Edits(a, b)
}

// missing explains the first name that was not found.
func (s *search) missing(from, to market.Date) error {
	days := "on " + from.String()
	if to != from {
		days = fmt.Sprint("from ", from, " to ", to)
	}
	for _, kind := range []struct {
		noun   string
		sought map[string]*sought
	}{{"symbol", s.symbols}, {"underlying", s.underlyings}} {
		for _, name := range slices.Sorted(maps.Keys(kind.sought)) {
			wanted := kind.sought[name]
			if wanted.isClass {
				return fmt.Errorf("only options on %s are listed %s, not the stock; give --underlying %[1]s for all its series", name, days)
			}
			var near []string
			for _, c := range wanted.near {
				near = append(near, c.name)
			}
			return fmt.Errorf("no %s %q is listed %s; the nearest are %s", kind.noun, name, days, cmp.Or(strings.Join(near, ", "), "none"))
		}
	}
	return nil
}
