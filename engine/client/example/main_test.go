package main

import (
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/nacre-markets/nacre/engine/live"
	"github.com/nacre-markets/nacre/engine/sim"
)

func TestExampleTrades(t *testing.T) {
	dir := t.TempDir()
	venue, err := live.Start(t.Context(), live.Options{Dir: dir, At: 10 * time.Hour, Background: sim.None, FreePorts: true, NoSync: true})
	if err != nil {
		t.Fatal(err)
	}
	defer venue.Close()
	ready := filepath.Join(dir, "ready.json")
	if err := venue.WritePorts(ready); err != nil {
		t.Fatal(err)
	}
	var out strings.Builder
	if err := run(ready, &out); err != nil {
		t.Fatal(err)
	}
	const want = `KILO entered: buy 10 at 1.00
KILO entered: sell 10 at 1.10
MIKE entered: buy 4 at 1.10
MIKE traded: buy 4 at 1.10
KILO traded: sell 4 at 1.10
`
	if _, got, _ := strings.Cut(out.String(), " call\n"); got != want {
		t.Errorf("got\n%swant\n%s", &out, want)
	}
}
