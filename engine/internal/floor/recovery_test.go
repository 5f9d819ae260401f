package floor_test

import (
	"encoding/binary"
	"errors"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/internal/floor"
	. "github.com/nacre-markets/nacre/engine/internal/floor/floortest"
	"github.com/nacre-markets/nacre/engine/journal"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/engine/wire/meo"
)

// crash returns the setup that finds a running venue's journal as it is, with a torn tail.
func crash(t *testing.T, s *Setup) *Setup {
	t.Helper()
	written, err := os.ReadFile(s.Journal(1))
	after := *s
	after.Dir = t.TempDir()
	Must(t, err, os.WriteFile(after.Journal(1), append(written, "FRAM\x99torn"...), 0o600))
	return &after
}

// trade sends a seeded mix of requests, some through a second port of the market maker.
func trade(random *rand.Rand, makers []*Client, taker *Client, from, to uint32) {
	for id := from; id < to; id++ {
		maker, side, price := makers[random.IntN(len(makers))], "BS"[random.IntN(2)], 98+meo.Price(random.IntN(5))
		maker.Submit(
			Order("ALPA", id, side, 9, price), Order("ALPB", 1, side, 4, price, Auto),
			Order("ALPA", id+1e6, side, 6, price, Replacing(id-1)), Cancel("ALPA", id-3),
		)
		taker.Submit(Order("BETA", id, "BS"[random.IntN(2)], 7, price, IOC))
		maker.Ask(Reset("ALPA", "IBM", 'A', 0))
		maker.Ask(&meo.SideResetRequest{MPID: meo.NewMPID("ALPB"), Side: 'N'})
	}
}

func TestRecoveryMissesAndRepeatsNothing(t *testing.T) {
	s := New(t, Port("ALPHA", "TWO"))
	s.Rules.SingleSide = []string{"ALPB"}
	s.Ports[0].SequencedCancels, s.Ports[0].Cancels = true, market.NotifyOriginator
	v := s.Open(t)
	alpha, two, beta := v.Login("ALPHA", 1), v.Login("TWO", 0), v.Login("BETA", 0)
	random := rand.New(rand.NewPCG(4, 4))
	trade(random, []*Client{alpha, two}, beta, 10, 400)
	alpha.Place(Order("ALPC", 1, 'S', 5, 200, In(IBM60Call)))
	alpha.Heard()
	read := len(alpha.Sequenced)
	trade(random, []*Client{two}, beta, 400, 450)

	after := crash(t, s)
	after.Ports = slices.Clone(s.Ports)
	after.Ports[0].SequencedCancels = false // the journal's session wins
	replayed := 0
	after.Watch = func(event.Event) { replayed++ }
	recovered := after.Start(t)
	alpha.Heard()
	if len(alpha.Sequenced) == read || replayed < len(alpha.Sequenced) {
		t.Fatalf("%d of %d messages were read, and %d events replayed", read, len(alpha.Sequenced), replayed)
	}

	again, login := recovered.Dial("ALPHA"), Credentials("ALPHA", uint64(read+1))
	login.Session = 1
	same(t, again.Try(login).Highest, uint64(len(alpha.Sequenced)))
	again.Heard()
	same(t, again.Sequenced, alpha.Sequenced[read:])

	// The book has survived, and the numbers go on.
	recovered.Login("GAMMA", 0).Place(Order("GAMA", 1, 'B', 2, 200, In(IBM60Call)))
	again.Hears("EN 1 x2 @2.00 'M'")
	all := slices.Concat(alpha.Sequenced[:read], again.Sequenced)
	for i, packet := range all {
		same(t, binary.LittleEndian.Uint64(packet), uint64(i+1))
	}

	// A stop purges nothing, and a second recovery gives the whole day again.
	Must(t, recovered.Close(false))
	again.Goodbye('A', "stopping")
	last := after.Start(t).Login("ALPHA", 1)
	last.Heard()
	same(t, last.Sequenced, all)
	last.Place(Order("ALPC", 2, 'S', 5, 200, In(IBM60Call), Replacing(1)))
}

func relaunch(t *testing.T, s *Setup, engine int) error {
	t.Helper()
	file, err := os.OpenFile(s.Journal(1), os.O_RDWR|os.O_APPEND, 0)
	Must(t, err)
	defer file.Close()
	session := s.Session
	session.Engine = engine
	_, err = floor.New(s.Options).Launch(session, file, nil)
	return err
}

func fails(t *testing.T, err error, text string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), text) {
		t.Errorf("got error %v, want %q", err, text)
	}
}

func TestJournalsThatCannotBeResumed(t *testing.T) {
	s := New(t)
	Must(t, s.Open(t).Close(false))
	fails(t, relaunch(t, s, 2), "engine 1")

	// Other rules would have written this event for this command.
	file, err := os.OpenFile(s.Journal(1), os.O_RDWR|os.O_APPEND, 0)
	Must(t, err)
	defer file.Close()
	reader := journal.NewReader(file, "")
	for reader.Next(func(event.Event) {}) == nil {
	}
	writer, err := reader.Resume(file)
	Must(t, err)
	writer.Command(Now, &event.SetUnderlying{Class: IBM, Price: 1})
	writer.Event(&event.Underlying{Head: event.Head{Seq: reader.LastSeq() + 1, Time: Now}, Class: IBM, Price: 2})
	Must(t, writer.Commit())
	fails(t, relaunch(t, s, 1), "other events than it holds")

	s = New(t)
	Must(t, s.Open(t).Close(true))
	fails(t, relaunch(t, s, 1), "finished day")
}

func TestPortsThatCannotBeServed(t *testing.T) {
	for text, edit := range map[string]func(*market.Port){
		"BETA is not an MPID of ALPHA": func(p *market.Port) { p.MPIDs = []string{"BETA"} },
		`"fast"`:                       func(p *market.Port) { p.Type = "fast" },
		`"some"`:                       func(p *market.Port) { p.Cancels = "some" },
	} {
		s := New(t)
		edit(&s.Ports[0])
		Must(t, os.WriteFile(s.Journal(1), nil, 0o600))
		fails(t, relaunch(t, s, 1), text)
	}
}

func TestNothingLeavesWithoutItsCommit(t *testing.T) {
	for _, sync := range []bool{false, true} {
		s := New(t)
		s.Options.Sync = sync
		v := s.Open(t)
		alpha, beta := v.Login("ALPHA", 0), v.Login("BETA", 0)
		alpha.Place(Order("ALPA", 1, 'S', 5, 100))
		Must(t, v.Files[0].Close())
		beta.Raw(Frame(beta.Bulk(Order("BETA", 1, 'B', 1, 100))))
		alpha.Goodbye('A', "failed")
		beta.Goodbye('A', "failed")
		err := <-v.Failed()
		if again := v.Do(func(market.Time) { t.Error("a failed venue traded") }); !errors.Is(err, os.ErrClosed) || !errors.Is(again, err) {
			t.Errorf("got %v and then %v, want the write's error twice", err, again)
		}
	}
}
