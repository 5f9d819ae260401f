// Package fixscan finds the FIX messages in a log and splits them into fields.
//
//	err := fixscan.Read(ctx, log, take, skip)
//
// A message runs from "8=FIX" through tag 10, whatever a logger wrote around it.
// Its delimiter is whatever follows its version, so one log can mix several.
// A wrong length or checksum is flagged, not refused. Text that yields no
// message is reported, and a message cut short never takes in its successor.
//
// Memory is bounded, and nothing is allocated for a message. The result does
// not depend on how the bytes arrive.
package fixscan

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/nacre-markets/nacre/internal/prefetch"
)

// BytesMax limits a message, and a stretch of one line that holds no message.
const BytesMax = 4 << 20

const (
	// A batch's text and fields fit in a core's own cache.
	batchBytes = 128 << 10
	// The scanner runs this far ahead, so that it can work through its caller's pauses.
	batchesAhead = 16
)

// ErrTooLong is the refusal of an endless line.
var ErrTooLong = fmt.Errorf("more than the limit of %d MiB passes without a line break or the end of a FIX message; "+
	"check that this is a FIX log, or cut that line out", BytesMax>>20)

// Read calls take for each message and skip for whatever else is not blank, in
// the log's order and on the caller's goroutine, while another goroutine scans
// ahead. A Message and its bytes are lent until take returns. An error from
// take ends the reading and is returned as it is.
//
// Read does not wait for a silent pipe: when it ends early, one call of
// log.Read may still be under way.
func Read(ctx context.Context, log io.Reader, take func(*Message) error, skip func(Skip)) error {
	return read(ctx, log, batchBytes, take, skip)
}

func read(ctx context.Context, log io.Reader, size int, take func(*Message) error, skip func(Skip)) error {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	free, full := make(chan *batch, batchesAhead), make(chan *batch, batchesAhead)
	for range batchesAhead {
		free <- new(batch)
	}
	go scanAhead(ctx, log, size, free, full)
	for ctx.Err() == nil {
		select {
		case <-ctx.Done():
		case b := <-full:
			if err := b.deliver(take, skip); err != nil {
				return err
			} else if b.last {
				return b.err
			}
			if len(b.text) > 2*size {
				b = new(batch) // one long line must not leave every batch large
			}
			free <- b
		}
	}
	return ctx.Err()
}

func scanAhead(ctx context.Context, log io.Reader, size int, free <-chan *batch, full chan<- *batch) {
	s := scanner{line: 1}
	var rest []byte
	for last := false; !last && ctx.Err() == nil; {
		select {
		case <-ctx.Done():
		case b := <-free:
			// Reading at least as much as is left over keeps the rescanning linear.
			err := b.fill(log, rest, max(size, len(rest)))
			b.last = err != nil
			final := errors.Is(err, io.EOF)
			used, tooLong := s.scan(b, final)
			if tooLong {
				b.last, b.err = true, fmt.Errorf("line %d: %w", s.line, ErrTooLong)
			} else if !final {
				b.err = err
			}
			rest, last = append(rest[:0], b.text[used:]...), b.last
			full <- b
		}
	}
}

// batch is a stretch of the log and what was found in it.
type batch struct {
	text     []byte
	messages []Message
	fields   []Field
	skips    []placedSkip
	last     bool
	err      error
}

type placedSkip struct {
	Skip
	before int // an index into messages
}

// fill starts the batch anew. It is not io.ReadFull, which would hide whether
// the log ended or its compressed data was cut short.
func (b *batch) fill(log io.Reader, rest []byte, more int) (err error) {
	b.messages, b.fields, b.skips = b.messages[:0], b.fields[:0], b.skips[:0]
	size := len(rest) + more
	b.text = append(slices.Grow(b.text[:0], size), rest...)
	for n := 0; len(b.text) < size && err == nil; {
		n, err = log.Read(b.text[len(b.text):size])
		b.text = b.text[:len(b.text)+n]
	}
	return err
}

func (b *batch) deliver(take func(*Message) error, skip func(Skip)) error {
	skips := b.skips
	for i := 0; ; i++ {
		for ; len(skips) > 0 && skips[0].before == i; skips = skips[1:] {
			skip(skips[0].Skip)
		}
		if i == len(b.messages) {
			return nil
		}
		// Another core wrote all this, so every first look would be a wait.
		if next := b.messages[i+1:]; len(next) > 1 {
			prefetch.Slice(next[1:2])
			prefetch.Slice(next[0].Fields)
			prefetch.Slice(next[0].Raw)
		}
		if err := take(&b.messages[i]); err != nil {
			return err
		}
	}
}
