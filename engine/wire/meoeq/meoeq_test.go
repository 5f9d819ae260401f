package meoeq_test

import (
	"bytes"
	"errors"
	"os"
	"reflect"
	"testing"

	"github.com/nacre-markets/nacre/engine/wire/meoeq"
	"github.com/nacre-markets/nacre/engine/wire/sesm"
	"github.com/nacre-markets/nacre/internal/testenv"
)

// Each length is the sum of the specification's column.
var sizes = map[string]int{
	"N1": 131, "M1": 111, "CO": 68, "XQ": 46, "NR": 69, "MR": 89, "CR": 81, "XR": 69,
	"SU": 61, "SN": 28, "O1": 139, "MN": 123, "XN": 73, "PU": 40, "RA": 44, "E1": 105,
}

func decode(p []byte) (meoeq.Message, error) {
	if m, err := meoeq.DecodeRequest(p); !errors.Is(err, meoeq.ErrUnknownType) {
		return m, err
	}
	return meoeq.DecodeVenue(p)
}

func TestEveryMessageKeepsItsLengthAndItsFields(t *testing.T) {
	for kind, size := range sizes {
		p := []byte(kind)
		for len(p) < size {
			p = append(p, byte(len(p)))
		}
		m, err := decode(p)
		if err != nil {
			t.Fatal(err)
		}
		again := m.Append(nil)
		if len(again) != size {
			t.Fatalf("%s has %d bytes, want %d", kind, len(again), size)
		}
		for i, b := range again {
			if b != p[i] && b != 0 { // reserved bytes come back as zeros
				t.Errorf("%s: byte %d became %d", kind, i, b)
			}
		}
		if _, err := decode(p[:size-1]); !errors.Is(err, meoeq.ErrMalformed) {
			t.Errorf("a short %s: %v", kind, err)
		}
		_, isRequest := m.(meoeq.Request)
		if _, err := decode(append(p, 0)); (err != nil) != isRequest {
			t.Errorf("a long %s: %v", kind, err)
		}
	}
}

// No capture has an execution, so its offsets are added up from the specification.
func TestExecutionOffsets(t *testing.T) {
	x := meoeq.Execution{
		SymbolID: 1, TradeID: 2, ExecutionID: 3, Correction: 4, TradeStatus: 5, Price: 6, Size: 7, Instructions: 8, Center: 9,
		SecondaryID: 10, Liquidity: [3]byte{11}, LocateAccount: [4]byte{12}, OriginalCapacity: 13, AdditionalLiquidity: 14,
	}
	p := x.Append(nil)
	for i, at := range []int{14, 38, 46, 54, 55, 56, 64, 68, 71, 72, 80, 83, 87, 88} {
		if p[at] != byte(i+1) {
			t.Errorf("offset %d holds %d, want %d", at, p[at], i+1)
		}
	}
}

func TestRealPacketsDecodeAndEncodeToTheSameBytes(t *testing.T) {
	mpid, id := meoeq.NewMPID("QSSK"), meoeq.NewClientOrderID("538470962")
	const symbol, order = 33554434, 167616974241661009
	limit := meoeq.Terms{
		ClientOrderID: id, SymbolID: symbol, Price: 186_910_000, Size: 8, Instructions: 8, TIF: 'R', Type: '1', Sliding: 'N', SelfTradeGroup: ' ',
		Routing: 2, Capacity: 'A', Account: [16]byte{'B', 'E', 'C'}, ClearingAccount: [4]byte{'B', 'E', 'C'}, LocateAccount: [4]byte{'B', 'E', 'C'}, PurgeGroup: ' ',
	}
	immediate := limit
	immediate.ClientOrderID, immediate.Price, immediate.Instructions = meoeq.NewClientOrderID("538471174"), 0, 0x6408
	immediate.TIF, immediate.Type, immediate.MinQty = 'I', '2', 2
	for name, c := range map[string]struct {
		seq  uint64
		want meoeq.Message
	}{
		"NewOrderRequest":      {0, &meoeq.NewOrder{MPID: mpid, Terms: immediate}},
		"CancelOrderRequest":   {0, &meoeq.Cancel{MPID: mpid, ClientOrderID: meoeq.NewClientOrderID("1"), OriginalID: id, SymbolID: symbol}},
		"NewOrderNotification": {26, &meoeq.OrderNotification{Time: 1724853374179217972, MPID: mpid, OrderID: order, Terms: limit, OriginalCapacity: 'A'}},
		"CancelOrReduceSizeOrderNotification": {29, &meoeq.CancelNotification{
			Time: 1724853971763207513, MPID: mpid, ClientOrderID: id, SymbolID: symbol, OrderID: order, Reason: 'U', PendingStatus: ' ', PendingReason: ' ',
		}},
		"SymbolUpdate": {2, &meoeq.SymbolUpdate{
			Time: 1724839332046608208, SymbolID: 33554433, Ticker: [11]byte([]byte("AAL        ")), Test: 'N', Lot: 100,
			OpeningTime: [8]byte([]byte("06:00:00")), ClosingTime: [8]byte([]byte("23:00:00")), PrimaryMarket: 'Q',
		}},
		"SystemStateNotification": {1, &meoeq.SystemState{Time: 1724839329412017988, Version: [8]byte([]byte("MEO2.6  ")), Session: 1, Status: 'S'}},
	} {
		packet := captured(t, name, c.seq == 0)
		message, framed := packet[3:], sesm.Packet{Type: sesm.TypeUnsequenced, Body: c.want.Append(nil)}.Append(nil)
		if c.seq != 0 {
			var s sesm.ExtendedSequenced
			if err := s.Decode(message); err != nil || s.Seq != c.seq || s.Engine != 1 {
				t.Fatalf("%s: %+v, %v", name, s, err)
			}
			message, framed = s.Message, sesm.ExtendedSequenced{Seq: c.seq, Engine: 1, Message: c.want.Append(nil)}.Append(nil)
		}
		if got, err := decode(message); err != nil || !reflect.DeepEqual(got, c.want) || !bytes.Equal(framed, packet) {
			t.Errorf("%s: %v\n got %+v\nwant %+v\n got %x\nwant %x", name, err, got, c.want, framed, packet)
		}
	}
}

func TestRealSessionPackets(t *testing.T) {
	var login sesm.ExtendedLogin
	var response sesm.ExtendedLoginResponse
	asked, answered := captured(t, "LoginRequest", true), captured(t, "LoginResponse", false)
	if err := errors.Join(login.Decode(asked[3:]), response.Decode(answered[3:])); err != nil {
		t.Fatal(err)
	}
	first := sesm.Position{Session: 1, Seq: 1}
	account := sesm.Account{Username: "QSSK1", ComputerID: "001EQT1", Protocols: []string{"MEO2.6"}}
	for i, pair := range [][2]any{
		{login, sesm.ExtendedLogin{Version: "1.0", Username: "QSSK1", ComputerID: "001EQT1", AppProtocol: "MEO2.6", Engines: []sesm.Position{first, first}}},
		{response, account.AnswerExtended(&login, 1, 24, 18)},
		{login.Append(nil), asked},
		{response.Append(nil), answered},
		{sesm.Packet{Type: sesm.TypeClientHeartbeat}.Append(nil), captured(t, "ClientHeartbeat", true)},
		{sesm.Packet{Type: sesm.TypeServerHeartbeat}.Append(nil), captured(t, "ServerHeartbeat", false)},
	} {
		if !reflect.DeepEqual(pair[0], pair[1]) {
			t.Errorf("%d: got %+v, want %+v", i, pair[0], pair[1])
		}
	}
}

// captured returns a capture's TCP payload. The server's frames have a VLAN tag before it.
func captured(t *testing.T, name string, fromClient bool) []byte {
	file, err := os.ReadFile(testenv.Shared(t, "captures/PearlEquities.Meo.v2.6/"+name+".pcap"))
	if err != nil {
		t.Fatal(err)
	}
	if !fromClient {
		file = file[4:]
	}
	return file[96 : 98+int(file[96])]
}

func FuzzDecode(f *testing.F) {
	for kind, size := range sizes {
		f.Add(append([]byte(kind), make([]byte, size-2)...))
	}
	f.Fuzz(func(t *testing.T, p []byte) {
		_, _ = new(sesm.ExtendedLogin).Decode(p), new(sesm.ExtendedLoginResponse).Decode(p)
		if m, err := decode(p); err == nil && len(m.Append(nil)) != sizes[meoeq.TypeOf(p)] {
			t.Errorf("%x changed its length", p)
		}
	})
}
