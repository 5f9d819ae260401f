package listings

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func save(t testing.TB, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "chain.csv")
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// describe gives a line for each series, then the spots, as-of date and notes.
func describe(l *Listings) string {
	var b strings.Builder
	for _, s := range l.Series {
		fmt.Fprintf(&b, "%s [%s] %v x%d %v/%v", s.Underlying, s.Symbol, s.Ticks, s.Multiplier, s.Bid, s.Ask)
		if s.ClosingOnly {
			b.WriteString(" closing")
		}
		b.WriteByte('\n')
	}
	if len(l.Spots) > 0 {
		fmt.Fprintln(&b, "spots", l.Spots)
	}
	if l.AsOf != 0 {
		fmt.Fprintln(&b, "as of", l.AsOf)
	}
	for _, note := range l.Notes {
		fmt.Fprintln(&b, "note", note)
	}
	return b.String()
}

type scenario struct{ name, file, want string }

// scenarios loads testdata/*.txt. Each case is "== name", a file, "----" and
// what describe gives, or else the error.
func scenarios(t testing.TB) (all []scenario) {
	t.Helper()
	paths, _ := filepath.Glob("testdata/*.txt")
	for _, path := range paths {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		for _, block := range strings.Split("\n"+strings.ReplaceAll(string(text), "\r", ""), "\n== ")[1:] {
			name, rest, _ := strings.Cut(block, "\n")
			file, want, _ := strings.Cut(rest, "----\n")
			all = append(all, scenario{name, file, strings.TrimSpace(want)})
		}
	}
	if len(all) == 0 {
		t.Fatal("no scenarios")
	}
	return all
}

func TestScenarios(t *testing.T) {
	for _, s := range scenarios(t) {
		t.Run(s.name, func(t *testing.T) {
			path := save(t, s.file)
			var got string
			if l, err := Read(path); err != nil {
				got = strings.Replace(err.Error(), path, "FILE", 1)
			} else {
				got = strings.TrimSpace(describe(l))
			}
			if got != s.want {
				t.Errorf("got\n%s\nwant\n%s", got, s.want)
			}
		})
	}
}

func TestLimitCountsDistinctSeries(t *testing.T) {
	path := save(t, "ticker,expiry,strike\nA,2025-03-21,5\nA,2025-03-21,5\nA,2025-03-21,6\n")
	if _, err := read(path, 4); err != nil {
		t.Error(err)
	}
	if _, err := read(path, 3); err == nil || !strings.Contains(err.Error(), "chain.csv:4: more than 3 series") {
		t.Errorf("got %v", err)
	}
}
