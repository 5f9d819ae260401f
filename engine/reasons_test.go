package engine_test

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"testing"

	"github.com/nacre-markets/nacre/engine/event"
)

// The reasons for which no line of a scenario can ask. A gateway finds them in a message.
var unscripted = []event.RejectReason{
	event.NotPermitted, event.InvalidCovered, event.InvalidClearingAccount, event.InvalidAccount, event.InvalidCMTA, event.InvalidText,
	event.MissingField, event.InvalidParty, event.InvalidTime, event.TooLate, event.WrongMPID, event.MPIDNotPermitted,
	event.InvalidListing, // this one answers a List
}

// TestScenarios holds the engine to every line that a scenario expects, so what is expected is produced.
func TestEveryReasonHasAScenario(t *testing.T) {
	expected := map[string]bool{}
	outcome := regexp.MustCompile(`(?m)^ +(?:(reject)|(cancel) \S+ \d+) (\w+)`)
	for _, pattern := range []string{"testdata/*.txt", "testdata/*/*.txt"} {
		for _, path := range must(filepath.Glob(pattern)) {
			for _, found := range outcome.FindAllStringSubmatch(string(must(os.ReadFile(path))), -1) {
				expected[found[1]+found[2]+" "+found[3]] = true
			}
		}
	}
	for r := event.RejectReason(1); r.String() != ""; r++ {
		if !expected["reject "+r.String()] && !slices.Contains(unscripted, r) {
			t.Errorf("no scenario is rejected with %v", r)
		}
	}
	for c := event.CancelReason(1); c.String() != ""; c++ {
		if !expected["cancel "+c.String()] {
			t.Errorf("no scenario is canceled with %v", c)
		}
	}
}
