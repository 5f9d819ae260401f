package foi

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"testing"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/internal/floor/floortest"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/internal/fixsession"
	"github.com/nacre-markets/nacre/internal/fixsession/fixtest"
)

// body is a message without what its session adds.
func body(m *fixsession.Message) string {
	fields := map[int]string{}
	for _, f := range m.Fields {
		if !slices.Contains([]int{9, 10, 34, 43, 52, 97, 122}, f.Tag) {
			fields[f.Tag] = f.Value
		}
	}
	return fmt.Sprint(fields)
}

func TestResendDeliversWhatADisconnectLost(t *testing.T) {
	r := newRig(t).open()
	b, g := r.logon("BETA1"), r.logon("GAMMA1")
	ack := b.place("11=1")
	g.ask("D", "11=1|54=2|38=1", "150=0", "150=2")
	lost := b.hears("150=1|14=1")
	b.drop()
	g.ask("D", "11=2|54=2|38=2", "150=0", "150=2")

	b = b.again("")
	b.hears("150=1|14=3|43=|97=")
	b.Send("2", fmt.Sprintf("7=%d|16=%d", ack.Seq, lost.Seq))
	for _, want := range []*fixsession.Message{ack, lost} {
		if got := b.hears("43=Y|34=" + strconv.Itoa(want.Seq)); body(got) != body(want) {
			t.Errorf("resent %v\n as %v", want, got)
		}
	}
}

// The journals alone give every answer again, so a lost session file costs nothing.
func TestAReplayMakesTheSameReports(t *testing.T) {
	r := newRig(t).open()
	b := r.logon("BETA1")
	for _, request := range [][2]string{
		{"D", "11=1|115=FUND"}, {"D", "11=1"}, {"D", "11=2|55=NOPE"}, {"D", "11=3|44=3.01"}, {"H", "11=1"}, {"D", "11=4|50=NONE"},
		{"G", "11=5|41=1|38=8"}, {"G", "11=6|41=5|44=3.01"}, {"D", "11=7|54=2|38=3|50=BETB"}, {"F", "11=8|41=1"}, {"F", "11=9|41=5"},
		{"D", "11=10" + spy}, {"D", "11=11|38=0" + spy}, {"F", "11=12|9100=31"}, {"D", "11=13" + spy},
	} {
		b.ask(request[0], request[1])
	}
	var want, got []string
	for _, m := range b.Sync() {
		if m.Get(20) != "3" {
			want = append(want, body(m))
		}
	}
	r.stop()
	floortest.Must(t, os.RemoveAll(filepath.Join(r.Dir, "fix")))
	b = r.start().logon("BETA1")
	for range want {
		got = append(got, body(b.hears("97=Y")))
	}
	if len(want) != 17 || !slices.Equal(got, want) {
		t.Errorf("got %q\nwant %q", got, want)
	}
	for _, used := range []string{"1", "2", "3", "6", "8", "9", "11", "12"} {
		b.ask("D", "11="+used, "103=6|97=")
	}
	b.place("11=14" + spy)
	b.ask("F", "11=15|41=13"+spy, "150=6", "150=4|41=13")
}

// A kill leaves some prefix of each file. Here the journals have half of a
// burst, and the session file only the start of that.
func TestACrashMidBurstLosesNoExecutionAndEntersNoOrderTwice(t *testing.T) {
	const orders, recorded, journaled = 300, 60, 150
	r := newRig(t)
	var entered, execs map[string]int
	r.Watch = func(e event.Event) {
		switch e := e.(type) {
		case *event.Accepted:
			entered[e.ClientRef]++
		case *event.Executed:
			execs[strconv.FormatUint(e.Exec, 10)]++
		}
	}
	entered, execs = map[string]int{}, map[string]int{}
	b := r.open().logon("BETA1")
	order := func(i int) string {
		return b.fields("D", fmt.Sprintf("11=%d|54=%d%s", i, 1+i%2, []string{"", spy}[i/2%2]))
	}

	// Order i is message i+2, after the logon.
	fills, acks := map[string]int{}, map[string]int{}
	take := func(m *fixsession.Message) {
		count, id := acks, m.Get(11)
		if m.Get(150) == "2" {
			count, id = fills, m.Get(17)
		} else if m.Get(150) != "0" {
			return
		}
		if count[id]++; count[id] > 1 && !m.PossDup && m.Get(97) != "Y" {
			t.Errorf("a repeat is not flagged: %v", m)
		}
	}
	burst := func(from, to int) {
		var p []byte
		for i := from; i < to; i++ {
			p = append(p, b.Build("D", order(i))...)
		}
		b.SendRaw(p)
		for range 2 * (to - from) {
			take(b.Next())
		}
	}
	file := filepath.Join(r.Dir, "fix", "pearl-options-fix-4.session")
	burst(0, recorded)
	early, err := os.ReadFile(file)
	floortest.Must(t, err)
	burst(recorded, journaled)
	r.stop()
	floortest.Must(t, os.WriteFile(file, early, 0o600))

	entered, execs = map[string]int{}, map[string]int{}
	r.start()
	b.Seq = orders + 2 // the rest were sent, and never read
	b = b.again("")
	first := 0
	for first == 0 {
		m := b.Next()
		if take(m); m.Type == "2" {
			first, _ = strconv.Atoi(m.Get(7))
		}
	}
	if first > recorded+2 {
		t.Fatalf("the venue asks for messages from %d", first)
	}
	after := b.Seq
	for b.Seq = first; b.Seq < orders+2; {
		b.Send("D", "43=Y|122="+fixtest.Now()+"|"+order(b.Seq-2))
	}
	b.Send("4", fmt.Sprintf("43=Y|122=%s|123=Y|36=%d", fixtest.Now(), after))
	b.Seq = after
	duplicates := 0
	for _, m := range b.Sync() {
		if take(m); m.Get(103) == "6" {
			duplicates++
		}
	}
	floortest.Must(t, r.venue.Do(func(market.Time) {
		if len(entered) != orders || slices.Max(slices.Collect(maps.Values(entered))) != 1 || duplicates != journaled+2-first {
			t.Errorf("%d duplicates were refused from message %d on, and the orders entered are %v", duplicates, first, entered)
		}
		if len(acks) != orders || len(execs) != orders || !slices.Equal(slices.Sorted(maps.Keys(fills)), slices.Sorted(maps.Keys(execs))) {
			t.Errorf("the client has %d acknowledgements and the fills %v, and the journals %v", len(acks), fills, execs)
		}
	}))
}

func TestNothingIsSaidOfWhatTheJournalRefused(t *testing.T) {
	r := newRig(t).open()
	b := r.logon("BETA1")
	floortest.Must(t, r.venue.Files[0].Close())
	b.ask("D", "11=1", "35=5")
}
