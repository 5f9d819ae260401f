package meo

import (
	"errors"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"testing"
)

func TestBothSpellingsOfTheBulkType(t *testing.T) {
	want := bulkOf(cancelUnit)
	for _, letters := range []string{"lm", "Im"} {
		got, err := DecodeRequest(append([]byte(letters), want.Append(nil)[2:]...))
		if err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %+v, %v", letters, got, err)
		}
	}
}

func TestInvalidBlockCanStillBeAnswered(t *testing.T) {
	for _, c := range []struct{ count, units int }{{0, 0}, {26, 26}, {2, 1}, {1, 2}, {255, 1}} {
		p := bulkOf(slices.Repeat([]Unit{cancelUnit}, c.units)...).Append(nil)
		p[14] = byte(c.count)
		m := Bulk{Units: []Unit{replaceUnit}}
		err := m.Decode(p)
		if !errors.Is(err, ErrInvalidBlock) || m.ClientMessageID != messageID || !slices.Equal(m.Units, make([]Unit, c.count)) {
			t.Errorf("%+v: got message %d with %d units, %v", c, m.ClientMessageID, len(m.Units), err)
		}
	}
}

func TestReusedBulkKeepsNothingOfTheLast(t *testing.T) {
	unknown := Unit{Type: '?', ClientOrderID: orderID, MPID: mpid, ProductID: productID}
	m, want := bulkOf(orderUnit(UnitNew), replaceUnit, replaceUnit), bulkOf(cancelUnit, unknown)
	if err := m.Decode(want.Append(nil)); err != nil || !reflect.DeepEqual(m, want) {
		t.Errorf("got %+v, %v", m, err)
	}
}

func TestUnsetAlphanumericsAreSpaces(t *testing.T) {
	got := ARMResponse{ClientMessageID: 1, MPID: MPID{0, 'A'}, Status: OK}.Append(nil)
	if want := "AA\x01\x00\x00\x00" + "\x00A\x00\x00" + "           " + " "; string(got) != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestFieldsPrint(t *testing.T) {
	got := fmt.Sprintf("%v|%v|%v|%v|%v|%v|%v|%v", Price(2_325_000), 5*Cent, Price(10_005), NanoTime(nanoTime),
		NewMPID("AB"), NewSymbol("ABCDEFGHIJKL"), OrderBadSize, CancelReason('?'))
	if want := "232.50|0.05|1.0005|09:30:00.123456789|AB|ABCDEFGHIJK|invalid size ('Q')|unknown ('?')"; got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

// Each list is in the order of the specification's, so a letter on the wrong name shows.
func TestLetters(t *testing.T) {
	statuses := []OrderStatus{
		OrderAccepted, OrderMarketDuringLULD, OrderZeroBidTooWide, OrderProductClosed, OrderMarketTooWide, OrderTooAggressive,
		OrderMaxOpenOrders, OrderMaxOpenContracts, OrderTIFWhileNotTrading, OrderInstructionWhileNotTrading, OrderNoAutoReplaceOrder,
		OrderOutsideWindow, OrderBadClientOrderID, OrderBadProduct, OrderBadPrice, OrderBadSize, OrderProtected, OrderBadSide,
		OrderBadTarget, OrderUnknownMPID, OrderBadChange, OrderProductMismatch, OrderNotPermitted, OrderBadForMPID, OrderBadOrigin,
		OrderBadTIF, OrderClosingOnly, OrderNotTradable, OrderIncompatibleType, OrderIncompatibleTIF, OrderBadInstruction,
		OrderBadOpenClose, OrderBadCovered, OrderBadMVP, OrderBadClearingAccount, OrderKillSwitch, OrderRPM, OrderDuplicateID,
		OrderBadAccount, OrderBadUnitType, OrderBadCMTA, OrderSideProtected, OrderBadText, OrderSLAP, OrderSLAPOnImmediate,
		OrderUndefined, OrderDowngraded,
	}
	reasons := []CancelReason{
		CancelDisconnect, CancelHelpDesk, CancelMassCancel, CancelARM, CancelRPMOrders, CancelRPMContracts, CancelARM2Firm,
		CancelPriceProtection, CancelSelfTrade, CancelLULD, CancelUser, CancelReplaceBlockedByRPM, CancelPostOnly, CancelUnexecuted,
		CancelSideProtection, CancelAutoReplaceRefused, CancelSLAP, CancelReplaceBlockedBySLAP, CancelUndefined, CancelDowngraded,
	}
	for want, got := range map[string]string{
		" ABCEFGHIJKLNOPQRSTUVWXY1234567890abcefghstuvZ*": string(statuses),
		"LBUROTFACDJMPSQGHIZ*":                            string(reasons),

		" RZ*":      letters(OK, BulkInvalid, Undefined, Downgraded),
		"ABCPDMUN":  letters(ARMBadAction, ARMBadMultiplier, ARMMultipliersDisabled, ARMBadPercentage, ARMBadPeriod, ARMUnknownMPID, ARMBadUnderlying, ARMNoSuchSetting),
		"APDIMUN":   letters(ARM2BadAction, ARM2BadCount, ARM2BadPeriod, ARM2NotForEEM, ARM2UnknownMPID, ARM2BadUnderlying, ARM2NoSuchSetting),
		"AMETIP":    letters(AssignBadAction, AssignUnknownMPID, AssignNotForEEM, AssignOutsideWindow, AssignBadProduct, AssignNotForPut),
		"MEA":       letters(SelfTradeUnknownMPID, SelfTradeNotForMarketMaker, SelfTradeBadAction),
		"ABDUNMCJX": letters(MassCancelAlreadyPurged, MassCancelNoSLAPCodes, MassCancelSLAPWhileBlocked, MassCancelBadUnderlying, MassCancelAlreadyCanceled, MassCancelUnknownMPID, MassCancelOutsideWindow, MassCancelBadScope, MassCancelSLAPDisabled),
		"BDUCAMFSX": letters(ResetNoSLAPCodes, ResetSLAPWhileBlocked, ResetBadUnderlying, ResetOutsideWindow, ResetHeldByARM2Underlying, ResetUnknownMPID, ResetHeldByARM2Firm, ResetBadScope, ResetSLAPDisabled),
		"MCSE":      letters(SideResetUnknownMPID, SideResetBadProduct, SideResetBadSide, SideResetNotEnabled),
		"SCPLME12":  letters(SystemStart, SystemEnd, SystemOrdersOpen, SystemOrdersClosed, SystemAssignmentsOpen, SystemAssignmentsClosed, SystemTestStart, SystemTestEnd),
		"HROAM":     letters(TradingHalted, TradingWillResume, TradingWillOpen, Automatic, Manual),
		"012458":    letters(OriginPriorityCustomer, OriginFirm, OriginBrokerDealer, OriginMarketMaker, OriginAwayMarketMaker, OriginNonPriorityCustomer),
		"IDRSPBSN":  letters(IOC, Day, Regular, ISO, PostOnly, Buy, Sell, BothSides),
		"OCNCU":     letters(Open, Close, NotApplicable, Covered, Uncovered),
		"CPAIPND":   letters(Call, Put, Active, Inactive, PennyPenny, PennyNickel, NickelDime),
		"ADSUTE":    letters(ScopeAll, ScopeDay, ScopeSLAP, ActionUnassign, SourceFirm, SourceExchange),
		"MT ":       letters(Maker, Taker, NeitherSide),
	} {
		if got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
	if !slices.Equal(slices.Sorted(slices.Values(statuses)), slices.Sorted(maps.Keys(orderStatuses))) ||
		!slices.Equal(slices.Sorted(slices.Values(reasons)), slices.Sorted(maps.Keys(cancelReasons))) {
		t.Error("a status or a reason has no meaning to print")
	}
}

func letters(b ...byte) string { return string(b) }

func BenchmarkDecodeBulk(b *testing.B) {
	var m Bulk
	p := bulkOf(slices.Repeat([]Unit{orderUnit(UnitNew)}, MaxUnits)...).Append(nil)
	for b.Loop() {
		if err := m.Decode(p); err != nil {
			b.Fatal(err)
		}
	}
}
