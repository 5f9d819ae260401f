package export

import (
	"cmp"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/nacre-markets/nacre/analytics/export/internal/rebuild"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/ingest/lake"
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

// unlisted explains why a name matches nothing in a snapshot. Of says which of an instrument's names it was meant for.
func unlisted(snapshot *lake.Snapshot, noun, name string, of func(market.Instrument) string) error {
	from, to := snapshot.Streams[0].Date, snapshot.Streams[len(snapshot.Streams)-1].Date
	days := "on " + from.String()
	if to != from {
		days = fmt.Sprint("from ", from, " to ", to)
	}
	distances := map[string]int{}
	for i := range snapshot.Streams {
		listed, err := rebuild.Instruments(snapshot, &snapshot.Streams[i])
		if err != nil {
			return err
		}
		for _, in := range listed {
			if key(in.Underlying) == name {
				return fmt.Errorf("only options on %s are listed %s, not the stock; give --underlying %[1]s for all its series", name, days)
			}
			if other := key(of(in)); distances[other] == 0 {
				distances[other] = distance(name, other)
			}
		}
	}
	near := slices.SortedFunc(maps.Keys(distances), func(a, b string) int { return cmp.Or(distances[a]-distances[b], cmp.Compare(a, b)) })
	return fmt.Errorf("no %s %q is listed %s; the nearest are %s", noun, name, days, strings.Join(near[:min(len(near), suggestions)], ", "))
}

const suggestions = 3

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
