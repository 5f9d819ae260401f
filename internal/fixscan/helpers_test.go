package fixscan

import (
	"bytes"
	"fmt"
	"io"
	"strings"
	"testing"
)

// sample is a message as it was on the wire. Its length and checksum are worked out here.
type sample struct {
	fields []string // with 8, 9 and 10
}

func message(body ...string) sample { return versioned("FIX.4.2", body...) }

func versioned(version string, body ...string) sample {
	fields := append([]string{"8=" + version, fmt.Sprintf("9=%d", len(strings.Join(body, "\x01"))+1)}, body...)
	sum := 0
	for _, b := range []byte(strings.Join(fields, "\x01") + "\x01") {
		sum += int(b)
	}
	return sample{append(fields, fmt.Sprintf("10=%03d", sum%256))}
}

func fill(id int) sample {
	return message("35=8", "49=MIAX", "56=FIRM", fmt.Sprintf("17=E%d", id), "55=007", "32=100", "31=1.05", "9730=A", "75205=2")
}

// data is a length field and its data field.
func data(lengthTag, dataTag int, value string) []string {
	return []string{fmt.Sprintf("%d=%d", lengthTag, len(value)), fmt.Sprintf("%d=%s", dataTag, value)}
}

// spelled is the message as a logger writes it, with every SOH replaced.
func (s sample) spelled(delimiter string) string {
	return strings.ReplaceAll(strings.Join(s.fields, "\x01")+"\x01", "\x01", delimiter)
}

// withLength has a wrong BodyLength, and so a wrong checksum too.
func (s sample) withLength(length int) sample {
	fields := append([]string{}, s.fields...)
	fields[1] = fmt.Sprintf("9=%d", length)
	return sample{fields}
}

// seen is how scanned describes the message.
func (s sample) seen(line int, delimiter string, flags ...string) string {
	return strings.ReplaceAll(fmt.Sprintf("%d %s%s", line, strings.Join(s.fields, " ¦ "), strings.Join(flags, "")), "\x01", delimiter)
}

const (
	wrongLength   = " (length)"
	wrongChecksum = " (checksum)"
)

func skipped(line int, reason Reason) string { return fmt.Sprintf("%d %s", line, reason) }

func describe(m *Message) string {
	var fields []string
	for _, f := range m.Fields {
		fields = append(fields, fmt.Sprintf("%d=%s", f.Tag, m.Value(f)))
	}
	text := fmt.Sprintf("%d %s", m.Line, strings.Join(fields, " ¦ "))
	if m.BadLength {
		text += wrongLength
	}
	if m.BadChecksum {
		text += wrongChecksum
	}
	return text
}

// scanned lists the messages and skips of a log that is read size bytes at a time.
func scanned(t testing.TB, log io.Reader, size int) (got []string) {
	t.Helper()
	err := read(t.Context(), log, size, func(m *Message) error {
		got = append(got, describe(m))
		return nil
	}, func(s Skip) { got = append(got, skipped(int(s.Line), s.Reason)) })
	if err != nil {
		t.Fatal(err)
	}
	return got
}

// scannedInTwo is scanned with the first buffer ending after cut bytes.
func scannedInTwo(log string, cut int) (got []string) {
	s, used := scanner{line: 1}, 0
	for i, end := range []int{cut, len(log)} {
		b := batch{text: bytes.Clone([]byte(log[used:end]))}
		n, _ := s.scan(&b, i == 1)
		used += n
		_ = b.deliver(func(m *Message) error {
			got = append(got, describe(m))
			return nil
		}, func(s Skip) { got = append(got, skipped(int(s.Line), s.Reason)) })
	}
	return got
}

// expect holds a log to what is wanted, wherever a buffer ends in it.
func expect(t *testing.T, log string, want ...string) {
	t.Helper()
	for cut := range len(log) + 1 {
		same(t, log, cut, scannedInTwo(log, cut), want)
	}
	for _, size := range []int{1, 61, 4096} {
		same(t, log, size, scanned(t, strings.NewReader(log), size), want)
	}
}

func same(t *testing.T, log string, size int, got, want []string) {
	t.Helper()
	if g, w := strings.Join(got, "\n"), strings.Join(want, "\n"); g != w {
		t.Fatalf("%q with a buffer of %d:\n got %q\nwant %q", log, size, got, want)
	}
}
