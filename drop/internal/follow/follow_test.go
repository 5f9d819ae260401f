package follow

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/journal"
)

type day struct {
	*testing.T
	source journal.Source
	file   *os.File
	writer *journal.Writer
	seq    uint64
}

func newDay(t *testing.T) *day {
	file, err := os.Create(filepath.Join(t.TempDir(), "journal"))
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { file.Close() })
	return &day{T: t, source: journal.Source{Path: file.Name()}, file: file, writer: journal.NewWriter(file)}
}

// commit writes one frame, and returns where it ends.
func (d *day) commit(events int) int64 {
	for range events {
		d.seq++
		d.writer.Event(&event.Status{Head: event.Head{Seq: d.seq}, State: event.Open, Expected: 1 << 60})
	}
	if err := d.writer.Commit(); err != nil {
		d.Fatal(err)
	}
	return d.writer.Offset()
}

func TestAFollowerReadsWhatIsDurableAndNoMore(t *testing.T) {
	d := newDay(t)
	d.commit(30_000) // longer than the window
	d.source.Advance(d.commit(5))
	written := d.commit(7)

	var last uint64
	ready, flushed, ticked, done := make(chan uint64, 1), make(chan uint64, 100), make(chan uint64, 1), make(chan bool)
	go func() {
		sealed, err := Run(t.Context(), &d.source, Consumer{
			Event: func(e event.Event) {
				if last++; e.Header().Seq != last {
					t.Errorf("event %d came in place %d", e.Header().Seq, last)
				}
			},
			Flush: func() error { flushed <- last; return nil },
			Ready: func() { ready <- last },
			Every: time.Millisecond,
			Tick: func() error {
				select {
				case ticked <- last:
				default:
				}
				return nil
			},
		})
		done <- sealed && err == nil
	}()
	expect := func(what string, from chan uint64, want uint64) {
		t.Helper()
		if got := <-from; got != want {
			t.Fatalf("%s came after event %d, want %d", what, got, want)
		}
	}
	expect("a flush within the backlog", flushed, 30_000)
	expect("the flush at its end", flushed, 30_005)
	expect("Ready", ready, 30_005)
	expect("a tick", ticked, 30_005)
	d.source.Advance(written)
	expect("a flush", flushed, 30_012)

	d.commit(1)
	if err := d.writer.Seal(); err != nil {
		t.Fatal(err)
	}
	d.source.Advance(d.writer.Offset())
	expect("the last flush", flushed, 30_013)
	if !<-done {
		t.Error("the day did not end sealed")
	}
}

func TestHowAFollowerEnds(t *testing.T) {
	full := errors.New("the disk is full")
	for want, arrange := range map[string]func(*day, *Consumer, func()){
		"":                 func(d *day, _ *Consumer, _ func()) { d.source.Stop() },
		"context canceled": func(_ *day, c *Consumer, cancel func()) { c.Ready = cancel },
		full.Error():       func(_ *day, c *Consumer, _ func()) { c.Flush = func() error { return full } },
		"is damaged":       func(d *day, _ *Consumer, _ func()) { _, _ = d.file.WriteAt([]byte{0xff}, d.writer.Offset()-1) },
	} {
		d, c := newDay(t), Consumer{Event: func(event.Event) {}}
		d.source.Advance(d.commit(3))
		ctx, cancel := context.WithCancel(t.Context())
		arrange(d, &c, cancel)
		if sealed, err := Run(ctx, &d.source, c); sealed || (err == nil) != (want == "") || err != nil && !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, %v; want %q", sealed, err, want)
		}
		cancel()
	}
}
