package fixsession_test

import (
	"errors"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/nacre-markets/nacre/internal/fixsession"
	"github.com/nacre-markets/nacre/internal/fixsession/fixtest"
)

// venue acknowledges each order.
type venue struct {
	*fixsession.Session
	t          testing.TB
	addr, path string
	calls      chan string

	mu     sync.Mutex
	before func(batch []*fixsession.Message) error
	pause  time.Duration
}

func start(t testing.TB, o fixsession.Options) *venue {
	t.Helper()
	if o.Path == "" {
		o.Path = filepath.Join(t.TempDir(), "day", "port")
	}
	v := &venue{t: t, path: o.Path, calls: make(chan string, 1000)}
	o.CompID, o.ClientCompID, o.Accepts, o.Application = "Pearl", "FIRM", []string{"D"}, v
	var err error
	if v.Session, err = fixsession.Open(o); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if err := v.Close(""); err != nil {
			t.Error(err)
		}
	})
	l, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	v.addr = l.Addr().String()
	v.Serve(l)
	return v
}

// each starts every case's venue before it runs any, since each waits for a whole second to start.
func each[T any](t *testing.T, cases map[string]T, run func(*testing.T, *venue, T)) {
	t.Parallel()
	venues := map[string]*venue{}
	for name := range cases {
		venues[name] = start(t, fixsession.Options{})
	}
	for name, c := range cases {
		t.Run(name, func(t *testing.T) {
			venues[name].t = t
			run(t, venues[name], c)
		})
	}
}

func (v *venue) LoggedOn(acod bool) { v.calls <- fmt.Sprint("on ", acod) }

func (v *venue) LoggedOut() time.Duration {
	v.mu.Lock()
	defer v.mu.Unlock()
	v.calls <- "out"
	return v.pause
}

func (v *venue) Receive(batch []*fixsession.Message) error {
	v.mu.Lock()
	before := v.before
	v.mu.Unlock()
	if before != nil {
		if err := before(batch); err != nil {
			return err
		}
	}
	for _, m := range batch {
		v.Post(fixsession.Origin{}, "8", fixsession.Append([]byte("50=TEST\x01"), 11, m.Get(11)))
	}
	return nil
}

func (v *venue) set(change func()) {
	v.mu.Lock()
	defer v.mu.Unlock()
	change()
}

func (v *venue) called(want ...string) {
	v.t.Helper()
	for _, w := range want {
		if got := <-v.calls; got != w {
			v.t.Fatalf("the application was told %q, want %q", got, w)
		}
	}
}

func (v *venue) dial(seq int) *fixtest.Client {
	c := fixtest.Dial(v.t, v.addr, "FIRM", "Pearl")
	c.Seq = seq
	return c
}

func (v *venue) logon() *fixtest.Client {
	v.t.Helper()
	c := v.dial(1)
	c.Logon("")
	v.called("on false")
	return c
}

// killed starts another venue on what a kill would leave of this one now.
func (v *venue) killed() *venue {
	v.t.Helper()
	data, err := os.ReadFile(v.path)
	path := filepath.Join(v.t.TempDir(), "port")
	if err := errors.Join(err, os.WriteFile(path, data, 0o666)); err != nil {
		v.t.Fatal(err)
	}
	return start(v.t, fixsession.Options{Path: path})
}

func (v *venue) fill(engine int, seq uint64, replayed bool, id string) {
	v.Post(fixsession.Origin{Engine: engine, Seq: seq, Replayed: replayed}, "8", []byte("57=MPID\x0117="+id+"\x01"))
}

func resent(fields string) string { return "43=Y|122=20200101-00:00:00|" + fields }

func TestConversation(t *testing.T) {
	each(t, map[string]func(*testing.T, *venue){
		"answers come in order, and before the Logout": func(_ *testing.T, v *venue) {
			c := v.logon()
			c.Send("D", "11=a")
			c.Send("D", "11=")
			c.Send("D", "11=b")
			c.Send("5", "")
			c.Expect("35=8|34=2|49=Pearl|56=FIRM|50=TEST|11=a|43=|97=")
			c.Expect("35=3|34=3|45=3")
			c.Expect("35=8|34=4|11=b")
			c.Expect("35=5|34=5")
			c.ExpectEnd()
			v.called("out")
			c = v.dial(6)
			c.Send("A", "98=0|108=7")
			c.Expect("35=A|34=6|98=0|108=7")
		},
		"the venue's CompID is answered as the client spells it": func(_ *testing.T, v *venue) {
			c := v.dial(1)
			c.Target = "PEARL"
			c.Send("A", "50=MPID|57=TEST|98=0|108=30|95=1|96=1")
			c.Expect("35=A|49=PEARL")
			v.called("on true")
			c.Send("D", "11=a")
			c.Expect("11=a|49=PEARL")
		},
		"a resend repeats reports and fills the rest": func(t *testing.T, v *venue) {
			c := v.logon()
			v.Post(fixsession.Origin{}, "8", []byte("57=MPID\x01555=2\x01600=B\x01600=A\x0111=legs\x01"))
			first := c.Expect("34=2")
			c.Sync()
			c.Send("2", "7=1|16=0")
			c.Expect("35=4|34=1|36=2|123=Y|43=Y")
			again := c.Expect("35=8|34=2|43=Y|57=MPID|122=" + first.Get(52))
			if !strings.Contains(again.String(), "|555=2|600=B|600=A|11=legs|10=") {
				t.Errorf("the body changed: %v", again)
			}
			c.Expect("35=4|34=3|36=4")
		},
		"what is posted while away follows a Logon that resets": func(_ *testing.T, v *venue) {
			c := v.logon()
			c.Send("D", "11=a")
			c.Expect("11=a")
			_ = c.Close()
			v.called("out")
			v.fill(1, 5, false, "x")
			c = v.dial(1)
			c.Send("A", "98=0|108=30|141=Y")
			c.Expect("35=A|34=1|141=Y")
			c.Expect("17=x|34=2|43=|97=")
			c.Send("2", "7=2|16=2")
			c.Expect("17=x|34=2|43=Y")
		},
		"a gap is asked for, and a repeat is dropped": func(_ *testing.T, v *venue) {
			c := v.logon()
			c.Seq = 3
			c.Send("D", "11=b")
			c.Expect("35=2|7=2|16=0")
			c.Seq = 2
			c.Send("D", resent("11=a"))
			c.Send("D", resent("11=b"))
			c.Send("D", "11=c")
			c.Expect("11=a")
			c.Expect("11=b")
			c.Expect("11=c")
		},
		"a second connection leaves the first alone": func(_ *testing.T, v *venue) {
			c, other := v.logon(), v.dial(2)
			other.Send("A", "98=0|108=30")
			other.ExpectEnd()
			c.Send("D", "11=a")
			c.Expect("34=2|11=a")
		},
		"a Logon refused in the pause passes over nothing": func(_ *testing.T, v *venue) {
			v.set(func() { v.pause = time.Hour })
			_ = v.logon().Close()
			v.called("out")
			c := v.dial(3) // message 2 was lost
			c.Send("A", "98=0|108=30")
			c.Expect("35=5|58=the port is paused after cancel on disconnect*")
			c.ExpectEnd()
			c = v.killed().dial(4)
			c.Logon("")
			c.Expect("35=2|7=2")
		},
		"a batch that the application refuses is asked for again": func(_ *testing.T, v *venue) {
			c := v.logon()
			v.set(func() { v.before = func([]*fixsession.Message) error { return errors.New("disk full") } })
			c.Send("D", "11=a")
			c.Expect("35=5|58=System Unavailable: disk full")
			v.called("out")
			c = v.dial(3)
			c.Logon("")
			c.Expect("35=2|7=2")
		},
		"Close sends what is queued and cancels nothing": func(t *testing.T, v *venue) {
			c := v.logon()
			if !v.Connected() {
				t.Error("not connected")
			}
			v.fill(1, 1, false, "x")
			if err := v.Close("end of day"); err != nil || v.Connected() || len(v.calls) > 0 {
				t.Errorf("error %v, connected %v, %d calls", err, v.Connected(), len(v.calls))
			}
			c.Expect("17=x")
			c.Expect("35=5|58=end of day")
			c.ExpectEnd()
		},
	}, func(t *testing.T, v *venue, run func(*testing.T, *venue)) { run(t, v) })
}

func TestSilenceEarnsATestRequestAndThenALogout(t *testing.T) {
	t.Parallel()
	v := start(t, fixsession.Options{})
	c := v.dial(1)
	c.Send("A", "98=0|108=1")
	var types string
	for m := c.Next(); m != nil; m = c.Next() {
		types += m.Type
	}
	if strings.ReplaceAll(types, "0", "") != "A15" || !strings.Contains(types, "0") {
		t.Errorf("got types %s, want A, 1 and 5 with heartbeats between", types)
	}
	v.called("on false", "out")
}

func TestAKillLosesNothingThatWasNotJournaled(t *testing.T) {
	t.Parallel()
	v := start(t, fixsession.Options{Sync: true})
	c := v.logon()
	c.Send("D", "11=a")
	c.Expect("34=2|11=a")
	c.Sync()
	entered, release := make(chan bool, 2), make(chan bool)
	defer close(release)
	v.set(func() { v.before = func([]*fixsession.Message) error { entered <- true; <-release; return nil } })
	c.Send("D", "11=b") // 4
	<-entered
	c.Send("0", "")
	v.fill(1, 7, false, "x")
	v.fill(2, 3, false, "y")
	c.Expect("34=4|17=x")
	c.Expect("34=5|17=y")

	v = v.killed()
	v.fill(1, 7, true, "x")
	v.fill(1, 7, true, "z") // of the same event, and never stored
	v.fill(2, 3, true, "y")
	v.fill(2, 4, false, "w")
	c = v.dial(6)
	c.Send("A", "98=0|108=30")
	c.Expect("35=A|34=6")
	var got []string
	for range 3 { // the Resend Request may come before, between or after
		if m := c.Next(); m.Type != "2" {
			got = append(got, m.Get(17)+m.Get(97))
		} else if m.Get(7) != "4" {
			t.Fatalf("want a resend from 4, got %v", m)
		}
	}
	if fmt.Sprint(got) != "[zY w]" {
		t.Errorf("got %v, want z flagged and w not", got)
	}
	c.Seq = 4
	c.Send("D", resent("11=b"))
	c.Send("4", resent("123=Y|36=7"))
	c.Expect("34=10|11=b")
	c.Seq = 7
	c.Send("2", "7=4|16=5")
	c.Expect("34=4|17=x|43=Y")
	c.Expect("34=5|17=y|43=Y")
}

func TestAClientThatDoesNotReadHoldsNothingUp(t *testing.T) {
	t.Parallel()
	const n = 20_000 // 20 MB, beyond what the sockets hold
	v := start(t, fixsession.Options{})
	c := v.logon()
	for i := range n {
		v.fill(1, uint64(i+1), false, strconv.Itoa(i)+"\x0158="+strings.Repeat("x", 1000))
	}
	read := func(from, to int, possDup bool) {
		for i := from; i < to; i++ {
			if m := c.Next(); m == nil || m.Seq != i+2 || m.Get(17) != strconv.Itoa(i) || m.PossDup != possDup {
				t.Fatalf("message %d is %v", i, m)
			}
		}
	}
	read(0, n, false)
	c.Send("2", "7=1025|16=3000")
	read(1023, 2999, true)
}

func BenchmarkPipelinedOrders(b *testing.B) {
	for _, sync := range []bool{false, true} {
		b.Run(fmt.Sprint("sync=", sync), func(b *testing.B) {
			c := start(b, fixsession.Options{Sync: sync}).logon()
			var orders []byte
			for range b.N {
				orders = append(orders, c.Build("D", "50=MPID|57=TEST|11=order|38=10|40=2|44=1.05|54=1|55=SPY|59=0|60="+fixtest.Now()+"|77=O|167=OPT|200=202612|201=1|202=600|204=0|205=18")...)
			}
			b.ResetTimer()
			go func() { _, _ = c.Write(orders) }()
			for range b.N {
				if m := c.Next(); m.Type != "8" {
					b.Fatal(m)
				}
			}
		})
	}
}
