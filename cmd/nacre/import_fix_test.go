//go:build unix

package main

import (
	"bytes"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
)

func TestALiveFIXDropLosesAndDoublesNothingWhenKilled(t *testing.T) {
	const password = "correct-horse"
	r := rigAt(t, "")
	venue, ports := r.serve("--data exchange --background none --date 2026-03-16 --sync os")
	series := r.join(ports, "market_maker").series[0]
	firm, drop := r.fixFirm("fix", "MIKE"), r.port("fxd", "MIKE", 0)
	r.check(os.WriteFile(filepath.Join(r.dir, "secret"), []byte(password+"\n"), 0o600))
	record := func() *process {
		p := r.start(fmt.Sprintf("NACRE_FIX_PASSWORD_FILE=secret nacre import --data copy fix://%s@%s/%s", drop.SenderCompID, drop.Addr, drop.TargetCompID))
		r.await(p, "logged on", 1)
		return p
	}
	// Each pair of orders trades, so each order has one fill.
	orders := 0
	trade := func() {
		for range 100 {
			firm.order(firm.header(firm.port.MPIDs[orders%2]) + fixOrder(orders, series, 1+orders%2, "40=2|44=1.00|38=3|59=0"))
			orders++
		}
		firm.hear(func() bool { return len(firm.tape) == orders })
	}
	position := func() string {
		text, _ := os.ReadFile(filepath.Join(r.dir, "copy", "import", "fix", drop.SenderCompID+"@"+drop.TargetCompID+".json"))
		_, recorded, _ := strings.Cut(string(text), "recorded")
		return recorded
	}
	kill := func(p *process) {
		r.check(p.Process.Kill())
		_ = p.wait()
	}

	// Killed once with a commit behind it and more in hand, and once while it catches up.
	recorder := record()
	before := position()
	trade()
	r.eventually("a commit", func() bool { return position() != before })
	trade()
	kill(recorder)
	trade()
	kill(record())

	// Another import adds to the same day meanwhile.
	recorder = record()
	r.check(os.WriteFile(filepath.Join(r.dir, "other.log"),
		[]byte("8=FIX.4.4|9=0|35=8|49=B|56=F|52=20260316-14:00:00|17=x|150=F|55=A|54=1|32=1|31=1|10=000|\n"), 0o600))
	r.run("nacre import --data copy other.log")
	trade()
	r.run("nacre ops --data exchange bust 101")
	r.run("nacre ops --data exchange adjust --price 1.05 --qty 2 201")
	r.stop(venue)
	r.await(recorder, "the venue is stopping", 1)
	r.check(recorder.Process.Signal(syscall.SIGTERM))
	out := r.expect(recorder, true, "resuming_after", `2 +busts`, `2 +corrections`)

	const fills = ` --format csv "SELECT exec_id, trade_id, order_id, mpid, symbol, side, price, qty, liquidity FROM fills WHERE mpid <> 'F' ORDER BY ALL"`
	want, got := r.run("nacre query --data exchange"+fills), r.run("nacre query --data copy"+fills)
	if got != want || strings.Count(got, "\n") != 1+orders-2 {
		t.Errorf("of %d fills less a busted trade's, the venue has\n%s\nand the copy\n%s", orders, want, got)
	}
	r.check(filepath.WalkDir(filepath.Join(r.dir, "copy"), func(path string, _ fs.DirEntry, err error) error {
		if text, _ := os.ReadFile(path); bytes.Contains(text, []byte(password)) || strings.Contains(out, password) {
			t.Errorf("the password is in %s or the output", path)
		}
		return err
	}))
}
