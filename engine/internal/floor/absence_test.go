package floor_test

import (
	"testing"
	"time"

	"github.com/nacre-markets/nacre/engine/event"
	. "github.com/nacre-markets/nacre/engine/internal/floor/floortest"
)

func TestAMemberThatDoesNotReturnAfterARestartIsPurged(t *testing.T) {
	s := New(t)
	s.Open(t).Login("ALPHA", 0).Place(Order("ALPA", 1, 'S', 5, 100))

	after, purged := crash(t, s), make(chan event.Canceled, 1)
	after.Options.Limits.Return = time.Millisecond
	after.Watch = func(e event.Event) {
		if c, ok := e.(*event.Canceled); ok {
			purged <- *c
		}
	}
	v := after.Start(t)
	Await(t, "the purge", func() bool { return len(purged) > 0 })
	if c := <-purged; c.Member != ALPA || c.Qty != 5 || c.Reason != event.ByDisconnect {
		t.Errorf("got %+v", c)
	}
	// A member that left nothing in the book has nothing to reset.
	v.Login("BETA", 0).Place(Order("BETA", 1, 'B', 1, 100))
}
