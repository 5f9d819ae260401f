package live

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

const accepted = event.RejectReason(0)

func opened(t *testing.T) *rig {
	r := newRig(t, "2026-03-16 10:00:00")
	r.start()
	return r
}

func (r *rig) sinceOpening(engine int) string {
	_, after, _ := strings.Cut(r.statuses(engine, false), "10:00:00 open, ")
	return after
}

func describeFill(e *event.Executed) string {
	return fmt.Sprint(e.Action, " ", e.Side, " ", e.Qty, " at ", e.Price)
}

func TestAHaltEndsAfterItsNotice(t *testing.T) {
	r := opened(t)
	r.opFails(Op{Action: "resume", Underlying: "ACME"}, "its state is open")
	r.op(Op{Action: "halt", Underlying: "acme"})
	r.opFails(Op{Action: "halt", Underlying: "ACME"}, "its state is halted")
	r.opFails(Op{Action: "luld", Underlying: "ACME", State: "limit"}, "not trading")
	r.equal(r.order("MIKE", "ACME", market.Buy, 1, 100, event.IOC), event.TIFNotTrading)
	r.op(Op{Action: "resume", Underlying: "ACME"})
	r.restart()
	r.until("10:01:00")
	r.op(Op{Action: "halt", All: true, Automatic: true})
	r.op(Op{Action: "resume", All: true})
	r.until("10:02:00")
	r.op(Op{Action: "halt", Underlying: "ACME"})
	r.op(Op{Action: "resume", Underlying: "ACME", Now: true})
	r.op(Op{Action: "luld", Underlying: "ACME", State: "straddle"})
	r.op(Op{Action: "luld", Underlying: "ACME", State: "normal"})
	r.equal(r.sinceOpening(1), "10:00:00 halted manual, 10:00:00 pre_open manual until 10:00:20, 10:00:20 open manual, "+
		"10:01:00 halted, 10:01:00 pre_open until 10:01:05, 10:01:05 open, "+
		"10:02:00 halted manual, 10:02:00 pre_open manual until 10:02:00, 10:02:00 open manual, 10:02:00 straddle_state, 10:02:00 open")
}

func TestALimitStateHoldsBackAReopening(t *testing.T) {
	r := opened(t)
	r.op(Op{Action: "halt", Underlying: "ACME", Automatic: true})
	r.op(Op{Action: "resume", Underlying: "ACME"})
	r.op(Op{Action: "luld", Underlying: "ACME", State: "limit"})
	r.until("10:01:00")
	r.equal(r.order("MIKE", "ACME", market.Buy, 1, 100, event.IOC), event.TIFNotTrading)
	r.op(Op{Action: "luld", Underlying: "ACME", State: "normal"})
	r.equal(r.sinceOpening(1), "10:00:00 halted, 10:00:00 pre_open until 10:00:05, 10:00:00 limit_state, 10:01:00 open")
}

func TestABreakerHaltsTheMarket(t *testing.T) {
	r := opened(t)
	r.op(Op{Action: "halt", Underlying: "ACME"})
	r.op(Op{Action: "breaker", Level: 1})
	r.restart()
	r.until("11:00:00")
	r.op(Op{Action: "breaker", Level: 3})
	r.until("16:01:00")
	r.equal(r.sinceOpening(1), "10:00:00 halted manual, 16:00:00 closed")
	r.equal(r.sinceOpening(2), "10:00:00 halted until 10:15:00, 10:14:55 pre_open until 10:15:00, 10:15:00 open, 11:00:00 halted, 16:00:00 closed")
	r.opFails(Op{Action: "resume", All: true}, "no class to resume")
}

func (r *rig) reset(mpid, underlying string) event.RejectReason {
	return r.as(mpid, underlying, func(m market.MemberID, c *class) event.Command { return &event.Reset{Member: m, Class: c.Class} })
}

func TestPurgeAndKillSwitch(t *testing.T) {
	r := opened(t)
	for _, underlying := range []string{"ACME", "BOLT"} {
		r.order("KILO", underlying, market.Buy, 1, 100, event.Day)
		r.order("KIL2", underlying, market.Buy, 2, 100, event.Day)
		r.order("LIMA", underlying, market.Buy, 3, 100, event.Day)
	}
	r.op(Op{Action: "purge", MPID: "LIMA", Underlying: "BOLT"})
	r.equal(r.order("LIMA", "BOLT", market.Buy, 1, 100, event.Day), event.OperatorBlock)
	r.op(Op{Action: "kill", State: "on", Firm: "kilo"})
	cancels := func(e *event.Canceled) string { return fmt.Sprint(e.Qty, " ", e.Reason) }
	r.equal(journaled(r, r.venue.Date(), 1, cancels), []string{"1 kill_switch", "2 kill_switch"})
	r.equal(journaled(r, r.venue.Date(), 2, cancels), []string{"3 operator", "1 kill_switch", "2 kill_switch"})

	r.restart()
	r.op(Op{Action: "kill", State: "off", MPID: "KILO"})
	r.opFails(Op{Action: "kill", State: "off", MPID: "KILO"}, "does not hold KILO")
	r.equal(r.op(Op{Action: "status", State: "holds"}).Rows, [][]string{{"1", "KIL2", "kill_switch", "", "all"}, {"2", "KIL2", "kill_switch", "", "all"}})
	r.equal(r.reset("KILO", "BOLT"), accepted)
	r.equal(r.order("KILO", "BOLT", market.Buy, 1, 100, event.Day), accepted)
	r.equal(r.order("KIL2", "BOLT", market.Buy, 1, 100, event.Day), event.KillSwitchBlock)
}

func TestARM2AndRPMAreReset(t *testing.T) {
	r := opened(t)
	tripARM := func(mpid, underlying string) {
		r.setARM(mpid, underlying, true, 100)
		r.reset(mpid, underlying)
		r.order(mpid, underlying, market.Sell, 1, 100, event.Day)
		r.order("MIKE", underlying, market.Buy, 1, 100, event.IOC)
	}
	r.setARM2("KILO", "ACME", 3)
	for range 3 {
		tripARM("KILO", "ACME")
	}
	r.equal(r.reset("KILO", "ACME"), event.ARM2ClassBlock)
	r.op(Op{Action: "reset", State: "arm2", MPID: "KILO", Underlying: "ACME"})
	r.equal(r.reset("KILO", "ACME"), accepted)

	// The built-in CHARLIE may trip ARM in three classes.
	for _, underlying := range []string{"ACME", "BOLT", "CRUX"} {
		tripARM("CHLY", underlying)
	}
	r.equal(r.reset("CHLY", "WIDE"), event.ARM2FirmBlock)
	r.op(Op{Action: "reset", State: "arm2", Firm: "CHARLIE"})
	r.equal(r.reset("CHLY", "WIDE"), accepted)

	// FOXT and FOXP are one group, and naming either resets both.
	for i := 0; r.order("FOXT", "ACME", market.Buy, 1, 5, event.IOC) == accepted && i < 5000; i++ {
	}
	r.equal(r.order("FOXP", "BOLT", market.Buy, 1, 5, event.IOC), event.RPMBlock)
	r.until("10:01:00")
	r.op(Op{Action: "reset", State: "rpm", MPID: "FOXT"})
	r.equal(r.order("FOXP", "BOLT", market.Buy, 1, 5, event.IOC), accepted)
	r.equal(len(r.op(Op{Action: "status", State: "holds"}).Rows), 0)
}

func TestSeriesAreListedQuotedAndDeactivated(t *testing.T) {
	r := opened(t)
	const symbol = "BOLT270115P00012500"
	r.op(Op{Action: "list", Series: "BOLT  270115P00012500"})
	r.opFails(Op{Action: "list", Series: symbol}, "listed already")
	r.restart()
	rows := r.op(Op{Action: "status", State: "series", Underlying: "BOLT"}).Rows
	id := rows[len(rows)-1][0]
	r.equal(rows[len(rows)-1][1:], []string{symbol, "BOLT", "2", "active"})

	r.op(Op{Action: "away", Series: id, Quote: market.Quote{Bid: 90 * market.Cent, BidQty: 3}})
	r.equal(journaled(r, r.venue.Date(), 2, func(e *event.BBO) string { return fmt.Sprint(e.Instrument, " ", e.National) }), []string{id + " {0.90 3 0.00 0}"})
	r.order("MIKE", "BOLT", market.Buy, 4, 50, event.Day)
	r.op(Op{Action: "series", Series: symbol, State: "inactive"})
	r.equal(r.order("MIKE", "BOLT", market.Buy, 1, 50, event.Day), event.InactiveSeries)
	r.op(Op{Action: "series", Series: symbol, State: "active"})
	r.equal(r.order("MIKE", "BOLT", market.Buy, 1, 50, event.Day), accepted)
	r.op(Op{Action: "series", Series: symbol, State: "restricted"})
	r.equal(r.order("MIKE", "BOLT", market.Buy, 1, 50, event.Day), event.ClosingOnly)

	r.op(Op{Action: "relief", All: true, Multiplier: 1_500_000})
	r.op(Op{Action: "relief", Underlying: "WIDE", Multiplier: 2 * million})
	r.equal(journaled(r, r.venue.Date(), 2, func(e *event.Setting) string {
		return map[bool]string{true: fmt.Sprint(e.Class, " ", e.Limit)}[e.Kind == event.KindRelief]
	}), []string{"0 1500000", "2 2000000"})
}

func TestATradeIsAdjustedAndBusted(t *testing.T) {
	r := opened(t)
	r.order("MIKE", "BOLT", market.Sell, 10, 100, event.Day)
	r.order("NOVA", "BOLT", market.Buy, 10, 100, event.IOC)
	const trade = 102 // engine 2's first
	r.opFails(Op{Action: "adjust", Trade: trade}, "give another --price or --qty")
	r.opFails(Op{Action: "adjust", Trade: trade, Qty: 11}, "cannot add")
	r.op(Op{Action: "adjust", Trade: trade, Price: 95 * market.Cent})
	r.restart()
	r.op(Op{Action: "adjust", Trade: trade, Qty: 6})
	r.op(Op{Action: "bust", Trade: trade})
	r.opFails(Op{Action: "bust", Trade: trade}, "busted already")
	r.opFails(Op{Action: "adjust", Trade: trade, Qty: 1}, "busted already")
	r.equal(journaled(r, r.venue.Date(), 2, describeFill)[2:], []string{
		"correction sell 10 at 0.95", "correction buy 10 at 0.95", "correction sell 6 at 0.95", "correction buy 6 at 0.95",
		"bust sell 6 at 0.95", "bust buy 6 at 0.95",
	})
	amends := journaled(r, r.venue.Date(), 2, func(e *event.Executed) string { return fmt.Sprint(e.Amends) })
	r.equal(amends[4:], []string{amends[2], amends[3], amends[2], amends[3]})
}

func TestATradeHasNoMoreCorrectionsThanAByteCanNumber(t *testing.T) {
	r := opened(t)
	r.order("MIKE", "BOLT", market.Sell, 300, 100, event.Day)
	r.order("NOVA", "BOLT", market.Buy, 300, 100, event.IOC)
	const trade = 102
	for n := range market.Qty(255) {
		r.op(Op{Action: "adjust", Trade: trade, Qty: 299 - n})
	}
	r.opFails(Op{Action: "adjust", Trade: trade, Qty: 1}, "adjusted 255 times")
	r.op(Op{Action: "bust", Trade: trade})
}

func TestBadActionsAreExplainedAndJournalNothing(t *testing.T) {
	r := opened(t)
	size := func() int64 {
		info, err := os.Stat(r.venue.journalPath(r.venue.Date(), 1))
		r.check(err)
		return info.Size()
	}
	before := size()
	for want, op := range map[string]Op{
		"no action":                    {Action: "launch"},
		"or give --all":                {Action: "halt"},
		"lists ACME, BOLT, CRUX, WIDE": {Action: "halt", Underlying: "NONE"},
		"limit, straddle or normal":    {Action: "luld", Underlying: "ACME", State: "up"},
		"level 1, 2 or 3":              {Action: "breaker", Level: 4},
		"by 1 to 100,":                 {Action: "relief", All: true},
		"either --mpid or --firm":      {Action: "purge"},
		"no MPID":                      {Action: "purge", MPID: "ZZZZ"},
		"no firm":                      {Action: "kill", State: "on", Firm: "ZZZZ"},
		"arm2 or rpm":                  {Action: "reset", State: "arm", MPID: "KILO"},
		"not an OSI symbol":            {Action: "list", Series: "ACME"},
		"expired on 2026-01-16":        {Action: "list", Series: "ACME260116C00100000"},
		"not a date":                   {Action: "list", Series: "ACME271345C00100000"},
		"no series":                    {Action: "series", Series: "99999", State: "inactive"},
		"moves by 0.05":                {Action: "away", Series: "1", Quote: market.Quote{Ask: 301 * market.Cent, AskQty: 1}},
		"a size is from 1":             {Action: "away", Series: "1", Quote: market.Quote{Ask: market.Dollar, AskQty: -1}},
		"no trade 101":                 {Action: "bust", Trade: 101},
		"no trade 177":                 {Action: "bust", Trade: 177},
		"feeds, holds or rpm":          {Action: "status", State: "weather"},
	} {
		r.opFails(op, want)
	}
	r.equal(size(), before)
}

func TestOnlyTheTokensHolderOperates(t *testing.T) {
	r := opened(t)
	path := filepath.Join(r.Dir, controlFile)
	info, err := os.Stat(path)
	r.check(err)
	if runtime.GOOS != "windows" {
		r.equal(info.Mode(), "-rw-------")
	}
	text, err := os.ReadFile(path)
	r.check(err)
	var c control
	r.check(json.Unmarshal(text, &c))
	for _, token := range []string{"", c.Token[1:], strings.ToLower(c.Token)} {
		wrong, _ := json.Marshal(control{c.Addr, token})
		r.check(os.WriteFile(path, wrong, 0o600))
		r.opFails(Op{Action: "halt", All: true}, "refuses this token")
	}
	r.check(os.WriteFile(path, []byte("{"), 0o600))
	r.opFails(Op{Action: "status"}, "is damaged")
	r.check(os.WriteFile(path, text, 0o600))
	r.equal(r.op(Op{Action: "status"}).Rows[0], []string{"ACME", "1", "open", "42", "closes at 16:00:00"})
	r.stop()
	r.opFails(Op{Action: "status"}, "no venue is running")
}
