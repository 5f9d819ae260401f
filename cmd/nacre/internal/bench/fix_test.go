package bench

import (
	"log/slog"
	"strings"
	"testing"
)

// The benchmark checks its own reports and lake, so a small run tests the whole path.
func TestFIX(t *testing.T) {
	results, err := Run(t.Context(), "fix", Options{Events: 1, Progress: func(float64) {}, Log: slog.New(slog.DiscardHandler)})
	if err != nil || len(results) != 2 || results[0].Name != "fix" || results[0].BaselineRate == 0 {
		t.Errorf("got %+v, %v", results, err)
	}
}

func TestFIXFailsRatherThanTimeWrongWork(t *testing.T) {
	for _, message := range []string{"35=8|39=8|150=8|", "35=8|39=4|150=4|", "35=3|45=2|", "35=5|"} {
		if new(fixLine).count([]byte(strings.ReplaceAll(message, "|", "\x01"))) == nil {
			t.Errorf("%s was counted", message)
		}
	}
}
