package fixscan

import (
	"context"
	"errors"
	"io"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
)

func TestWrongLengthsAndChecksumsAreFlagged(t *testing.T) {
	for _, d := range delimiters[:4] {
		for _, checksum := range []string{"10=999", "10=7", "10=XXX", "10="} {
			m := fill(1)
			m.fields[len(m.fields)-1] = checksum
			expect(t, m.spelled(d)+"\n", m.seen(1, d, wrongChecksum))
		}
		m := fill(1)
		m.fields = slices.Delete(m.fields, 1, 2)
		expect(t, m.spelled(d), m.seen(1, d, wrongLength, wrongChecksum))
	}
}

// Among these lengths are those that lead to a later message's checksum.
func TestNoWrongLengthLosesAMessage(t *testing.T) {
	plain, nesting, next := fill(1), message(append(data(212, 213, fill(9).spelled("\x01")), "32=1")...), fill(2)
	for _, m := range []sample{plain, nesting} {
		for _, d := range delimiters[:4] {
			for _, newline := range []string{"", "\n"} {
				for length := range 400 {
					wrong := m.withLength(length)
					log := wrong.spelled(d) + newline + next.spelled(d) + newline + next.spelled(d)
					got := scannedInTwo(log, length%len(log))
					if len(got) > 0 {
						got[0], _, _ = strings.Cut(got[0], " (")
					}
					same(t, log, length, got, []string{wrong.seen(1, d), next.seen(1+len(newline), d), next.seen(1+2*len(newline), d)})
				}
			}
		}
	}
}

func TestAMessageCutAnywhereCostsOnlyItself(t *testing.T) {
	// A successor of just the size of the data that was lost could not be told from it.
	before, after := fill(1), message("35=8", "17=E3", "58="+strings.Repeat("long ", 50))
	for name, m := range map[string]sample{
		"plain":  fill(2),
		"data":   message(append(data(354, 355, strings.Repeat("text ", 40)), "32=1")...),
		"nested": message(append(data(212, 213, "<x>"+fill(9).spelled("\x01")+"</x>"), "32=1")...),
	} {
		for _, d := range delimiters[:4] {
			text := m.spelled(d)
			for cut := len("8=FIX"); cut < strings.LastIndex(text, "10=")+len("10="); cut++ {
				for _, newline := range []string{"\n", "\r\n", ""} {
					step := min(len(newline), 1)
					for _, followers := range []int{0, 2} {
						log := before.spelled(d) + newline + text[:cut] + strings.Repeat(newline+after.spelled(d), followers)
						want := []string{before.seen(1, d), skipped(1+step, Truncated)}
						for i := range followers {
							want = append(want, after.seen(1+(2+i)*step, d))
						}
						got := scannedInTwo(log, cut)
						if name == "nested" && len(got) > 2 && got[1] == got[2] {
							got = slices.Delete(got, 1, 2) // the message inside may be reported as cut short too
						}
						same(t, log, cut, got, want)
					}
				}
			}
		}
	}
}

func TestWhatIsNoMessageIsReported(t *testing.T) {
	m := fill(1)
	text := m.spelled("|")
	expect(t, "Session started\n\n"+text[30:]+"\n"+m.spelled("")+"\r\nexpected 58=FIX.4.2|\n"+text+" took 5 ms\nbye",
		skipped(1, NoMessage), skipped(3, Headless), skipped(4, Undelimited), skipped(5, NoMessage), m.seen(6, "|"), skipped(7, NoMessage))
	expect(t, text[30:]+text, skipped(1, Headless), m.seen(1, "|"))
	expect(t, text+text[30:]+"\n", m.seen(1, "|"), skipped(1, Headless))
	expect(t, "")
}

// endless repeats its text, and counts what is taken.
type endless struct {
	text string
	read int
}

func (e *endless) Read(p []byte) (int, error) {
	n := copy(p, e.text[e.read%len(e.text):])
	e.read += n
	return n, nil
}

func ignore(*Message) error { return nil }

func TestAnEndlessLineIsRefused(t *testing.T) {
	for _, c := range []struct{ start, forever string }{
		{"", "x"}, {"", "\x00"}, {"8=FIX.4.2|9=5|58=", "x"}, {"8=FIX.4.2|9=999999999|", "58=some text|"},
	} {
		rest := &endless{text: strings.Repeat(c.forever, 1000)}
		err := Read(t.Context(), io.MultiReader(strings.NewReader(fill(1).spelled("|")+"\n"+c.start), rest), ignore, func(Skip) {})
		if !errors.Is(err, ErrTooLong) || !strings.HasPrefix(err.Error(), "line 2: more than the limit of 4 MiB") || rest.read > 2*BytesMax {
			t.Errorf("%q: got %v after %d bytes", c, err, rest.read)
		}
	}
}

func TestLongIsNotEndless(t *testing.T) {
	big := message(data(212, 213, strings.Repeat("x", BytesMax-100))...).spelled("|")
	text := fill(1).spelled("|")
	many := 2 * BytesMax / len(text)
	count := 0
	err := Read(t.Context(), strings.NewReader(big+strings.Repeat(text, many)), func(m *Message) error {
		if !m.BadLength && !m.BadChecksum && m.Line == 1 {
			count++
		}
		return nil
	}, func(s Skip) { t.Error(s) })
	if err != nil || count != many+1 {
		t.Errorf("got %d messages, %v; want %d", count, err, many+1)
	}
}

func TestReadEndsWithTheFirstError(t *testing.T) {
	text := fill(1).spelled("|")
	broken := io.MultiReader(strings.NewReader(text+text[:40]), iotest.ErrReader(io.ErrUnexpectedEOF))
	if err := Read(t.Context(), broken, ignore, func(s Skip) { t.Error(s) }); !errors.Is(err, io.ErrUnexpectedEOF) {
		t.Errorf("a failed read: got %v", err)
	}
	enough := errors.New("enough")
	if err := Read(t.Context(), &endless{text: text}, func(*Message) error { return enough }, nil); !errors.Is(err, enough) {
		t.Errorf("a failed take: got %v", err)
	}
	silent, writer := io.Pipe()
	defer writer.Close()
	ctx, cancel := context.WithCancel(t.Context())
	go func() {
		_, _ = io.WriteString(writer, text)
		cancel()
	}()
	if err := Read(ctx, silent, ignore, nil); !errors.Is(err, context.Canceled) {
		t.Errorf("a silent pipe: got %v", err)
	}
}

func TestParse(t *testing.T) {
	var m Message
	raw := []byte(fill(1).spelled("\x01"))
	if err := m.Parse(raw); err != nil || describe(&m) != fill(1).seen(0, "\x01") || string(m.Get(55)) != "007" || m.Get(58) != nil {
		t.Errorf("got %s, %v", describe(&m), err)
	}
	if err := m.Parse(raw[:40]); !errors.Is(err, Truncated) || len(m.Fields) > 0 {
		t.Errorf("half a message: got %v", err)
	}
	if err := m.Parse([]byte("GET / HTTP/1.1")); !errors.Is(err, NoMessage) {
		t.Errorf("no message: got %v", err)
	}
}
