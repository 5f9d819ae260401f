//go:build unix

package main

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/nacre-markets/nacre/engine/client"
	"github.com/nacre-markets/nacre/engine/live"
	"github.com/nacre-markets/nacre/engine/wire/meo"
	"github.com/nacre-markets/nacre/internal/fixsession"
	"github.com/nacre-markets/nacre/internal/fixsession/fixtest"
	"github.com/nacre-markets/nacre/internal/testenv"
)

// quickfixj is a running testdata/quickfixj/Client.java.
type quickfixj struct {
	*rig
	in    io.Writer
	out   *bufio.Scanner
	heard map[string][]string // by SenderCompID
}

func (r *rig) startQuickFIXJ(classPath string) *quickfixj {
	r.check(os.WriteFile(filepath.Join(r.dir, "pearl.xml"), []byte(r.run("nacre dictionary")), 0o666))
	ctx, cancel := context.WithTimeout(r.Context(), 3*time.Minute)
	java := exec.CommandContext(ctx, testenv.Program(r, "java"), "-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "-cp", classPath,
		filepath.Join(testenv.Root(), "cmd/nacre/testdata/quickfixj/Client.java"), "pearl.xml")
	log := new(process)
	java.Dir, java.Stderr = r.dir, log
	in, err := java.StdinPipe()
	r.check(err)
	out, err := java.StdoutPipe()
	r.check(err)
	r.check(java.Start())
	r.Cleanup(func() {
		cancel()
		_ = java.Wait()
		// It logs an error, and sends no Reject, for a message that it cannot parse.
		if r.Failed() || strings.Contains(log.String(), "ERROR") {
			r.Errorf("QuickFIX/J logged:\n%s", strings.ReplaceAll(log.String(), "\x01", "|"))
		}
	})
	return &quickfixj{rig: r, in: in, out: bufio.NewScanner(out), heard: map[string][]string{}}
}

func (q *quickfixj) tell(words ...any) {
	q.Helper()
	_, err := fmt.Fprintln(q.in, words...)
	q.check(err)
}

func (q *quickfixj) next(p live.Port) (line string) {
	q.Helper()
	for len(q.heard[p.SenderCompID]) == 0 {
		if !q.out.Scan() {
			q.Fatal("QuickFIX/J stopped")
		}
		who, text, _ := strings.Cut(q.out.Text(), " ")
		if who == "error" {
			q.Fatalf("a session-level Reject: %s", text)
		}
		q.heard[who] = append(q.heard[who], text)
	}
	line, q.heard[p.SenderCompID] = q.heard[p.SenderCompID][0], q.heard[p.SenderCompID][1:]
	return line
}

func (q *quickfixj) logon(p live.Port, from ...any) {
	q.Helper()
	q.tell(append([]any{"logon", p.SenderCompID, p.TargetCompID, p.Addr}, from...)...)
	if line := q.next(p); line != "ready" {
		q.Fatalf("got %s before the Logon", line)
	}
}

func (q *quickfixj) hear(p live.Port, fields string) *fixsession.Message {
	q.Helper()
	m := fixsession.Parse([]byte(strings.ReplaceAll(q.next(p), "|", "\x01")))
	fixtest.Check(q, m, fields)
	return m
}

func TestQuickFIXJTradesAndGetsDropCopies(t *testing.T) {
	classPath := testenv.QuickFIXJ(t)
	r := rigAt(t, "")
	q := r.startQuickFIXJ(classPath)
	venue, meoPorts := r.serve("--background none --date 2026-03-16")
	firm := meoPorts[slices.IndexFunc(meoPorts, func(p client.Port) bool { return p.Role == "eem" })].Firm
	foi, fxd := r.port("fix", firm, 0), r.port("fxd", firm, 0)
	q.logon(foi)
	q.logon(fxd)

	maker := r.join(meoPorts, "market_maker")
	s := maker.series[0]
	option := fmt.Sprintf("55=%s|167=OPT|200=%s|205=%s|201=%d|202=%d.%04d|54=1", meo.Trim(s.Security[:]), s.Expiration[:6], s.Expiration[6:],
		strings.IndexByte("PC", s.CallPut), s.Strike/(100*meo.Cent), s.Strike%(100*meo.Cent))
	send := func(fields string) {
		q.tell("send", foi.SenderCompID, fmt.Sprintf("50=%s|57=%s|60=%s|%s", foi.MPIDs[0], foi.TargetSubID, fixtest.Now(), fields))
	}
	terms := option + "|40=2|77=O|204=0|439=161|"
	var reports []*fixsession.Message
	report := func(fields string) *fixsession.Message {
		t.Helper()
		reports = append(reports, q.hear(foi, fields))
		return reports[len(reports)-1]
	}

	maker.enter(" ", maker.order(0, meo.Sell, meo.Day, 4))
	send("35=D|11=first|115=END|1=ACCT|18=o|76=DNR|38=10|44=1.00|59=0|" + terms)
	report("35=8|11=first|150=0|151=10|128=END|50=TEST|57=" + foi.MPIDs[0])
	fill := report("35=8|11=first|150=1|32=4|14=4|151=6")
	q.hear(fxd, "35=8|11=first|32=4|17="+fill.Get(17)+"|1003="+fill.Get(1003)+"|9730="+fill.Get(9730))

	send("35=G|11=second|41=first|38=12|44=0.95|59=1|" + terms)
	report("35=8|11=second|41=first|150=5|151=8|37=" + fill.Get(37))
	q.tell("send", foi.SenderCompID, fmt.Sprintf("35=H|50=%s|57=TEST|11=second|54=1|55=%s", foi.MPIDs[0], meo.Trim(s.Security[:])))
	report("35=8|11=second|20=3|14=4|151=8")
	send("35=F|11=third|41=second|" + option)
	report("35=8|11=third|41=second|150=6")
	report("35=8|11=third|41=second|150=4|151=0")

	// Refusals must pass validation too, whatever they repeat of the request.
	send("35=F|11=late|41=second|" + option)
	report("35=9|11=late|434=1")
	send("35=D|11=first|38=1|44=1.00|59=0|" + terms)
	report("35=8|11=first|150=8|103=6")
	send("35=D|11=odd|38=1|44=1.00|59=6|18=z|" + terms)
	report("35=8|11=odd|150=8")
	send("35=Q|17=" + fill.Get(17))
	report("35=j|372=Q|380=3")

	send("35=D|11=rests|38=1|44=0.50|59=0|" + terms)
	report("35=8|11=rests|150=0")
	send("35=F|11=all|9100=31")
	report("35=8|150=4")

	r.run("nacre ops rpm add DESK BURST --protocol fix --orders 100 --period 1s --mpid " + foi.MPIDs[0])
	report("35=CB|9000=DESK|9001=BURST|9003=A|9006=100|57=")

	r.run("nacre ops adjust " + fill.Get(1003) + " --qty 3")
	q.hear(fxd, "35=UCC|20=2|32=3|1003="+fill.Get(1003))
	r.run("nacre ops bust " + fill.Get(1003))
	q.hear(fxd, "35=UCC|20=1|1003="+fill.Get(1003))

	q.tell("logout", fxd.SenderCompID)
	q.tell("logout", foi.SenderCompID)
	q.logon(foi, 2)
	for _, m := range reports {
		q.hear(foi, "43=Y|34="+m.Get(34)+"|17="+m.Get(17)+"|122="+m.Get(52))
	}
	q.tell("logout", foi.SenderCompID)
	r.stop(venue)
}
