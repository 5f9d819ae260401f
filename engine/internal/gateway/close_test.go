package gateway_test

import (
	"testing"

	"github.com/nacre-markets/nacre/engine/event"
	. "github.com/nacre-markets/nacre/engine/internal/floor/floortest"
	"github.com/nacre-markets/nacre/engine/wire/meo"
)

// MEO 4.2.1: status L ends the window for cancels.
func TestOrdersCanBeCanceledBetweenTheCloseAndDoneForDay(t *testing.T) {
	s := open(t, New(t))
	s.beta.Place(Order("BETA", 1, 'B', 4, 100), Order("BETA", 2, 'B', 5, 100))
	s.state(event.Closed)
	s.beta.Place(Cancel("BETA", 1))
	s.system(event.OrdersClosed)
	s.beta.Hears("XN 1 x4 J; SN L; DD 2 x5", "XN", "SN", "DD")
}

// MEO 4.1.1.1.
func TestAReplacementsAccountAndTextAreIgnored(t *testing.T) {
	s := open(t, New(t))
	dirty := func(u *meo.Unit) { u.Account[0] = 1; copy(u.AdditionalText[:], "a b") }
	if got := s.beta.Submit(Order("BETA", 1, 'B', 4, 100, Auto, dirty), Order("BETA", 1, 'B', 4, 100, Auto), Order("BETA", 1, 'B', 4, 99, Auto, dirty)); got != "f  " {
		t.Errorf("got statuses %q, want only the new order refused", got)
	}
	s.beta.Hears("", "XN")
}
