package gateway_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/nacre-markets/nacre/engine/event"
	. "github.com/nacre-markets/nacre/engine/internal/floor/floortest"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/engine/wire/meo"
)

// scene is an open venue with a market maker and two EEMs logged in.
type scene struct {
	*Venue
	alpha, beta, gamma *Client
}

func open(t *testing.T, s *Setup) *scene {
	t.Helper()
	v := s.Open(t)
	return &scene{v, v.Login("ALPHA", 0), v.Login("BETA", 0), v.Login("GAMMA", 0)}
}

// guarded gives ALPB single side protection, and GAMMA the limits of an EEM.
func guarded(t *testing.T) *Setup {
	limited := Port("BETA", "LIMIT")
	limited.Type, limited.Group = market.PortLimited, "other"
	s := New(t, limited)
	s.Rules.SingleSide = []string{"ALPB"}
	s.Rules.Firms = []market.FirmLimits{{Firm: "GAMMA", SizeMax: 100, OpenOrdersMax: 2, OpenContractsMax: 150}}
	return s
}

func (s *scene) state(state event.State) { s.Apply(&event.SetStatus{Class: IBM, State: state}) }

func (s *scene) system(state event.State) { s.Apply(&event.SetStatus{State: state}) }

// away quotes IBM50Call elsewhere, in cents.
func (s *scene) away(bid, ask market.Price) {
	s.Apply(&event.SetAway{Instrument: IBM50Call, Quote: market.Quote{Bid: bid * market.Cent, BidQty: 10, Ask: ask * market.Cent, AskQty: 10}})
}

func (s *scene) rpm(m market.MemberID, response market.RPMResponse, measure event.Measure) {
	s.Apply(&event.Purge{Member: m, Kind: event.KindRPM, Response: response, Measure: measure})
}

// tripSide has ALPB's offer 50 taken in full.
func (s *scene) tripSide() {
	s.alpha.Place(Order("ALPB", 50, 'S', 1, 100))
	s.beta.Place(Order("BETA", 50, 'B', 1, 100, IOC))
}

// tripARM has ALPA's offer 60 taken in full, under a setting of 100%.
func (s *scene) tripARM(underlying string, product uint32) {
	s.alpha.Ask(ARM("ALPA", underlying, 100))
	s.alpha.Place(Order("ALPA", 60, 'S', 1, 100, In(product)))
	s.beta.Place(Order("BETA", 60, 'B', 1, 100, IOC, In(product)))
}

func arm2(mpid, underlying string, action byte, count uint32, period time.Duration) *meo.ARM2Request {
	return &meo.ARM2Request{MPID: meo.NewMPID(mpid), Action: action, Underlying: meo.NewSymbol(underlying), Count: count, Period: uint32(period.Milliseconds())}
}

func (s *scene) tripARM2() {
	s.alpha.Ask(arm2("ALPA", "IBM", 'S', 3, time.Minute))
	for range 3 {
		s.alpha.Ask(Reset("ALPA", "IBM", 'A', 0))
		s.tripARM("IBM", IBM50Call)
	}
}

func slap(codes uint8) func(*meo.Unit) { return func(u *meo.Unit) { u.SLAP = codes } }

func instruction(letter byte) func(*meo.Unit) { return func(u *meo.Unit) { u.Instruction = letter } }

// story leads to one letter of a code.
type story struct {
	want string
	tell func(*scene) string
}

// cover runs stories, and checks that with those which never occur they give
// exactly the letters that the specification lists.
func cover(t *testing.T, listed string, never map[rune]string, stories []story) {
	t.Helper()
	told := ""
	for i, story := range stories {
		told += story.want
		t.Run(fmt.Sprintf("%d:%s", i, story.want), func(t *testing.T) {
			t.Parallel()
			if got := story.tell(open(t, guarded(t))); got != story.want {
				t.Errorf("got %q, want %q", got, story.want)
			}
		})
	}
	for _, letter := range listed {
		if why, excused := never[letter]; excused == strings.ContainsRune(told, letter) {
			t.Errorf("%q needs either a story or a reason why it never occurs, and has the reason %q", letter, why)
		}
	}
	if extra := strings.Trim(told, listed); extra != "" {
		t.Errorf("the specification does not list %q", extra)
	}
}

const (
	undefined  = "every refusal has a letter of its own"
	downgraded = "only version 2.2 is spoken"
)
