package capture

import (
	"testing"
	"time"

	"github.com/nacre-markets/nacre/engine/wire/meo"
	"github.com/nacre-markets/nacre/ingest/pcap"
)

var kilo, acme = meo.NewMPID("KILO"), meo.NewSymbol("ACME")

func ms(n int) meo.NanoTime { return meo.NanoTime(10*time.Hour + time.Duration(n)*time.Millisecond) }

func series(port uint16, class string) *pcap.Message {
	s := &meo.SeriesUpdate{Time: ms(0), ProductID: 7, Underlying: meo.NewSymbol(class), Strike: 50_0000, CallPut: meo.Call}
	meo.Pad(s.Security[:], class)
	meo.Pad(s.Expiration[:], "20260320")
	return on(port, 1, s)
}

func unit(kind byte, client, size uint32) meo.Unit {
	return meo.Unit{Type: kind, ClientOrderID: client, MPID: kilo, ProductID: 7, Terms: meo.Terms{Side: meo.Sell, Price: meo.Cent, Size: size, TIF: meo.Day}}
}

func bulk(port uint16, id uint32, units ...meo.Unit) *pcap.Message {
	return on(port, 0, &meo.Bulk{ClientMessageID: id, Units: units})
}

// answer accepts each unit with an open size, and refuses for a protection each with none.
func answer(port uint16, id uint32, at int, open ...uint32) *pcap.Message {
	r := &meo.BulkResponse{ClientMessageID: id, Status: meo.OK, Time: ms(at)}
	for _, size := range open {
		r.Results = append(r.Results, meo.Result{Status: map[bool]meo.OrderStatus{true: meo.OrderAccepted, false: meo.OrderProtected}[size > 0], OpenSize: size})
	}
	return on(port, 0, r)
}

func fill(port uint16, at int, message, client uint32, index uint8, trade, size uint32) *pcap.Message {
	return on(port, uint64(trade), &meo.Execution{
		Time: ms(at), MPID: kilo, ProductID: 7, ClientMessageID: message, ClientOrderID: client, BulkIndex: index,
		TradeID: trade, ExecutionID: uint64(trade), Price: meo.Cent, Side: meo.Sell, Size: size,
	})
}

func trip(port uint16, at int) *pcap.Message {
	return on(port, 0, &meo.ProtectionTrigger{Time: ms(at), MPID: kilo, Underlying: acme, Reason: meo.CancelARM})
}

func TestATriggerFallsBetweenTheUnitsOfTheMessageThatCausedIt(t *testing.T) {
	translates(t, pcap.MEO, []*pcap.Message{
		series(1, "ACME"),
		bulk(1, 1, unit(meo.UnitNew, 5, 10), unit(meo.UnitAutoReplace, 1, 20), unit(meo.UnitNew, 6, 30)),
		// Another port hears of it first, and the response is stamped last.
		fill(2, 1, 1, 1, 1, 900, 15), trip(2, 2), fill(1, 1, 1, 1, 1, 900, 15), trip(1, 2),
		on(1, 0, &meo.CancelNotification{Time: ms(3), MPID: kilo, ProductID: 7, ClientMessageID: 1, ClientOrderID: 5, Size: 10, Reason: meo.CancelARM}),
		answer(1, 1, 4, 10, 20, 0),
		on(1, 0, &meo.ResetRequest{MPID: kilo, Underlying: acme, Scope: meo.ScopeAll}), on(1, 0, &meo.ResetResponse{MPID: kilo, Status: meo.OK}),
	},
		"order KILO/7/1.0/5 10", "order KILO/7/1.1/1 20", "fill KILO/7/1.1/1 900 15",
		"arm trigger ACME 15", "cancel KILO/7/1.0/5 10 arm", "cancel KILO/7/1.1/1 5 arm", "reject 30 arm_block", "arm reset ACME")
}

// The sizes are those of the specification's examples of open size.
func TestReplacementsEndWhatWasOpen(t *testing.T) {
	smaller := unit(meo.UnitReplace, 6, 60)
	smaller.TargetID = 5
	translates(t, pcap.MEO, []*pcap.Message{
		series(1, "ACME"),
		bulk(1, 1, unit(meo.UnitNew, 5, 100), unit(meo.UnitAutoReplace, 1, 100)), answer(1, 1, 1, 100, 100),
		fill(1, 2, 1, 5, 0, 900, 50), fill(1, 3, 1, 1, 1, 901, 50),
		bulk(1, 2, smaller, unit(meo.UnitAutoReplace, 1, 40)), answer(1, 2, 4, 10, 40),
	},
		"order KILO/7/1.0/5 100", "order KILO/7/1.1/1 100", "fill KILO/7/1.0/5 900 50", "fill KILO/7/1.1/1 901 50",
		"replace KILO/7/2.0/6 10 ending 50", "replace KILO/7/2.1/1 40 ending 50")
}

func TestReplaysAndOverlappingCapturesChangeNothing(t *testing.T) {
	translates(t, pcap.MEO, []*pcap.Message{
		series(1, "ACME"),
		bulk(1, 1, unit(meo.UnitNew, 5, 10)), bulk(2, 1, unit(meo.UnitNew, 5, 10)), answer(1, 1, 1, 10), answer(2, 1, 1, 10),
		fill(1, 2, 1, 5, 0, 900, 4), fill(1, 60_000, 1, 5, 0, 901, 1), fill(1, 120_000, 1, 5, 0, 902, 1),
		series(3, "ACME"), fill(3, 2, 1, 5, 0, 900, 4), trip(3, 180_000),
	},
		"order KILO/7/1.0/5 10", "fill KILO/7/1.0/5 900 4", "fill KILO/7/1.0/5 901 1", "fill KILO/7/1.0/5 902 1", "arm trigger ACME 4", "cancel KILO/7/1.0/5 4 arm")
}

func TestWhatTheCaptureLacksIsNotMadeUp(t *testing.T) {
	translates(t, pcap.MEO, []*pcap.Message{
		answer(1, 1, 1, 10), bulk(1, 2, unit(meo.UnitNew, 5, 10)), bulk(1, 3, unit(meo.UnitNew, 6, 20)), answer(1, 3, 2, 20),
		on(1, 1, &meo.SystemState{Time: ms(3), Status: meo.SystemTestStart}), fill(1, 4, 3, 6, 0, 900, 1),
		on(1, 2, &meo.SystemState{Time: ms(5), Status: meo.SystemTestEnd}), bulk(1, 4, unit(meo.UnitNew, 7, 30)),
	}, "order KILO/7/3.0/6 20")
}

func TestAMessageIDUsedAgainStillGivesEachOrderItsOwn(t *testing.T) {
	translates(t, pcap.MEO, []*pcap.Message{
		series(1, "ACME"),
		bulk(1, 0, unit(meo.UnitAutoReplace, 1, 10)), answer(1, 0, 1, 10), fill(1, 2, 0, 1, 0, 900, 4),
		bulk(1, 0, unit(meo.UnitAutoReplace, 1, 20)), answer(1, 0, 3, 20), fill(1, 4, 0, 1, 0, 901, 4),
	}, "order KILO/7/0.0/1 10", "fill KILO/7/0.0/1 900 4", "replace KILO/7/0.0/1@1773669600003000000 20 ending 6", "fill KILO/7/0.0/1@1773669600003000000 901 4")
}

func TestEachEngineKeepsItsOwnDefault(t *testing.T) {
	setting := func(port uint16, percent uint32) *pcap.Message {
		return on(port, 2, &meo.ARMSetting{Time: ms(1), MPID: kilo, Underlying: meo.NewSymbol(""), Percentage: percent, Action: meo.ActionSet})
	}
	translates(t, pcap.MEO, []*pcap.Message{
		series(1, "ACME"), series(2, "BOLT"), setting(1, 100), setting(2, 200), fill(2, 2, 1, 5, 0, 900, 1), fill(1, 3, 1, 6, 0, 901, 1),
	}, "setting 100", "setting 200", "fill KILO/7/1.0/5 900 1", "setting 100", "fill KILO/7/1.0/6 901 1")
}
