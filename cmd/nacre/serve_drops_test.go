//go:build unix

package main

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"
	"syscall"
	"testing"

	"github.com/nacre-markets/nacre/engine/wire/meo"
	"github.com/nacre-markets/nacre/internal/testenv"
)

// Of the sample firms, MIKE and NOVA are EEMs and OSLO clears for everyone.

func TestEveryInterfaceAgreesOnTheExecutions(t *testing.T) {
	r := rigAt(t, "")
	venue, ports := r.serve("--data exchange --date 2026-03-16 --at 09:30 --speed 100")
	// The simulator leaves alone a series that it did not list, so there the clients meet each other.
	r.run("nacre ops --data exchange list ACME260619C00177700")
	mike, nova := r.join(ports, "eem"), r.fixFirm("fix", "NOVA")
	allFXD, ownFXD := r.fixFirm("fxd", "OSLO"), r.fixFirm("fxd", "NOVA")
	allCTD, ownCTD := []*clearer{r.clearer("OSLO", 1), r.clearer("OSLO", 2)}, r.clearer("MIKE", 1)

	quiet := len(mike.series) - 1
	mike.enter(" ", mike.order(quiet, meo.Sell, meo.Day, 100))
	for i, terms := range []string{"38=10|59=0", "38=20|59=1|439=792", "38=30|59=3"} {
		nova.order(nova.header("NOVA") + fixOrder(i, mike.series[quiet], 1, "40=2|44=1.00|"+terms))
	}
	onMEO := tape{}
	note := func(e *meo.Execution) uint32 {
		onMEO[fmt.Sprint(e.ExecutionID)] = said(e.TradeID, "trade", e.MPID.String(), sideWords[string(e.Side)], wirePrice(e.Price), e.Size)
		return e.TradeID
	}
	busted, corrected, both := note(hear[*meo.Execution](mike)), note(hear[*meo.Execution](mike)), note(hear[*meo.Execution](mike))
	// These meet the simulated members and the other exchanges, if the market allows.
	for i, s := range mike.series[:20] {
		nova.order(nova.header("NOVA") + fixOrder(fmt.Sprint("market", i), s, 1, "40=1|38=3|59=0"))
	}
	allFXD.hear(func() bool { return len(allFXD.tape) >= 150 })
	i := slices.IndexFunc(slices.Sorted(maps.Values(allFXD.tape)), func(words string) bool { return strings.Contains(words, "ECHO") })
	simulated := strings.Fields(slices.Sorted(maps.Values(allFXD.tape))[i])[0]
	for _, action := range []string{
		fmt.Sprint("bust ", busted), fmt.Sprint("adjust --price 1.05 --qty 15 ", corrected),
		fmt.Sprint("adjust --price 0.95 ", both), fmt.Sprint("bust ", both), "bust " + simulated,
	} {
		r.run("nacre ops --data exchange " + action)
	}
	r.run("nacre ops --data exchange status ports --format csv", nova.port.Addr+",yes", ownFXD.port.Addr+",yes", ownCTD.port.Addr+",yes", r.port("ctd", "MIKE", 2).Addr+",no")

	// A stopping venue sends each client the rest.
	r.check(venue.Process.Signal(syscall.SIGTERM))
	var clients sync.WaitGroup
	for _, f := range []*fixFirm{nova, allFXD, ownFXD} {
		clients.Go(func() { f.hear(nil); f.Close() })
	}
	for _, c := range append(allCTD, ownCTD) {
		clients.Go(c.hear)
	}
	for message, err := mike.Receive(mike.ctx); err == nil; message, err = mike.Receive(mike.ctx) {
		if e, ok := message.(*meo.Execution); ok {
			note(e)
		}
	}
	clients.Wait()
	if out := r.expect(venue, true, "stopped"); strings.Contains(out, "level=ERROR") || strings.Contains(out, "level=WARN") {
		t.Error(out)
	}

	compare := func(r *rig, lake []recorded) {
		r.agree("MEO", onMEO, lake, func(e recorded) bool { return e.mpid == "MIKE" && e.action == "trade" })
		r.agree("FOI", nova.tape, lake, func(e recorded) bool { return e.mpid == "NOVA" && e.action == "trade" })
		r.agree("NOVA's FXD", ownFXD.tape, lake, func(e recorded) bool { return e.mpid == "NOVA" })
		r.agree("the clearing firm's FXD", allFXD.tape, lake, func(e recorded) bool { return e.entry == "fix" })
		r.agree("MIKE's CTD", ownCTD.tape, lake, func(e recorded) bool { return e.mpid == "MIKE" })
		for _, c := range allCTD {
			r.agree("the clearing firm's CTD", c.tape, lake, func(e recorded) bool { return e.engine == fmt.Sprint(c.port.Engine) })
		}
	}
	compare(r, r.executions("exchange"))
	// MIKE has three trades, two busts and two corrections.
	if want := fmt.Sprint(corrected, " correction MIKE sell 15 at 1.05"); len(ownCTD.tape) != 7 || !slices.Contains(slices.Collect(maps.Values(ownCTD.tape)), want) {
		t.Errorf("MIKE's CTD is %q", ownCTD.tape)
	}
	t.Run("through Kafka", func(t *testing.T) {
		k := rigAt(t, testenv.Kafka(t))
		k.dir = r.dir
		k.run("PUBLISH")
		k.run("INGEST")
		compare(k, k.executions("lake"))
	})
}

func TestFIXAndTheDropCopiesLoseNothingWhenKilled(t *testing.T) {
	const inFlight, eachRound = 100, 300
	r := rigAt(t, "")
	const flags = "--background none --date 2026-03-16 --sync "
	venue, ports := r.serve(flags + "always")
	series := r.join(ports, "market_maker").series[0]
	firm, copied, cleared := r.fixFirm("fix", "MIKE"), r.fixFirm("fxd", "MIKE"), r.clearer("MIKE", 1)

	// Each pair of orders trades, so in the end each order has one execution.
	orders := 0
	fields := func(id int) string {
		return firm.header(firm.port.MPIDs[id%2]) + fixOrder(id, series, 1+id%2, "40=2|44=1.00|38=1|59=0")
	}
	for round, failure := range []string{"disconnect", "always", "os", "os"} {
		firm.hear(func() bool {
			for ; orders < len(firm.answered)+inFlight; orders += 2 {
				firm.order(fields(orders))
				firm.order(fields(orders + 1))
			}
			return len(firm.answered) >= (round+1)*eachRound
		})
		if failure == "disconnect" {
			r.check(firm.Close())
		} else {
			r.check(venue.Process.Kill())
			_ = venue.wait() // it was killed
			copied.hear(nil)
			cleared.hear()
			venue, _ = r.serve(flags + failure)
			copied.logon()
			cleared.login()
		}
		// The firm loses what it had not read, and sends again all that is in doubt, and some that is not.
		firm.logon()
		for id := len(firm.answered) - 10; id < orders; id++ {
			firm.order("97=Y|" + fields(id))
		}
	}
	if !firm.hear(func() bool { return len(firm.tape) == orders }) || !copied.hear(func() bool { return len(copied.tape) == orders }) {
		t.Fatalf("disconnected with %d executions on FOI and %d on FXD, of %d\n%s", len(firm.tape), len(copied.tape), orders, venue)
	}
	r.check(venue.Process.Signal(syscall.SIGTERM))
	for _, f := range []*fixFirm{firm, copied} {
		if f.hear(nil); f.repeats == 0 || f.wanted != len(f.heard)+1 {
			t.Errorf("%s had %d repeats, and lacks message %d of %d", f.port.Protocol, f.repeats, f.wanted, len(f.heard))
		}
		f.Close()
	}
	cleared.hear()
	r.expect(venue, true, "stopped")

	lake := r.executions("nacre-data")
	for name, heard := range map[string]tape{"FOI": firm.tape, "FXD": copied.tape, "CTD": cleared.tape} {
		r.agree(name, heard, lake, func(recorded) bool { return true })
	}
	r.run(`nacre query --format csv "SELECT count(*), count(DISTINCT client_ref) FROM orders"`, fmt.Sprintf("\n%[1]d,%[1]d\n", orders))
	r.run("nacre verify")
}
