package spool

import (
	"bytes"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"sync"
	"testing"
)

// message is a function of its number. Some are empty, and a few as long as can be.
func message(seq uint64) []byte {
	size := int(seq * 37 % 400)
	if seq%997 == 0 {
		size = MessageMax
	}
	return bytes.Repeat([]byte{byte(seq)}, size)
}

func TestReadersSeeEachMessageOnceFromAnywhere(t *testing.T) {
	const total = 6000
	dir := t.TempDir()
	s := New(dir)
	defer s.Close()
	read := func(first, last uint64) {
		c, want := s.From(first), first
		for c.Next() <= last {
			<-c.More()
			err := c.Read(last, func(seq uint64, got []byte) {
				if seq != want || seq > last || !bytes.Equal(got, message(seq)) {
					t.Errorf("from %d to %d: got %d with %d bytes, want %d", first, last, seq, len(got), want)
				}
				want++
			})
			if err != nil {
				t.Error(err)
				return
			}
		}
	}
	var readers sync.WaitGroup
	random := rand.New(rand.NewPCG(1, 1))
	for seq := uint64(1); seq <= total; seq++ {
		if seq%60 == 1 {
			first := 1 + random.Uint64N(s.Highest()+1)
			for _, span := range [][2]uint64{{first, first + random.Uint64N(total-first+1)}, {s.Highest() + 1, total}} {
				readers.Go(func() { read(span[0], span[1]) })
			}
		}
		if got := s.Append(message(seq)); got != seq {
			t.Fatalf("message %d was numbered %d", seq, got)
		}
		if random.IntN(5) == 0 || seq == total {
			if err := s.Flush(); err != nil || s.Highest() != seq {
				t.Fatal(err, s.Highest())
			}
			runtime.Gosched()
		}
	}
	readers.Wait()
	if left, _ := os.ReadDir(dir); len(left) > 0 && runtime.GOOS != "windows" {
		t.Errorf("a killed process would leave %v", left)
	}
}

func TestAFailureIsReportedAndLeavesNoHole(t *testing.T) {
	file := filepath.Join(t.TempDir(), "file")
	if err := os.WriteFile(file, nil, 0o600); err != nil {
		t.Fatal(err)
	}
	for name, size := range map[string]int{"no folder": MessageMax, "too long": MessageMax + 1} {
		s := New(file)
		s.Append([]byte("kept"))
		if err := s.Flush(); err != nil {
			t.Fatal(err)
		}
		s.Append(make([]byte, size))
		s.Append(make([]byte, size))
		s.Append([]byte("after the hole"))
		failure, count := s.Flush(), 0
		if err := s.From(1).Read(math.MaxUint64, func(uint64, []byte) { count++ }); err != nil || failure == nil || count != 1 {
			t.Errorf("%s: read %d messages (%v) after %v", name, count, err, failure)
		}
	}
}
