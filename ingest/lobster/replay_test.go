package lobster

import (
	"testing"

	"github.com/nacre-markets/nacre/ingest/lake"
)

func wantReplay(t *testing.T, l *lake.Lake, path string, compared, same int64) Replayed {
	t.Helper()
	got, err := Replay(t.Context(), l, path, Options{})
	if err != nil || got.Compared != compared || got.Same != same {
		t.Fatalf("got %+v, %v; want %d of %d the same", got, err, same, compared)
	}
	return got
}

func TestReplayKeepsPriorityThroughReductions(t *testing.T) {
	l := newLake(t)
	wantReplay(t, l, write(t, t.TempDir(), messageName, `
34201,1,1,100,7000000000,-1
34202,1,2,100,7000000000,-1
34203,4,1,30,7000000000,-1
34204,2,1,20,7000000000,-1
34205,2,1,10,7000000000,-1
34206,5,0,9,6999990000,-1
34207,4,77,5,7000000000,-1
34207,3,78,5,7000000000,-1
34208,4,1,40,7000000000,-1
34209,4,2,1,7000000000,-1
`), 3, 3)
	wantRows(t, l, "orders", "mpid side qty entered_qty tif",
		"REST sell 100 100 day", "REST sell 100 100 day", "TAKE buy 30 30 ioc",
		"REST sell 50 80 day", "REST sell 40 70 day", "TAKE buy 40 40 ioc", "TAKE buy 1 1 ioc")
	wantRows(t, l, "cancels", "qty reason", "70 replaced", "50 replaced", "99 expired")
	wantRows(t, l, "rejects", "reason")
	wantRows(t, l, "status", "ts state", "14:30:00 open", "15:30:00 closed")
	wantRows(t, l, "members", "mpid role", "REST eem", "TAKE eem")
	wantRows(t, l, "sessions", "source", "replayed")
}

// Nasdaq fills order 2 first. The engine fills 1, and is not put right.
func TestReplayDoesNotFollowTheAnswer(t *testing.T) {
	l := newLake(t)
	wantReplay(t, l, write(t, t.TempDir(), messageName, `
34201,1,1,10,100000,1
34202,1,2,10,100000,1
34203,4,2,10,100000,1
34204,4,1,10,100000,1
`), 2, 0)
	wantRows(t, l, "executions", "liquidity client_order_id", "maker 1", "taker 1", "maker 2", "taker 2")
}

func TestReplayCancelsLeftovers(t *testing.T) {
	l, dir := newLake(t), t.TempDir()
	path := write(t, dir, messageName, `
34201,1,1,10,100100,-1
34202,1,2,20,100100,1
34203,1,3,30,100000,1
34204,4,3,30,100000,1
`)
	// Order 2 rests at order 1's price, so 1 is gone. Nothing says that 2 goes too.
	wantReplay(t, l, path, 1, 0)
	wantRows(t, l, "cancels", "qty reason", "10 member", "20 expired")

	l = newLake(t)
	write(t, dir, orderbookName, "100100,10,99900,5\n100500,5,100100,20\n100500,5,100000,30\n100500,5,99900,5\n")
	wantReplay(t, l, path, 1, 1)
	wantRows(t, l, "cancels", "qty reason", "10 member", "20 member")
}

func TestReplayThroughAHalt(t *testing.T) {
	l := newLake(t)
	wantReplay(t, l, write(t, t.TempDir(), messageName, `
34201,1,1,10,100000,1
34202,7,0,0,-1,-1
34203,3,1,10,100000,1
34204,7,0,0,0,-1
34205,1,2,10,100000,1
34206,6,-1,900,100000,-1
34206,7,0,0,1,-1
34207,4,2,10,100000,1
`), 1, 1)
	wantRows(t, l, "status", "ts state", "14:30:00 open", "14:30:02 halted", "14:30:04 open", "15:30:00 closed")
	wantRows(t, l, "rejects", "reason")
}

func TestReplayAgain(t *testing.T) {
	l, path := newLake(t), trade(t, "XYZ", 34200, 37800, 40)
	mustImport(t, l, path) // another venue, so no overlap
	first := wantReplay(t, l, path, 1, 1)
	before := listing(l)
	if second := wantReplay(t, l, path, 1, 1); first.Already || !second.Already || listing(l) != before {
		t.Errorf("first %+v, second %+v; the second should store nothing", first, second)
	}
	other := trade(t, "XYZ", 34200, 57600, 7)
	_, err := Replay(t.Context(), l, other, Options{})
	wantError(t, err, other, messageName, "already replayed", "--replace")
	must(Replay(t.Context(), l, other, Options{Replace: true}))
	wantRows(t, l, "executions", "mpid qty", "- 40", "REST 7", "TAKE 7")
}
