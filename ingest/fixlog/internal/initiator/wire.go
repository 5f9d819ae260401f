package initiator

import (
	"bufio"
	"bytes"
	"fmt"
	"net"
	"strconv"
	"time"

	"github.com/nacre-markets/nacre/internal/fixscan"
)

const (
	messageBytesMax = 1 << 20
	headBytesMax    = len("8=FIXT.1.1\x019=000000000000\x01")
	trailerBytes    = len("10=000\x01")
	writeTimeout    = 10 * time.Second
)

// wire frames one connection's messages.
type wire struct {
	conn    net.Conn
	in      *bufio.Reader
	message fixscan.Message
}

func newWire(conn net.Conn) *wire {
	return &wire{conn: conn, in: bufio.NewReaderSize(conn, headBytesMax+messageBytesMax+trailerBytes)}
}

// read returns the next message, which is valid until the next call. It
// consumes nothing of an unfinished one, so it can be called again after a timeout.
func (w *wire) read(deadline time.Time) (*fixscan.Message, error) {
	if err := w.conn.SetReadDeadline(deadline); err != nil {
		return nil, err
	}
	// No message is shorter than the longest head.
	head, err := w.in.Peek(headBytesMax)
	if err != nil {
		return nil, err
	}
	_, rest, _ := bytes.Cut(head, []byte("\x019="))
	digits, rest, found := bytes.Cut(rest, []byte{1})
	length, err := strconv.Atoi(string(digits))
	switch {
	case !bytes.HasPrefix(head, []byte("8=FIX")) || !found || err != nil || length < 1:
		return nil, fmt.Errorf("what arrived is not FIX: %q", head)
	case length > messageBytesMax:
		return nil, fmt.Errorf("a message of %d bytes is past the limit of %d MiB", length, messageBytesMax>>20)
	}
	raw, err := w.in.Peek(len(head) - len(rest) + length + trailerBytes)
	if err != nil {
		return nil, err
	}
	if err := w.message.Parse(raw); err != nil {
		return nil, err
	}
	_, err = w.in.Discard(len(raw))
	return &w.message, err
}

// write frames fields, which begin with MsgType.
func (w *wire) write(beginString string, fields []byte) error {
	message := fmt.Appendf(nil, "8=%s\x019=%d\x01%s", beginString, len(fields), fields)
	var sum byte
	for _, b := range message {
		sum += b
	}
	if err := w.conn.SetWriteDeadline(time.Now().Add(writeTimeout)); err != nil {
		return err
	}
	_, err := w.conn.Write(fmt.Appendf(message, "10=%03d\x01", sum))
	return err
}

// number returns a tag's value, or zero.
func number(m *fixscan.Message, tag int32) int64 {
	n, _ := strconv.ParseInt(string(m.Get(tag)), 10, 64)
	return max(n, 0)
}
