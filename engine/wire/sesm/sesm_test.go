package sesm

import (
	"bytes"
	"errors"
	"io"
	"os"
	"reflect"
	"strings"
	"testing"
	"testing/iotest"
)

const number = 0x0807060504030201

type appender interface{ Append([]byte) []byte }

type decoder interface {
	appender
	Decode([]byte) error
}

// Each string is length, type and then the fields of the packet's table.
var layouts = []struct {
	packet appender
	size   int
	wire   string
}{
	{&Sequenced{Seq: number, Message: []byte("EN")}, 13, "\x0b\x00" + "S" + "\x01\x02\x03\x04\x05\x06\x07\x08" + "EN"},
	{&Login{Version: Version, Username: "ALP1", ComputerID: "ALPHA001", AppProtocol: "MEO2.2", Session: 9, Seq: number}, 38,
		"\x24\x00" + "L" + "1.1  " + "ALP1 " + "ALPHA001" + "MEO2.2  " + "\x09" + "\x01\x02\x03\x04\x05\x06\x07\x08"},
	{&LoginResponse{Status: LoginBadSequence, Session: 9, Highest: number}, 13, "\x0b\x00" + "R" + "N" + "\x09" + "\x01\x02\x03\x04\x05\x06\x07\x08"},
	{&Retransmit{First: 258, Last: number}, 19, "\x11\x00" + "A" + "\x02\x01\x00\x00\x00\x00\x00\x00" + "\x01\x02\x03\x04\x05\x06\x07\x08"},
	{&Logout{Reason: ReasonGraceful}, 4, "\x02\x00" + "X" + " "},
	{&Goodbye{Reason: ReasonBadPacket, Text: "why"}, 7, "\x05\x00" + "G" + "B" + "why"},
	{Packet{TypeUnsequenced, []byte("xq")}, 5, "\x03\x00" + "U" + "xq"},
	{Packet{TypeTest, []byte("hi")}, 5, "\x03\x00" + "T" + "hi"},
	{Packet{Type: TypeSyncComplete}, 3, "\x01\x00\x43"},
	{Packet{Type: TypeEndOfSession}, 3, "\x01\x00\x45"},
	{Packet{Type: TypeServerHeartbeat}, 3, "\x01\x00\x30"},
	{Packet{Type: TypeClientHeartbeat}, 3, "\x01\x00\x31"},
}

func TestLayouts(t *testing.T) {
	for _, l := range layouts {
		if got := l.packet.Append([]byte("before")); string(got) != "before"+l.wire || len(l.wire) != l.size {
			t.Errorf("%+v: got %q, want %d bytes: %q", l.packet, got, l.size, l.wire)
		}
		if _, ok := l.packet.(decoder); !ok {
			continue
		}
		got, body := reflect.New(reflect.TypeOf(l.packet).Elem()).Interface().(decoder), []byte(l.wire[3:])
		if err := got.Decode(body); err != nil || !reflect.DeepEqual(got, l.packet) {
			t.Errorf("%q: got %+v, %v", l.wire, got, err)
		}
		if err := got.Decode(nil); !errors.Is(err, ErrMalformed) {
			t.Errorf("%T with no body: got %v", got, err)
		}
		if fixed := strings.ContainsAny(l.wire[2:3], "LRA"); errors.Is(got.Decode(append(body, 0)), ErrMalformed) != fixed {
			t.Errorf("%T with a byte more: only a packet of fixed size is refused", got)
		}
	}
}

func TestLetters(t *testing.T) {
	got := string([]byte{
		LoginAccepted, LoginUnknownUser, LoginBadSession, LoginBadSequence, LoginBadVersion, LoginBadAppProtocol, LoginAlreadyLoggedIn,
		ReasonGraceful, ReasonBadPacket, ReasonLoginTimeout, ReasonApplication,
	})
	if want := " XSNIAL" + " BLA"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestEncodingInPlace(t *testing.T) {
	b := []byte("before")
	b = End(append(BeginUnsequenced(b), "xq"...), len(b))
	b = End(append(BeginSequenced(b, 7), "EN"...), len(b))
	if want := "before\x03\x00Uxq\x0b\x00S\x07\x00\x00\x00\x00\x00\x00\x00EN"; string(b) != want {
		t.Errorf("got %q, want %q", b, want)
	}
}

func TestLongTextIsCutToFit(t *testing.T) {
	if b := (Goodbye{ReasonApplication, strings.Repeat("x", 70_000)}).Append(nil); len(b) != 2+65_535 || string(b[:5]) != "\xff\xffGAx" {
		t.Errorf("got %d bytes beginning %q", len(b), b[:5])
	}
}

// reframe reads every packet and writes it again.
func reframe(from io.Reader) (b []byte, err error) {
	for r := NewReader(from); ; {
		p, err := r.Next()
		if err != nil {
			return b, err
		}
		b = p.Append(b)
	}
}

func TestStreamCanBeSplitAnywhere(t *testing.T) {
	var stream []byte
	for range 3 { // more than a buffer
		for _, l := range layouts {
			stream = append(stream, l.wire...)
		}
		stream = Packet{TypeTest, bytes.Repeat([]byte("ab"), MaxBody/2)}.Append(stream)
	}
	for i, split := range []func(io.Reader) io.Reader{iotest.OneByteReader, iotest.HalfReader, iotest.DataErrReader} {
		if got, err := reframe(split(bytes.NewReader(stream))); !errors.Is(err, io.EOF) || !bytes.Equal(got, stream) {
			t.Errorf("split %d: got %d of %d bytes, %v", i, len(got), len(stream), err)
		}
	}
}

func TestBrokenStreams(t *testing.T) {
	for stream, want := range map[string]error{
		"\x01\x001\x01":        io.ErrUnexpectedEOF,
		"\x01\x001\x05\x00Uab": io.ErrUnexpectedEOF,
		"\x01\x001\x00\x00U":   ErrMalformed,
	} {
		if got, err := reframe(strings.NewReader(stream)); string(got) != "\x01\x001" || !errors.Is(err, want) {
			t.Errorf("%q: got %q, %v; want %v", stream, got, err, want)
		}
	}
}

// arrivals times out once it is empty, like a connection with a deadline.
type arrivals struct{ bytes.Buffer }

func (a *arrivals) Read(p []byte) (int, error) {
	if a.Len() == 0 {
		return 0, os.ErrDeadlineExceeded
	}
	return a.Buffer.Read(p)
}

func TestReadyAndTimeouts(t *testing.T) {
	var line arrivals
	r := NewReader(&line)
	next := func(body string, ready bool) {
		t.Helper()
		if p, err := r.Next(); err != nil || string(p.Body) != body || r.Ready() != ready {
			t.Fatalf("got %q, %v, ready %v; want %q, ready %v", p.Body, err, r.Ready(), body, ready)
		}
	}
	line.WriteString("\x02\x00Ua\x02\x00Ub\x03\x00Uc")
	next("a", true)
	next("b", false)
	if _, err := r.Next(); !errors.Is(err, os.ErrDeadlineExceeded) {
		t.Fatalf("half a packet gave %v", err)
	}
	line.WriteString("d")
	next("cd", false)
	if n := testing.AllocsPerRun(100, func() { line.WriteString("\x02\x00Ue"); next("e", false) }); n != 0 {
		t.Errorf("a packet allocates %v times", n)
	}
}

// FuzzReader holds that no stream panics, and that packets and their fields encode to the bytes they came from.
func FuzzReader(f *testing.F) {
	for _, l := range layouts {
		f.Add([]byte(l.wire))
	}
	f.Fuzz(func(t *testing.T, stream []byte) {
		got, err := reframe(iotest.HalfReader(bytes.NewReader(stream)))
		if !bytes.HasPrefix(stream, got) || errors.Is(err, io.EOF) != (len(got) == len(stream)) {
			t.Fatalf("got %q, %v", got, err)
		}
		body := stream[min(3, len(stream)):min(len(stream), MaxBody)]
		for _, d := range []decoder{new(Sequenced), new(Login), new(LoginResponse), new(Retransmit), new(Logout), new(Goodbye)} {
			if d.Decode(body) == nil && !bytes.Equal(d.Append(nil)[3:], body) {
				t.Fatalf("%q became %+v", body, d)
			}
		}
	})
}
