package ctd

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"reflect"
	"testing"
)

// row is a line of a layout table, with a value: a string for an alphanumeric, otherwise a number.
type row struct {
	offset, size int
	value        any
}

// Every value differs from its neighbors, so that a swap or a shift shows. What no row covers is reserved.
var layouts = []struct {
	size    int
	message Message
	rows    []row
}{
	{22, &SystemState{Time: 59_400_000_000_001, Version: Version, Session: 0x01020304, Status: EndOfMessages},
		[]row{{0, 1, "S"}, {1, 8, 59_400_000_000_001}, {9, 8, "CTD1.0"}, {17, 4, 0x01020304}, {21, 1, "C"}}},
	{161, &Risk{
		Time: 34_200_000_000_007, GroupID: "DESK1", MetricID: "M2", RouteID: "01234567890123456789012345678901",
		Metric: 'C', Protection: 'M', Event: 'T', EventID: 70_001, PeriodMillis: 70_002, Max: 70_003, Current: 70_004, Peak: 70_005, Percent: 255,
	}, []row{
		{0, 1, "R"}, {1, 8, 34_200_000_000_007}, {9, 32, "DESK1"}, {41, 32, "M2"}, {73, 32, "01234567890123456789012345678901"},
		{105, 1, "C"}, {106, 1, "M"}, {107, 1, "T"}, {108, 4, 70_001}, {112, 4, 70_002}, {116, 4, 70_003}, {120, 4, 70_004}, {124, 4, 70_005}, {128, 1, 255},
	}},
	{319, &Trade{
		ProcessingTime: 36_000_000_000_001, TradeTime: 35_000_000_000_002, AsOf: 20260313, Action: ActionCorrect, TradeType: 'A',
		TradeID: 0x11121314, ExecutionID: 0x2122232425262728, Correction: 3, TransactionID: 0x31323334,
		ReferenceTime: 34_500_000_000_003, ReferenceTradeID: 0x41424344, ReferenceCorrection: 2, CorrectionType: PriceOrSize,
		ProductID: 0x51525354, Underlying: "BRK.B", UnderlyingType: 'E', Security: "BRKB1", Expiration: 20260417, Strike: 4_825_000, CallPut: 'P',
		Side: 'S', Price: 123_400, Size: 999_999, Condition: 'I',
		FeeType: 'M', PostingIncrement: 'N', Exchange: 'X', RoutedQty: 70_000, MarketState: 'T', FreeTradingCondition: '2',
		ExecutingMPID: "EXEC", OrderDate: 20260312, FIXOrderID: "order-1", ClientOrderID: 0x61626364, ClientMessageID: 0x71727374, BulkIndex: 24,
		OpenClose: 'O', LiquidityType: 'F', Liquidity: 'M', TIF: '1',
		Clearing: Party{"CLR", 'E', 'C', 80_001, 80_002}, MultiAccount: "SUB", Account: "ACCOUNT123", SupplementaryID: "note",
		Contra: Party{"CNTR", 'M', 'P', 90_001, 90_002}, ContraTIF: '3',
	}, []row{
		{0, 1, "T"}, {1, 8, 36_000_000_000_001}, {9, 8, 35_000_000_000_002}, {17, 4, 20260313}, {21, 1, "C"}, {22, 1, "A"},
		{23, 4, 0x11121314}, {27, 8, 0x2122232425262728}, {35, 1, 3}, {36, 4, 0x31323334},
		{40, 8, 34_500_000_000_003}, {48, 4, 0x41424344}, {52, 1, 2}, {53, 1, "2"},
		{74, 4, 0x51525354}, {78, 11, "BRK.B"}, {89, 1, "E"}, {90, 6, "BRKB1"}, {96, 4, 20260417}, {100, 4, 4_825_000}, {104, 1, "P"},
		{113, 1, "S"}, {114, 4, 123_400}, {118, 4, 999_999}, {122, 1, "I"},
		{131, 1, "M"}, {132, 1, "N"}, {133, 1, "X"}, {134, 4, 70_000}, {138, 1, "T"}, {139, 1, "2"},
		{160, 4, "EXEC"}, {164, 4, 20260312}, {168, 30, "order-1"}, {198, 4, 0x61626364}, {202, 4, 0x71727374}, {206, 1, 24},
		{207, 1, "O"}, {208, 1, "F"}, {209, 1, "M"}, {210, 1, "1"},
		{231, 4, "CLR"}, {235, 1, "E"}, {236, 1, "C"}, {237, 4, 80_001}, {241, 4, 80_002}, {245, 5, "SUB"}, {250, 10, "ACCOUNT123"}, {260, 13, "note"},
		{289, 4, "CNTR"}, {293, 1, "M"}, {294, 1, "P"}, {295, 4, 90_001}, {299, 4, 90_002}, {303, 1, "3"},
	}},
}

func TestLayouts(t *testing.T) {
	for _, l := range layouts {
		want := make([]byte, l.size)
		for _, r := range l.rows {
			if text, ok := r.value.(string); ok {
				copy(want[r.offset:], fmt.Sprintf("%-*s", r.size, text))
			} else {
				copy(want[r.offset:], binary.LittleEndian.AppendUint64(nil, uint64(r.value.(int)))[:r.size])
			}
		}
		used := bytes.Repeat([]byte{0xff}, 400)
		if got := l.message.Append(used[:2]); !bytes.Equal(got[2:], want) || got[1] != 0xff {
			t.Errorf("%T:\n got %q\nwant %q", l.message, got[2:], want)
		}
		for _, p := range [][]byte{want, append(want, "newer"...)} {
			if got, err := Decode(p); err != nil || !reflect.DeepEqual(got, l.message) {
				t.Errorf("%d bytes decode as %+v, %v", len(p), got, err)
			}
		}
		if _, err := Decode(want[:l.size-1]); !errors.Is(err, ErrMalformed) {
			t.Errorf("a short %T: %v", l.message, err)
		}
	}
}

func TestDecodeRefusesOtherTypes(t *testing.T) {
	if _, err := Decode([]byte("Z")); !errors.Is(err, ErrUnknownType) {
		t.Error(err)
	}
	if err := new(SystemState).Decode(new(Risk).Append(nil)); !errors.Is(err, ErrMalformed) {
		t.Error(err)
	}
}

func FuzzDecode(f *testing.F) {
	f.Add([]byte{})
	for _, l := range layouts {
		f.Add(l.message.Append(nil))
	}
	f.Fuzz(func(t *testing.T, p []byte) {
		m, err := Decode(p)
		if err != nil {
			return
		}
		once := m.Append(nil)
		if m, err = Decode(once); err != nil || !bytes.Equal(m.Append(nil), once) {
			t.Errorf("%q does not survive a round trip: %v", once, err)
		}
	})
}
