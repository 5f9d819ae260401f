package optfeed

import (
	"bytes"
	"encoding/hex"
	"errors"
	"os"
	"reflect"
	"strings"
	"testing"

	"github.com/nacre-markets/nacre/engine/wire/mach"
	"github.com/nacre-markets/nacre/engine/wire/meo"

	"github.com/nacre-markets/nacre/internal/testenv"
)

// wire reads fields that are hex, or text after a quote with _ for a space.
func wire(fields string) (b []byte) {
	for field := range strings.FieldsSeq(fields) {
		if text, ok := strings.CutPrefix(field, "'"); ok {
			b = append(b, strings.ReplaceAll(text, "_", " ")...)
		} else {
			b, _ = hex.AppendDecode(b, []byte(field))
		}
	}
	return b
}

var (
	bid   = Level{Price: 12500, Size: 7, CustomerSize: 3, Condition: 'B'}
	offer = Level{Price: 13000, Size: 9, CustomerSize: 0, Condition: 'A'}
)

// The sizes and fields are those of the specifications' tables.
var layouts = []struct {
	size    int
	fields  string
	message Message
}{
	{5, "'1 04030201", &mach.SystemTime{Seconds: 0x01020304}},
	{73, "'P 01000000 02000000 'BRK.B______ 'BRKB__ '20260320 a8de0300 'P '09:30:00 '16:15:00 'Y 'N 'A 'D 'P 'E 50c30000 0000000000000000", &SeriesUpdate{
		1, 2, meo.NewSymbol("BRK.B"), [6]byte(wire("'BRKB__")), [8]byte(wire("'20260320")), 253608, 'P',
		[8]byte(wire("'09:30:00")), [8]byte(wire("'16:15:00")), 'Y', 'N', 'A', 'D', 'P', 'E', 50000,
	}},
	{18, "'S 01000000 'TOM1.2__ 02000000 'C", &SystemState{1, [8]byte(wire("'TOM1.2__")), 2, 'C'}},
	{26, "'H 01000000 'SPY________ 'R 'M 02000000 03000000", &UnderlyingStatus{1, meo.NewSymbol("SPY"), 'R', 'M', 2, 3}},
	{16, "'B 01000000 02000000 7d00 0700 0300 'B", &OneSided{1, 2, false, false, false, bid}},
	{16, "'O 01000000 02000000 7d00 0700 0300 'B", &OneSided{1, 2, true, false, false, bid}},
	{16, "'h 01000000 02000000 7d00 0700 0300 'B", &OneSided{1, 2, false, true, false, bid}},
	{16, "'i 01000000 02000000 7d00 0700 0300 'B", &OneSided{1, 2, true, true, false, bid}},
	{22, "'W 01000000 02000000 d4300000 07000000 03000000 'B", &OneSided{1, 2, false, false, true, bid}},
	{22, "'A 01000000 02000000 d4300000 07000000 03000000 'B", &OneSided{1, 2, true, false, true, bid}},
	{22, "'j 01000000 02000000 d4300000 07000000 03000000 'B", &OneSided{1, 2, false, true, true, bid}},
	{22, "'k 01000000 02000000 d4300000 07000000 03000000 'B", &OneSided{1, 2, true, true, true, bid}},
	{23, "'d 01000000 02000000 7d00 0700 0300 'B 8200 0900 0000 'A", &TwoSided{1, 2, false, bid, offer}},
	{35, "'D 01000000 02000000 d4300000 07000000 03000000 'B c8320000 09000000 00000000 'A", &TwoSided{1, 2, true, bid, offer}},
	{28, "'T 01000000 02000000 03000000 04 05000000 06 d4300000 07000000 'I", &LastSale{1, 2, 3, 4, 5, 6, 12500, 7, 'I'}},
	{23, "'X 01000000 02000000 03000000 04 d4300000 07000000 'S", &TradeCancel{1, 2, 3, 4, 12500, 7, 'S'}},
	{44, "'F 01000000 'O 02000000 0300000000000001 'S 'L d4300000 09000000 07000000 'G '8 'C 'R 0000000000000000", &Order{
		1, 'O', 2, 1<<56 + 3, 'S', 'L', 12500, 9, 7, 'G', '8', 'C', 'R',
	}},
	{13, "'x 01000000 0300000000000001", &OrderClose{1, 1<<56 + 3}},
}

func TestLayouts(t *testing.T) {
	for _, c := range layouts {
		want := wire(c.fields)
		if got := c.message.Append(nil); len(got) != c.size || !bytes.Equal(got, want) {
			t.Errorf("%q is\n%x, want\n%x of %d bytes", want[0], got, want, c.size)
		}
		for _, p := range [][]byte{want, append(want, "a newer field"...)} {
			if got, err := Decode(p); err != nil || !reflect.DeepEqual(got, c.message) {
				t.Errorf("%q decodes to %+v, %v", p, got, err)
			}
		}
		for n := range len(want) {
			if _, err := Decode(want[:n]); !errors.Is(err, ErrMalformed) && !errors.Is(err, mach.ErrMalformed) {
				t.Errorf("%d bytes of %q: %v", n, want[0], err)
			}
		}
		if err := c.message.Decode(append([]byte{'?'}, want[1:]...)); err == nil {
			t.Errorf("%T took another type", c.message)
		}
	}
	if _, err := Decode([]byte("?1234")); !errors.Is(err, ErrUnknownType) {
		t.Error(err)
	}
}

func TestAQuoteIsWideOnlyWhenItMustBe(t *testing.T) {
	for l, want := range map[Level]string{
		{Price: 655_3500, Size: 65535, CustomerSize: 65535}: "Bd",
		{Price: 655_3600, Size: 1}:                          "WD",
		{Price: 1_0050, Size: 1}:                            "WD",
		{Price: 1_0000, Size: 65536}:                        "WD",
	} {
		if got := string([]byte{OneSided{Level: l}.Append(nil)[0], TwoSided{Offer: l}.Append(nil)[0]}); got != want {
			t.Errorf("%+v takes types %s, want %s", l, got, want)
		}
	}
}

func TestARealSystemState(t *testing.T) {
	file, err := os.ReadFile(testenv.Shared(t, "captures/MiaxOptions.cToM.v1.1/SystemStatusMessage.pcap"))
	if err != nil {
		t.Fatal(err)
	}
	got, err := Decode(file[82+mach.HeaderSize:])
	if want := (&SystemState{907695111, [8]byte(wire("'CTOM1.0_")), 1, TestStart}); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("%+v, %v", got, err)
	}
}

func FuzzDecode(f *testing.F) {
	for _, c := range layouts {
		f.Add(wire(c.fields))
	}
	f.Fuzz(func(t *testing.T, p []byte) {
		if m, err := Decode(p); err == nil {
			if again, err := Decode(m.Append(nil)); err != nil || !reflect.DeepEqual(again, m) {
				t.Errorf("%+v became %+v, %v", m, again, err)
			}
		}
	})
}
