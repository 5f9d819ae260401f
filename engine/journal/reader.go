package journal

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"math"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

// Reader reads a journal frame by frame from its own position, so any number
// can follow one Writer without holding it up.
type Reader struct {
	// OnCommand, if set, receives each command before its events. The command is lent.
	OnCommand func(now market.Time, command event.Command)

	file     io.ReaderAt
	name     string
	offset   int64
	nextSeq  uint64
	sealed   bool
	payload  bytes.Buffer
	events   [firstCommand]event.Event
	commands [firstCommand]event.Command
}

// NewReader reads a journal from its start. The name appears in errors.
func NewReader(file io.ReaderAt, name string) *Reader {
	r := &Reader{file: file, name: name, nextSeq: 1}
	r.events, r.commands = newRecords()
	return r
}

// Sealed reports whether the Reader has reached the end of a finished day.
func (r *Reader) Sealed() bool { return r.sealed }

// LastSeq returns the Seq of the last event read.
func (r *Reader) LastSeq() uint64 { return r.nextSeq - 1 }

// Offset returns where the frames read so far end.
func (r *Reader) Offset() int64 { return r.offset }

// Next hands one frame's events to the sink. It returns io.EOF at the seal or
// when no whole frame follows; in that case it can be called again once the
// Writer has committed more.
func (r *Reader) Next(sink event.Sink) error {
	if r.sealed {
		return io.EOF
	}
	if r.offset == 0 {
		if err := r.readFileHeader(); err != nil {
			return err
		}
	}
	header, err := r.readFrame()
	if errors.Is(err, errBadFrame) {
		header, err = r.tornOrDamaged()
	}
	if err != nil {
		return err
	}
	if header.firstSeq != r.nextSeq {
		return r.damaged(fmt.Errorf("event %d follows event %d", header.firstSeq, r.nextSeq-1))
	}
	if err := r.decode(r.payload.Bytes(), sink); err != nil {
		return r.damaged(err)
	}
	r.offset += frameHeaderSize + int64(header.size)
	if header.size > 0 {
		return nil
	}
	if n, _ := r.file.ReadAt(make([]byte, 1), r.offset); n > 0 {
		return r.damaged(errors.New("there is more after the seal"))
	}
	r.sealed = true
	return io.EOF
}

func (r *Reader) readFileHeader() error {
	var p [fileHeaderSize]byte
	if n, err := r.file.ReadAt(p[:], 0); n < len(p) {
		return err
	}
	if p == [fileHeaderSize]byte{} {
		// A crash can leave a file's length on disk without its first bytes.
		if found, err := r.frameAfter(fileHeaderSize); !found {
			return cmp.Or(err, io.EOF)
		}
	}
	if string(p[:8]) != fileMagic {
		return fmt.Errorf("%s is not a Nacre journal", r.name)
	}
	if v := binary.LittleEndian.Uint32(p[8:]); v != version {
		return fmt.Errorf("%s has journal format %d, and this Nacre reads format %d: upgrade Nacre", r.name, v, version)
	}
	r.offset = fileHeaderSize
	return nil
}

var errBadFrame = errors.New("a frame fails its checksum")

func (r *Reader) readFrame() (frameHeader, error) {
	var p [frameHeaderSize]byte
	if n, err := r.file.ReadAt(p[:], r.offset); n < len(p) {
		return frameHeader{}, err
	}
	header, ok := parseFrameHeader(p[:])
	if !ok {
		return header, errBadFrame
	}
	r.payload.Reset()
	n, err := r.payload.ReadFrom(io.NewSectionReader(r.file, r.offset+frameHeaderSize, int64(header.size)))
	switch {
	case err != nil || n < int64(header.size):
		return header, cmp.Or(err, io.EOF)
	case crc32.Checksum(r.payload.Bytes(), castagnoli) != header.checksum:
		return header, errBadFrame
	}
	return header, nil
}

func (r *Reader) tornOrDamaged() (frameHeader, error) {
	if found, err := r.frameAfter(r.offset); !found {
		return frameHeader{}, cmp.Or(err, io.EOF)
	}
	// A recovering Writer may have just replaced a torn tail.
	header, err := r.readFrame()
	if errors.Is(err, errBadFrame) {
		err = r.damaged(err)
	}
	return header, err
}

// frameAfter reports whether a frame starts anywhere beyond an offset.
func (r *Reader) frameAfter(offset int64) (bool, error) {
	rest := bufio.NewReader(io.NewSectionReader(r.file, offset+1, math.MaxInt64-offset-1))
	for {
		p, err := rest.Peek(frameHeaderSize)
		if errors.Is(err, io.EOF) {
			return false, nil
		} else if err != nil {
			return false, err
		}
		if _, ok := parseFrameHeader(p); ok {
			return true, nil
		}
		_, _ = rest.Discard(1) // it has just been peeked
	}
}

func (r *Reader) damaged(cause error) error {
	return fmt.Errorf("%s is damaged at offset %d: %w; restore it from a backup", r.name, r.offset, cause)
}

func (r *Reader) decode(payload []byte, sink event.Sink) error {
	var now market.Time
	for len(payload) > 0 {
		var size uint64
		var elapsed market.Time
		kind, start := payload[0], read(payload, 1, &size)
		if start > len(payload) || size > uint64(len(payload)-start) {
			return errMalformed
		}
		record := payload[start : start+int(size)]
		payload = payload[start+int(size):]
		if start = read(record, 0, &elapsed); start > len(record) {
			return errMalformed
		}
		now, record = now+elapsed, record[start:]

		switch {
		case kind < firstCommand && r.events[kind] != nil:
			e := r.events[kind]
			if !readFrequent(record, e) {
				c := codec{reading: true, buf: record}
				if c.event(e); c.err != nil {
					return c.err
				}
			}
			*e.Header() = event.Head{Seq: r.nextSeq, Time: now}
			r.nextSeq++
			sink(e)
		case kind < firstCommand || r.commands[kind-firstCommand] == nil:
			return fmt.Errorf("record kind %d is unknown", kind)
		case r.OnCommand != nil:
			c, command := codec{reading: true, buf: record}, r.commands[kind-firstCommand]
			if c.command(command); c.err != nil {
				return c.err
			}
			r.OnCommand(now, command)
		}
	}
	return nil
}

// Resume returns a Writer that continues the journal after the frames read so
// far, cutting off a torn tail. Call it once Next has returned io.EOF, with
// the same journal opened for appending.
func (r *Reader) Resume(file interface {
	File
	Truncate(size int64) error
}) (*Writer, error) {
	if r.sealed {
		return nil, fmt.Errorf("%s is a finished day and cannot be continued", r.name)
	}
	if err := errors.Join(file.Truncate(r.offset), file.Sync()); err != nil {
		return nil, err
	}
	if r.offset == 0 {
		return NewWriter(file), nil
	}
	w := &Writer{file: file, nextSeq: r.nextSeq, offset: r.offset}
	w.openFrame()
	return w, nil
}
