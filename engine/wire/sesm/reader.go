package sesm

import (
	"errors"
	"fmt"
	"io"
)

// Room for the longest packet, and for enough short ones that a busy line costs few reads.
const bufferSize = 128 << 10

// Reader cuts a stream into packets without copying them. One goroutine owns it.
type Reader struct {
	from   io.Reader
	buf    []byte
	unread []byte // within buf
}

// NewReader reads packets from a stream.
func NewReader(from io.Reader) *Reader {
	return &Reader{from: from, buf: make([]byte, bufferSize)}
}

// Ready reports whether Next will return without reading from the stream.
// A caller uses it to handle all that has arrived as one batch.
func (r *Reader) Ready() bool {
	return len(r.unread) >= 2 && len(r.unread) >= 2+int(le.Uint16(r.unread))
}

// Next returns the next packet. Bodies stay valid until Next is called while
// the Reader is not Ready. The error is io.EOF between packets and
// io.ErrUnexpectedEOF within one. After a timeout, Next can be called again
// and loses nothing.
func (r *Reader) Next() (Packet, error) {
	for !r.Ready() {
		if err := r.fill(); err != nil {
			return Packet{}, err
		}
	}
	end := 2 + int(le.Uint16(r.unread))
	if end == 2 {
		return Packet{}, fmt.Errorf("%w: its length is 0, which leaves no room for a type", ErrMalformed)
	}
	p := Packet{Type: r.unread[2], Body: r.unread[3:end:end]}
	r.unread = r.unread[end:]
	return p, nil
}

func (r *Reader) fill() error {
	kept := len(r.unread)
	// A packet that trickles in is moved to the front once, not once a read.
	if cap(r.unread) != cap(r.buf) {
		copy(r.buf, r.unread)
	}
	n, err := r.from.Read(r.buf[kept:])
	r.unread = r.buf[:kept+n]
	switch {
	case r.Ready():
		return nil // a stream that has failed fails again on the next read
	case errors.Is(err, io.EOF) && len(r.unread) > 0:
		return io.ErrUnexpectedEOF
	}
	return err
}
