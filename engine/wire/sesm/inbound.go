package sesm

import (
	"fmt"
	"net"
	"time"
)

// A packet before the login is short, so a longer one is some other protocol's.
const greetingMax = 1024

// Inbound is a client's socket as a server's Reader should read it: another
// protocol is refused at once, and a silent link times out.
type Inbound struct {
	Socket net.Conn
	// Silence is how long a read may wait. While it is zero, the socket's deadline is left alone.
	Silence time.Duration
	At      time.Time // of the last read

	renewed time.Time // when the deadline was last moved
	opening []byte    // the first packet's length
}

func (in *Inbound) Read(p []byte) (int, error) {
	// Moving a deadline is dear, so it is set a little late and moved seldom.
	if slack := in.Silence / 16; slack > 0 && time.Since(in.renewed) > slack {
		in.renewed = time.Now()
		_ = in.Socket.SetReadDeadline(in.renewed.Add(in.Silence + slack))
	}
	n, err := in.Socket.Read(p)
	in.At = time.Now()
	if len(in.opening) < 2 {
		in.opening = append(in.opening, p[:min(n, 2)]...)
		if len(in.opening) >= 2 && le.Uint16(in.opening) > greetingMax {
			return 0, fmt.Errorf("%w: %w", ErrMalformed, errNoLogin)
		}
	}
	return n, err
}
