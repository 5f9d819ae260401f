package fixsession

import (
	"bufio"
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/quickfixgo/quickfix"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func reopen(t *testing.T, path string, data []byte) (*store, error) {
	t.Helper()
	if err := os.WriteFile(path, data, 0o666); err != nil {
		t.Fatal(err)
	}
	return openStore(path, false, func(error) {})
}

var day = []Origin{{Engine: 1, Seq: 3}, {Engine: 2, Seq: 1}, {Engine: 1, Seq: 3}, {Engine: 1, Seq: 9}, {Engine: 2, Seq: 2}, {Engine: 2, Seq: 2}}

// play posts the day's messages, sending as it goes, and returns all that have a number.
func play(s *store, origins []Origin) (numbered []string) {
	for i, from := range origins {
		s.post(from, "8", fmt.Appendf(nil, "%d%s", i, strings.Repeat(".", 30)))
		if i%2 == 1 {
			must(s.unsent(new(scanner), func(_, fields []byte, cursor int64) bool { return s.save(fields, cursor) == nil }))
		}
	}
	must(0, s.messages(1, 1000, func(p []byte) error {
		numbered = append(numbered, string(p[:1]))
		return nil
	}))
	must(0, s.close(false))
	return numbered
}

func playedDay(t *testing.T) (path string, data []byte) {
	path = filepath.Join(t.TempDir(), "port")
	play(must(openStore(path, false, nil)), day)
	return path, must(os.ReadFile(path))
}

func TestEveryMessageIsNumberedOnceWhereverTheFileWasCut(t *testing.T) {
	path, data := playedDay(t)
	for size := len(firstLine); size <= len(data); size++ {
		// A power cut leaves a file short, or of full length with zeros for what was not written.
		for _, left := range [][]byte{data[:size], slices.Concat(data[:size], make([]byte, 1024))} {
			s, err := reopen(t, path, left)
			if err != nil {
				t.Fatalf("cut at %d: %v", size, err)
			}
			if got := strings.Join(play(s, day), ""); got != "012345" {
				t.Fatalf("cut at %d: sent %s", size, got)
			}
		}
	}
}

func TestFormat1StillOpens(t *testing.T) {
	s := must(reopen(t, filepath.Join(t.TempDir(), "port"), must(os.ReadFile("testdata/format1"))))
	if out, _ := s.next(); out != 7 || strings.Join(play(s, day), "") != "012345" {
		t.Errorf("the next number is %d, or the messages differ", out)
	}
}

func TestUnreadableFilesAreRefused(t *testing.T) {
	path, data := playedDay(t)
	flip := func(at int) []byte {
		p := slices.Clone(data)
		p[at] ^= 0x40
		return p
	}
	for _, c := range []struct {
		data []byte
		want string
	}{
		{flip(len(firstLine) + 1), "offset 20: damaged record"},
		{flip(len(firstLine) + 40), "offset 20: damaged record"},
		{[]byte("nacre fix session 2\n"), "upgrade"},
		{[]byte("notes"), "not a FIX session's file"},
	} {
		if _, err := reopen(t, path, c.data); err == nil || !strings.Contains(err.Error(), c.want) || !strings.Contains(err.Error(), path) {
			t.Errorf("got %v, want %q", err, c.want)
		}
		if !bytes.Equal(must(os.ReadFile(path)), c.data) {
			t.Errorf("%s: the file was changed", c.want)
		}
	}
}

func TestRewindLetsNewMessagesTakeLostPlaces(t *testing.T) {
	path, data := playedDay(t)
	s := must(reopen(t, path, data))
	s.rewind(1, 4)
	s.rewind(2, 2)
	must(0, s.close(false))
	origins := append(slices.Clone(day), Origin{}, Origin{})
	origins[3].Seq = 5
	if got := strings.Join(play(must(openStore(path, false, nil)), origins), ""); got != "012345"+"367" {
		t.Errorf("sent %s", got)
	}
}

func TestAFailedWriteIsReportedOnceAndIsFinal(t *testing.T) {
	failures := 0
	s := must(openStore(filepath.Join(t.TempDir(), "port"), false, func(error) { failures++ }))
	must(0, s.file.Close())
	s.post(Origin{}, "8", nil)
	if s.flush(true) == nil || s.save(nil, 0) == nil || s.flush(false) == nil || failures != 1 {
		t.Errorf("a call succeeded, or there were %d reports", failures)
	}
}

// Whatever passes the guard, QuickFIX/Go must parse: it panics on some messages, and ignores others.
func FuzzGuard(f *testing.F) {
	for _, seed := range []string{"35=D|34=2|11=a|", "35=D|34=2|212=|213=x|", "35=D|34=2|0212=99|", "35=0|34=1|010=1|", "35=0|34=1|93=1|89=x|58==|"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, fields string) {
		framed := Frame(nil, []byte(strings.ReplaceAll(fields, "|", "\x01")))
		message, err := Read(bufio.NewReaderSize(bytes.NewReader(framed), MessageBytesMax+32), false)
		if err == nil {
			_, err = inspect(message)
		}
		if err == nil {
			if err := quickfix.ParseMessage(quickfix.NewMessage(), bytes.NewBuffer(message)); err != nil {
				t.Error(err)
			}
		}
	})
}
