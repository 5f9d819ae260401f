package gateway_test

import (
	"reflect"
	"testing"
	"time"

	"github.com/nacre-markets/nacre/engine/event"
	. "github.com/nacre-markets/nacre/engine/internal/floor/floortest"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/engine/wire/meo"
)

const ten = meo.NanoTime(10 * time.Hour)

func same(t *testing.T, got, want any) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf(" got %+v\nwant %+v", got, want)
	}
}

// The specification's example: 70 of 100 and 3 of 10 reach 100%.
func TestARMTripsAndResets(t *testing.T) {
	s := open(t, New(t))
	same(t, s.alpha.Ask(ARM("ALPA", "IBM", 100)), " ")
	s.alpha.Place(Order("ALPA", 1, 'S', 100, 100), Order("ALPA", 2, 'S', 10, 50, In(IBM60Call)))
	s.alpha.Hears("RN [ALPA] [IBM] 100% 1000ms S T; ON 1; ON 2")

	s.beta.Place(Order("BETA", 1, 'B', 70, 100, IOC), Order("BETA", 2, 'B', 3, 50, IOC, In(IBM60Call)))
	s.alpha.Hears("EN 1 x70 @1.00 'M'; EN 2 x3 @0.50 'M'; QP ALPA IBM R; XN 1 x30 R; XN 2 x7 R")
	s.beta.Hears("ON 1; EN 1 x70 @1.00 'T'; ON 2; EN 2 x3 @0.50 'T'")
	s.gamma.Hears("")

	same(t, s.alpha.Submit(Order("ALPA", 3, 'S', 1, 100), Order("ALPA", 4, 'S', 1, 100, IOC), Order("ALPA", 5, 'S', 1, 100, In(SPY400Call))), "R  ")
	same(t, s.alpha.Ask(Reset("ALPA", "IBM", 'A', 0)), " ")
	s.alpha.Place(Order("ALPA", 3, 'S', 1, 100))
}

func TestEveryFieldOfAnOrdersNotifications(t *testing.T) {
	s := open(t, New(t))
	first := Order("BETA", 7, 'B', 10, 100, instruction('P'), func(u *meo.Unit) {
		u.Origin, u.OpenClose, u.Covered, u.CMTA = '8', 'C', 'U', 123
		u.ClearingAccount, u.Account = [5]byte([]byte("SUB  ")), [10]byte([]byte("CUSTOMER 1"))
	})
	second := first
	second.Type, second.ClientOrderID, second.TargetID, second.Size = 'R', 8, 7, 9
	s.beta.Place(first, second)
	s.alpha.Place(Order("ALPA", 1, 'S', 4, 100))
	s.beta.Raw(Frame(s.beta.Bulk(Cancel("BETA", 8))))
	response := s.beta.Response().(*meo.BulkResponse)
	seq := response.Results[0].EngineSeq
	same(t, response, &meo.BulkResponse{ClientMessageID: 2, Status: ' ', Time: ten, Results: []meo.Result{{Status: ' ', EngineSeq: seq}}})

	first.MVP, second.MVP = 5, 5 // the venue's default
	mpid := meo.NewMPID("BETA")
	same(t, s.beta.Heard(), []meo.Message{
		&meo.OrderNotification{Time: ten, ClientOrderID: 7, ClientMessageID: 1, MPID: mpid, ProductID: 1, Terms: first.Terms, Account: first.Account},
		&meo.OrderNotification{Time: ten, ClientOrderID: 8, ClientMessageID: 1, BulkIndex: 1, TargetID: 7, MPID: mpid, ProductID: 1, Terms: second.Terms, Account: first.Account},
		&meo.Execution{
			Time: ten, MPID: mpid, ProductID: 1, LiquidityType: 'O', ClientMessageID: 1, ClientOrderID: 8, BulkIndex: 1,
			TradeID: 101, ExecutionID: 101, TradeStatus: 'E', Price: 10000, Side: 'B', Size: 4, Liquidity: 'M',
		},
		&meo.CancelNotification{
			Time: ten, MPID: mpid, ProductID: 1, LiquidityType: 'O', ClientMessageID: 1, ClientOrderID: 8, BulkIndex: 1,
			Side: 'B', Size: 5, EngineSeq: seq, Reason: 'J',
		},
	})
}

func TestADay(t *testing.T) {
	v := New(t).Start(t)
	v.List()
	s := &scene{v, v.Login("ALPHA", 1), v.Login("BETA", 0), nil}
	morning := s.alpha.Heard()
	same(t, Describe(morning), "RN [] [] 105% 1000ms S E; SN S; SU 1 A N; SU 2 A N; SU 3 A N; SU 4 A N")
	same(t, morning[1], &meo.SystemState{Time: ten, Version: [8]byte([]byte("MEO2.2  ")), Session: 1, Status: 'S'})
	same(t, morning[5], &meo.SeriesUpdate{
		Time: ten, ProductID: 4, Underlying: meo.NewSymbol("SPY"), Security: [6]byte([]byte("SPY   ")),
		Expiration: [8]byte([]byte("20260320")), Strike: 400_0000, CallPut: 'C',
		OpeningTime: [8]byte([]byte("09:30:00")), ClosingTime: [8]byte([]byte("16:15:00")),
		Restricted: 'N', LongTerm: 'N', Active: 'A', PostingIncrement: 'N', AcceptanceIncrement: 'N', OpeningMarket: 'E',
	})

	s.system(event.OrdersOpen)
	s.system(event.AssignmentsOpen)
	s.system(event.AssignmentsClosed)
	s.state(event.PreOpen)
	s.away(99, 102) // with the maker's offer the NBBO is 0.99 by 1.00, whose midpoint rounds up
	s.Apply(&event.SetRelief{Multiplier: 1_500_000}, &event.SetStatus{Class: IBM, State: event.PreOpen, Expected: Now.Add(time.Minute)})
	s.alpha.Place(Order("ALPA", 1, 'S', 10, 100), Order("ALPA", 1, 'B', 3, 90, Auto))
	s.beta.Place(Order("BETA", 1, 'B', 4, 101))
	s.state(event.Open)
	s.alpha.Hears("SN P; SN M; SN E; QN [] 15000; UN IBM O A 10:01:00; ON 1; ON 1; EN 1 x4 @1.00 ' '")

	s.Apply(
		&event.SetStatus{Class: IBM, State: event.Halted, Manual: true},
		&event.SetStatus{Class: IBM, State: event.PreOpen, Expected: Now.Add(time.Hour)},
		&event.SetStatus{Class: IBM, State: event.Open},
		&event.SetStatus{Class: IBM, State: event.LimitState},
		&event.SetStatus{Class: IBM, State: event.Open},
		&event.SetSeries{Instrument: IBM60Call, State: event.Restricted},
		&event.SetSeries{Instrument: IBM50Put, State: event.Inactive},
		&event.Amend{Action: event.Bust, Fill: event.Executed{Member: ALPA, Instrument: IBM50Call, Order: 101, Qty: 4, Action: event.Trade}},
	)
	s.state(event.Closed)
	s.alpha.Hears("UN IBM H M 00:00:00; UN IBM R A 11:00:00; SU 2 A Y; SU 3 I N")
	s.system(event.OrdersClosed)
	s.system(event.SystemEnd)
	s.alpha.Hears("SN L; DD 1 x3; DD 1 x6; SN C")

	_ = s.beta.Close()
	Must(t, v.Close(true))
	s.alpha.Expect('E')
	s.alpha.Ended()
}

func TestARM2InOneUnderlying(t *testing.T) {
	s := open(t, New(t))
	s.tripARM2()
	s.Apply(&event.Release{Member: ALPA, Class: IBM, Kind: event.KindARM2Class})
	same(t, s.alpha.Ask(Reset("ALPA", "IBM", 'A', 0)), " ")
	s.alpha.Hears("A2 ALPA IBM S 3 60000ms; UP ALPA IBM T 3 60000ms; UP ALPA IBM R 3 60000ms", "A2", "UP")
}

func TestARM2ForAFirmReachesEveryEngineOnce(t *testing.T) {
	setup := New(t)
	setup.Engines = 2
	setup.Ports[0].MPIDs = []string{"ALPA", "ALPB"}
	setup.Rules.Firms = []market.FirmLimits{{Firm: "ALPHA", ARM2: market.Rate{Count: 2, Period: time.Minute}}}
	s := open(t, setup)
	far := s.Login("ALPHA/2", 0)
	far.Place(Order("ALPB", 1, 'B', 5, 90))
	s.tripARM("IBM", IBM50Call)
	s.tripARM("SPY", SPY400Call)
	s.Apply(&event.Release{Member: ALPA, Kind: event.KindARM2Firm}, &event.Release{Member: ALPB, Kind: event.KindARM2Firm})
	far.Hears("ON 1; FP T 2 60000ms; QP ALPA IBM F; QP ALPA SPY F; QP ALPB IBM F; XN 1 x5 F; QP ALPB SPY F; FP R 2 60000ms")
}

func TestTriggersNameTheirCause(t *testing.T) {
	s := open(t, guarded(t))
	s.alpha.Ask(MassCancel("ALPA", "IBM", 'S', 1))
	s.alpha.Ask(MassCancel("ALPA", "IBM", 'S', 2))
	s.alpha.Place(Order("ALPB", 1, 'B', 1, 90), Order("ALPB", 2, 'S', 1, 100))
	s.beta.Place(Order("BETA", 1, 'B', 1, 100))
	s.rpm(ALPC, market.RPMCancel, event.ContractsTraded)
	s.rpm(ALPD, market.RPMNotify, event.OrdersEntered)
	s.alpha.Hears("SL ALPA IBM 1 of 1; SL ALPA IBM 10 of 11; QX ALPB 1 S by 1.1; QP ALPC IBM T; QP ALPC SPY T", "SL", "QX", "QP")
}
