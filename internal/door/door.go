// Package door is what every TCP server here does before it knows its client:
// accept, bound the connections that have yet to log in, and meter them.
package door

import (
	"errors"
	"log/slog"
	"net"
	"slices"
	"sync"
	"time"
)

// Accept hands each connection to admit, until the listener is closed.
func Accept(l net.Listener, log *slog.Logger, admit func(net.Conn)) {
	for {
		switch socket, err := l.Accept(); {
		case errors.Is(err, net.ErrClosed):
			return
		case err != nil:
			// Running out of descriptors passes once connections close.
			log.Warn("cannot accept a connection", "error", err)
			time.Sleep(100 * time.Millisecond)
		default:
			admit(socket)
		}
	}
}

// RivalWait is how long a second login waits to be refused. A client that
// reconnects at once can arrive before the end of its last connection has been read.
const RivalWait = 200 * time.Millisecond

// Lobby holds the connections that are not logged in. It is safe for concurrent use.
type Lobby struct {
	mu      sync.Mutex
	waiting []net.Conn // oldest first
}

// Enter adds a connection. Past the limit it closes the oldest, so that idle
// connections cannot keep a server's own client out.
func (l *Lobby) Enter(socket net.Conn, limit int) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.waiting = append(l.waiting, socket); len(l.waiting) > limit {
		_ = l.waiting[0].Close()
		l.waiting = slices.Delete(l.waiting, 0, 1)
	}
}

// Leave removes a connection that has logged in or closed.
func (l *Lobby) Leave(socket net.Conn) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.waiting = slices.DeleteFunc(l.waiting, func(other net.Conn) bool { return other == socket })
}

// Clear closes every connection in the Lobby.
func (l *Lobby) Clear() {
	l.mu.Lock()
	defer l.mu.Unlock()
	for _, socket := range l.waiting {
		_ = socket.Close()
	}
	l.waiting = nil
}

// Meter counts packets in a window that starts with the first of them. One goroutine owns it.
type Meter struct {
	from  time.Time
	count int
}

// Over counts one, and reports whether the window now holds more than the limit.
func (m *Meter) Over(now time.Time, limit int, window time.Duration) bool {
	if m.count++; m.count == 1 || now.Sub(m.from) >= window {
		m.from, m.count = now, 1
	}
	return m.count > limit
}
