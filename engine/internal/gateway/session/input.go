package session

import (
	"encoding/binary"
	"fmt"
	"net"
	"time"

	"github.com/nacre-markets/nacre/engine/wire/sesm"
)

// A packet before the login is short, so a longer one is some other protocol's.
const greetingMax = 1024

// input reads a socket under the session's deadlines.
type input struct {
	socket  net.Conn
	silence time.Duration // zero until the login, which has a deadline of its own
	renewed time.Time     // when the deadline was last moved
	at      time.Time     // of the last read
	opening []byte        // the first packet's length
}

func (in *input) Read(p []byte) (int, error) {
	// Moving a deadline is dear, so it is set a little late and moved seldom.
	if slack := in.silence / 16; slack > 0 && time.Since(in.renewed) > slack {
		in.renewed = time.Now()
		_ = in.socket.SetReadDeadline(in.renewed.Add(in.silence + slack))
	}
	n, err := in.socket.Read(p)
	in.at = time.Now()
	if len(in.opening) < 2 {
		in.opening = append(in.opening, p[:min(n, 2)]...)
		if len(in.opening) >= 2 && binary.LittleEndian.Uint16(in.opening) > greetingMax {
			return 0, fmt.Errorf("%w: the first packet must be a login request", sesm.ErrMalformed)
		}
	}
	return n, err
}

// meter counts packets in a window that starts with the first of them.
type meter struct {
	from  time.Time
	count int
}

func (m *meter) over(now time.Time, limit int, window time.Duration) bool {
	if m.count++; m.count == 1 || now.Sub(m.from) >= window {
		m.from, m.count = now, 1
	}
	return m.count > limit
}
