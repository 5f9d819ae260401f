package daily

import (
	"regexp"
	"strings"
	"testing"

	"github.com/nacre-markets/nacre/drop/columnar"
	"github.com/nacre-markets/nacre/queries"
)

// CREATE OR REPLACE would let the later one win, unnoticed.
func TestNoNameIsDefinedTwice(t *testing.T) {
	seen := map[string]bool{}
	for _, table := range columnar.Tables() {
		seen[table.Name] = true
	}
	created := regexp.MustCompile(`(?im)^\s*CREATE\s+(?:OR\s+REPLACE\s+)?(?:VIEW|MACRO|TABLE)\s+(\w+)`).FindAllStringSubmatch(queries.Views()+queries.Steps(), -1)
	for _, m := range created {
		name := strings.ToLower(m[1])
		if seen[name] {
			t.Errorf("%s is defined twice", name)
		}
		seen[name] = true
	}
	if len(created) != len(definitions()) {
		t.Errorf("there are %d definitions, but the planner sees %d", len(created), len(definitions()))
	}
}

func TestAColumnWithAViewsNameDoesNotDefineIt(t *testing.T) {
	p := planFor([]string{"SELECT sum(arm_triggers), markouts FROM fills"}, nothing)
	if !p.words["fills"] || p.words["arm_triggers"] || p.words["markouts"] {
		t.Errorf("got %v", p.words)
	}
}
