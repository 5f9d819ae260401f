package journal

import (
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"io"
	"slices"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

// File is where a Writer appends. An *os.File is one.
type File interface {
	io.Writer
	Sync() error
}

// Writer collects records into a frame, and writes it on Commit. After a
// failure every later call fails the same way, so a journal has no holes.
type Writer struct {
	file     File
	c        codec
	frame    int // where the open frame starts in c.buf
	last     market.Time
	firstSeq uint64
	nextSeq  uint64
	offset   int64
}

// NewWriter starts a journal in an empty file.
func NewWriter(file File) *Writer {
	w := &Writer{file: file, nextSeq: 1}
	w.c.buf = binary.LittleEndian.AppendUint32([]byte(fileMagic), version)
	w.openFrame()
	return w
}

func (w *Writer) openFrame() {
	w.frame, w.last, w.firstSeq = len(w.c.buf), 0, w.nextSeq
	w.c.buf = append(w.c.buf, make([]byte, frameHeaderSize)...)
}

// Command records a command. Call it just before applying the command.
func (w *Writer) Command(now market.Time, command event.Command) {
	start := w.begin(now)
	w.end(start, w.c.command(command))
}

// Event records the stream's next event. It is an event.Sink.
func (w *Writer) Event(e event.Event) {
	head := e.Header()
	if head.Seq != w.nextSeq && w.c.err == nil {
		w.c.err = fmt.Errorf("event %d follows event %d", head.Seq, w.nextSeq-1)
	}
	w.nextSeq++
	start := w.begin(head.Time)
	w.end(start, w.c.event(e))
}

// begin leaves room for a kind and a one-byte size, which nearly all records need.
func (w *Writer) begin(now market.Time) (start int) {
	w.c.buf = append(w.c.buf, 0, 0)
	start = len(w.c.buf)
	w.c.keep = start
	w.c.buf = binary.AppendUvarint(w.c.buf, uint64(now-w.last))
	w.last = now
	return start
}

func (w *Writer) end(start int, kind byte) {
	buf := w.c.buf
	for len(buf) > w.c.keep && buf[len(buf)-1] == 0 {
		buf = buf[:len(buf)-1]
	}
	buf[start-2] = kind
	if size := len(buf) - start; size < 0x80 {
		buf[start-1] = byte(size)
	} else {
		var wide [binary.MaxVarintLen64]byte
		buf = slices.Replace(buf, start-1, start, binary.AppendUvarint(wide[:0], uint64(size))...)
	}
	w.c.buf = buf
}

// Pending returns the bytes that the next Commit will write.
func (w *Writer) Pending() int { return len(w.c.buf) - w.frame - frameHeaderSize }

// Offset returns where the frames committed so far end.
func (w *Writer) Offset() int64 { return w.offset }

// Commit writes what has been recorded as one frame, which then survives the
// process but not yet a power cut. Call it between commands.
func (w *Writer) Commit() error {
	if w.Pending() > 0 {
		w.writeFrame()
	}
	return w.c.err
}

// Sync commits and waits for the disk.
func (w *Writer) Sync() error {
	if w.Commit() == nil {
		w.c.err = w.file.Sync()
	}
	return w.c.err
}

// Seal commits, marks the journal finished and waits for the disk.
func (w *Writer) Seal() error {
	if w.Commit() == nil {
		w.writeFrame()
	}
	return w.Sync()
}

func (w *Writer) writeFrame() {
	payload := w.c.buf[w.frame+frameHeaderSize:]
	if len(payload) > frameSizeMax && w.c.err == nil {
		w.c.err = fmt.Errorf("one commit of %d bytes is over the limit of %d", len(payload), frameSizeMax)
	}
	if w.c.err == nil {
		frameHeader{uint32(len(payload)), w.firstSeq, crc32.Checksum(payload, castagnoli)}.put(w.c.buf[w.frame:])
		if _, w.c.err = w.file.Write(w.c.buf); w.c.err == nil {
			w.offset += int64(len(w.c.buf))
		}
	}
	w.c.buf = w.c.buf[:0]
	w.openFrame()
}
