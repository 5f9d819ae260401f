package meo

import (
	"bytes"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"testing"
)

// row is a line of one of the specification's tables, with a value: a string
// for an alphanumeric, otherwise a number.
type row struct {
	name   string
	length int
	value  any
}

func (r row) bytes() []byte {
	if text, ok := r.value.(string); ok {
		return fmt.Appendf(nil, "%-*s", r.length, text)
	}
	b := make([]byte, r.length)
	for i, n := 0, r.value.(int); i < len(b); i, n = i+1, n>>8 {
		b[i] = byte(n)
	}
	return b
}

// layout pairs a message with its table. The size is the table's total, added up by hand.
type layout struct {
	title   string
	size    int
	message Message
	rows    []row
}

func (l layout) bytes() (b []byte) {
	for _, r := range l.rows {
		b = append(b, r.bytes()...)
	}
	return b
}

func (l layout) empty() Message {
	return reflect.New(reflect.TypeOf(l.message).Elem()).Interface().(Message)
}

func (l layout) isRequest() bool {
	_, ok := l.message.(Request)
	return ok
}

func decodeAny(p []byte, request bool) (Message, error) {
	if request {
		return DecodeRequest(p)
	}
	return DecodeVenue(p)
}

// Values whose bytes all differ, so that a swap or a shift shows.
const (
	messageID = 0x04030201
	orderID   = 0x14131211
	targetID  = 0x24232221
	productID = 0x34333231
	sendTime  = 1_773_667_800_123_456_789
	nanoTime  = 34_200_123_456_789
	engineSeq = 0x4847464544434241
)

var (
	mpid       = MPID([]byte("ALPA"))
	underlying = Symbol([]byte("AAPL       "))

	messageIDRow  = row{"Client Message ID", 4, messageID}
	mpidRow       = row{"MPID", 4, "ALPA"}
	productRow    = row{"Product ID", 4, productID}
	underlyingRow = row{"Underlying Symbol", 11, "AAPL"}
	timeRow       = row{"Notification Time", 8, nanoTime}
)

func typeRow(letters string) row { return row{"Message Type", 2, letters} }

func layouts() []layout { return slices.Concat(administrative, liquidity, notifications) }

func eachLayout(t *testing.T, test func(*testing.T, layout)) {
	for _, l := range layouts() {
		t.Run(l.title, func(t *testing.T) { test(t, l) })
	}
}

func TestEveryMessageHasALayout(t *testing.T) {
	var known, tested []string
	for i := range 1 << 16 {
		p := []byte{byte(i >> 8), byte(i)}
		for _, request := range []bool{true, false} {
			if _, err := decodeAny(p, request); !errors.Is(err, ErrUnknownType) {
				known = append(known, TypeOf(p))
			}
		}
	}
	for _, l := range layouts() {
		tested = append(tested, l.rows[0].value.(string))
	}
	slices.Sort(known)
	slices.Sort(tested)
	known, tested = slices.Compact(known), slices.Compact(tested)
	if len(known) != 31 || !slices.Equal(known, tested) {
		t.Errorf("the specification has 31 messages\n decoded %q\n  tested %q", known, tested)
	}
}

func TestAppendFollowsTheTable(t *testing.T) {
	eachLayout(t, func(t *testing.T, l layout) {
		// Stale bytes beyond the length would show through a field that is skipped.
		buffer := bytes.Repeat([]byte{0xee}, 2048)
		buffer = buffer[:copy(buffer, "before")]
		got, kept := bytes.CutPrefix(l.message.Append(buffer), []byte("before"))
		if !kept || len(got) != l.size || len(l.bytes()) != l.size {
			t.Fatalf("appended %d bytes and the rows add up to %d, want %d", len(got), len(l.bytes()), l.size)
		}
		offset := 0
		for _, r := range l.rows {
			if field := got[offset : offset+r.length]; !bytes.Equal(field, r.bytes()) {
				t.Errorf("%s at %d is %q, want %q", r.name, offset, field, r.bytes())
			}
			offset += r.length
		}
	})
}

func TestDecodeFollowsTheTable(t *testing.T) {
	eachLayout(t, func(t *testing.T, l layout) {
		got, err := decodeAny(l.bytes(), l.isRequest())
		if err != nil || !reflect.DeepEqual(got, l.message) {
			t.Errorf("got %+v, %v\nwant %+v", got, err, l.message)
		}
		if _, err := decodeAny(l.bytes(), !l.isRequest()); !errors.Is(err, ErrUnknownType) {
			t.Errorf("in the other direction: got %v, want an unknown type", err)
		}
	})
}

func TestWrongLengthsAndTypes(t *testing.T) {
	eachLayout(t, func(t *testing.T, l layout) {
		p := l.bytes()
		for n := range len(p) {
			if err := l.empty().Decode(p[:n:n]); !errors.Is(err, ErrMalformed) {
				t.Errorf("cut to %d bytes: got %v", n, err)
			}
		}
		if err := l.empty().Decode(append(p, 0)); errors.Is(err, ErrMalformed) != l.isRequest() {
			t.Errorf("with a byte more: got %v; only requests must be exact", err)
		}
		if err := l.empty().Decode(append([]byte("??"), p[2:]...)); !errors.Is(err, ErrMalformed) {
			t.Errorf("with another type: got %v", err)
		}
	})
}

func TestCodecsDoNotAllocate(t *testing.T) {
	eachLayout(t, func(t *testing.T, l layout) {
		p, into, out := l.bytes(), l.empty(), make([]byte, 0, l.size)
		n := testing.AllocsPerRun(10, func() {
			if TypeOf(p) != l.rows[0].value || into.Decode(p) != nil {
				t.Fatal("cannot decode")
			}
			into.Append(out)
		})
		if n != 0 {
			t.Errorf("allocates %v times", n)
		}
	})
}

// FuzzDecode holds that no input panics, and that what decodes has a stable encoding.
func FuzzDecode(f *testing.F) {
	for _, l := range layouts() {
		f.Add(l.bytes(), l.isRequest())
	}
	f.Fuzz(func(t *testing.T, p []byte, request bool) {
		m, err := decodeAny(p, request)
		if err != nil {
			if !errors.Is(err, ErrMalformed) && !errors.Is(err, ErrUnknownType) {
				t.Fatalf("error of no known kind: %v", err)
			}
			return
		}
		once := m.Append(nil)
		if len(once) > len(p) || request && len(once) != len(p) {
			t.Fatalf("%d bytes became %d", len(p), len(once))
		}
		again, err := decodeAny(once, request)
		if err != nil || !bytes.Equal(again.Append(nil), once) {
			t.Fatalf("%q does not survive decoding: %v", once, err)
		}
	})
}
