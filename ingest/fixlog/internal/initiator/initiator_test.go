package initiator

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/nacre-markets/nacre/internal/fixscan"
)

// rig is a venue that does only what the test tells it, and the recorder of a session with it.
type rig struct {
	*testing.T
	options  Options
	listener net.Listener
	venue    *wire
	stop     context.CancelFunc
	done     chan error
	log      bytes.Buffer

	taken, committed []string
	commitFails      bool
}

func (r *rig) Take(m *fixscan.Message) error {
	r.taken = append(r.taken, string(m.Get(17)))
	return nil
}

func (*rig) Settled() bool { return true }

var errDisk = errors.New("disk full")

func (r *rig) Commit() error {
	taken := r.taken
	if r.taken = nil; r.commitFails {
		return errDisk
	}
	r.committed = append(r.committed, taken...)
	return nil
}

func newRig(t *testing.T, settings string) *rig {
	t.Parallel()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = listener.Close() })
	r := &rig{T: t, listener: listener}
	r.options = Options{Dir: t.TempDir(), CommitEvery: time.Hour, Log: slog.New(slog.NewTextHandler(&r.log, nil))}
	if r.options.Address, err = ParseAddress(fmt.Sprintf("fix://FIRM@%s/VENUE?%s", listener.Addr(), settings)); err != nil {
		t.Fatal(err)
	}
	return r
}

func (r *rig) start() {
	var ctx context.Context
	ctx, r.stop = context.WithCancel(r.Context())
	r.done = make(chan error, 1)
	go func() { r.done <- Run(ctx, r.options, r) }()
	r.accept()
}

func (r *rig) accept() {
	conn, err := r.listener.Accept()
	if err != nil {
		r.Fatal(err)
	}
	r.Cleanup(func() { _ = conn.Close() })
	r.venue = newWire(conn)
}

// play has the venue send the lines that begin with ">", and expect the fields of those with "<".
func (r *rig) play(lines ...string) {
	r.Helper()
	for _, line := range lines {
		if line[0] == '>' {
			if err := r.venue.write(r.options.BeginString, []byte(strings.ReplaceAll(line[1:]+"|49=VENUE|56=FIRM|", "|", "\x01"))); err != nil {
				r.Fatal(err)
			}
			continue
		}
		m, err := r.venue.read(time.Now().Add(30 * time.Second))
		if err != nil {
			r.Fatalf("waiting for %s: %v", line, err)
		}
		got := strings.Split(string(m.Raw), "\x01")
		if m.BadChecksum || m.BadLength || slices.ContainsFunc(strings.Split(line[1:], "|"), func(f string) bool { return !slices.Contains(got, f) }) {
			r.Fatalf("got %s, want %s", got, line)
		}
	}
}

// finish stops the session, once it has read all that was sent, and checks all that it ever committed.
func (r *rig) finish(next int, want string) error {
	r.Helper()
	r.play(fmt.Sprintf(">35=1|34=%d|112=sync", next), "<35=0|112=sync")
	r.stop()
	r.play("<35=5", fmt.Sprintf(">35=5|34=%d", next+1))
	err := <-r.done
	if got := strings.Join(r.committed, " "); got != want || (err != nil) != r.commitFails {
		r.Fatalf("committed %q, want %q: %v", got, want, err)
	}
	return err
}

func TestAGapIsFilledInOrder(t *testing.T) {
	r := newRig(t, "")
	r.start()
	r.play("<8=FIX.4.2|35=A|34=1|49=FIRM|56=VENUE|108=30", ">35=A|34=1", ">35=8|34=2|17=a",
		">35=8|34=5|17=c", "<35=2|7=3|16=0", ">35=8|34=6|17=d",
		">35=8|34=3|43=Y|17=b", ">35=4|34=4|43=Y|123=Y|36=5", ">35=8|34=5|43=Y|17=c", ">35=8|34=6|43=Y|17=d", ">35=8|34=2|43=Y|17=a",
		">35=2|34=7|7=1|16=0", "<35=4|34=1|43=Y|123=Y|36=3",
		">35=4|34=8|36=20", ">35=8|34=20|17=e")
	_ = r.finish(21, "a b c d e")
	if !strings.Contains(r.log.String(), "from=8 to=19") {
		t.Errorf("the skipped messages are not reported in %s", &r.log)
	}
}

func TestWhatWasNotCommittedIsAskedForAgain(t *testing.T) {
	r := newRig(t, "")
	r.start()
	r.play("<35=A|34=1", ">35=A|34=1", ">35=8|34=2|17=a|52=first")
	_ = r.finish(3, "a")

	r.commitFails = true
	r.start()
	r.play("<35=A|34=4", ">35=A|34=5", "<35=2|7=2", ">35=8|34=2|43=Y|52=later|122=first|17=a", ">35=4|34=3|43=Y|123=Y|36=6", ">35=8|34=6|17=b")
	if err := r.finish(7, "a"); !errors.Is(err, errDisk) {
		t.Fatal(err)
	}

	r.commitFails = false
	r.start()
	r.play("<35=A|34=8", ">35=A|34=9", "<35=2|7=2", ">35=8|34=2|43=Y|17=a", ">35=4|34=3|43=Y|123=Y|36=6",
		">35=8|34=6|43=Y|17=b", ">35=4|34=7|43=Y|123=Y|36=10")
	_ = r.finish(10, "a b")
}

func TestANewDayIsReadFromItsStart(t *testing.T) {
	r := newRig(t, "")
	r.start()
	r.play("<35=A", ">35=A|34=1", ">35=0|34=2", ">35=8|34=3|17=mon", ">35=5|34=4|58=good night", "<35=5")

	// The numbers are lower than before.
	r.accept()
	r.play("<35=A", ">35=A|34=1", ">35=0|34=2", ">35=8|34=3|17=tue")
	_ = r.finish(4, "mon tue")

	// They are higher, but number 3 is now another message.
	r.start()
	r.play("<35=A", ">35=A|34=4", "<35=2|7=3", ">35=8|34=3|43=Y|17=wed2", "<35=2|7=1", ">35=4|34=4|43=Y|123=Y|36=5",
		">35=4|34=1|43=Y|123=Y|36=2", ">35=8|34=2|43=Y|17=wed1", ">35=8|34=3|43=Y|17=wed2", ">35=4|34=4|43=Y|123=Y|36=5")
	_ = r.finish(5, "mon tue wed1 wed2")

	// Another lake has none of it.
	r.options.Destination = "elsewhere"
	r.start()
	r.play("<35=A", ">35=A|34=7", "<35=2|7=1", ">35=4|34=1|43=Y|123=Y|36=8")
	_ = r.finish(8, "mon tue wed1 wed2")
}

func TestThePasswordIsOnlyEverSent(t *testing.T) {
	r := newRig(t, "version=5.0sp2&username=me&reset=true&target_sub=DROP")
	r.options.Password = "hunter2"
	r.start()
	r.play("<8=FIXT.1.1|35=A|34=1|1137=9|553=me|554=hunter2|141=Y|57=DROP", ">35=5|34=1|58=hunter2 is wrong")
	err := <-r.done
	if err == nil || !strings.Contains(err.Error(), `refused the Logon: "*** is wrong"`) {
		t.Fatal(err)
	}
	written := r.log.String()
	paths, _ := filepath.Glob(filepath.Join(r.options.Dir, "*"))
	for _, path := range paths {
		text, _ := os.ReadFile(path)
		written += string(text)
	}
	if strings.Contains(written, "hunter2") || !strings.Contains(written, `"sent":1`) {
		t.Error(written)
	}
}

func TestFIX40WithALostPosition(t *testing.T) {
	r := newRig(t, "version=4.0&password_tag=96")
	r.options.Password = "abc"
	r.start()
	r.play("<8=FIX.4.0|35=A|34=1|95=3|96=abc", ">35=5|34=2|58=MsgSeqNum too low, expecting 40 but received 1")
	r.accept()
	r.play("<35=A|34=40", ">35=A|34=3", "<35=2|7=1|16=999999", ">35=8|34=1|43=Y|17=a", ">35=4|34=2|43=Y|123=Y|36=4")
	if err := Run(t.Context(), r.options, r); err == nil || !strings.Contains(err.Error(), "another import") {
		t.Errorf("a second recorder: %v", err)
	}
	_ = r.finish(4, "a")
}

func TestSilenceAndNonsenseEndAConnection(t *testing.T) {
	r := newRig(t, "")
	r.options.Heartbeat = 500 * time.Millisecond
	r.start()
	r.play("<35=A", ">35=A|34=1")
	r.accept()
	r.play("<35=A", ">35=A|34=1")
	_, _ = r.venue.conn.Write([]byte("8=FIX.4.2\x019=999999999\x0135=8\x0158=and so on"))
	r.accept()
	r.stop()
	if err := <-r.done; err != nil || !strings.Contains(r.log.String(), "silent") || !strings.Contains(r.log.String(), "limit of 1 MiB") {
		t.Errorf("%v: %s", err, &r.log)
	}
}

func TestBadAddresses(t *testing.T) {
	for address, want := range map[string]string{
		"fix://127.0.0.1:1/V": "fix://SENDER@", "fix://A@127.0.0.1/V": "fix://SENDER@", "fix://A:hunter2@[/V": "fix://SENDER@",
		"fix://A:hunter2@127.0.0.1:1/V": "NACRE_FIX_PASSWORD", "fix://A@127.0.0.1:1/V?password=hunter2": "NACRE_FIX_PASSWORD",
		"fix://A@127.0.0.1:1/V?version=4.5": "version must", "fix://A@127.0.0.1:1/V?heartbeat=0": "heartbeat must",
		"fix://A@127.0.0.1:1/V?pw=hunter2": "no setting", "fix://A%01@127.0.0.1:1/V": "control character",
	} {
		if _, err := ParseAddress(address); err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "hunter2") {
			t.Errorf("%s: %v", address, err)
		}
	}
}
