package fixsession

import (
	"bufio"
	"context"
	"errors"
	"io"
	"net"
	"sync"
	"sync/atomic"
	"time"
)

// link is one connection, from its Logon on.
type link struct {
	s        *Session
	conn     net.Conn
	spelling string // the venue's CompID as this client writes it
	inbox    *inbox

	heartbeat atomic.Int64  // a time.Duration, set when the Logon is accepted
	answered  chan struct{} // closed once the client is logged on, or never will be
	answer    func()
	loggedOn  bool
	live      atomic.Bool // logged on, and no Logout has been sent
	resending atomic.Bool

	reader

	records scanner // used only in a turn

	wake     chan struct{}
	mu       sync.Mutex
	room     sync.Cond
	out      []byte // numbered messages for the socket
	ended    error  // why nothing more is read
	hangUp   *time.Timer
	finished bool // nothing more will be added to out
	broken   bool // nothing more can be written
}

func newLink(s *Session, conn net.Conn) *link {
	l := &link{s: s, conn: conn, answered: make(chan struct{}), wake: make(chan struct{}, 1)}
	l.answer = sync.OnceFunc(func() { close(l.answered) })
	l.room.L = &l.mu
	l.inbox = newInbox(l)
	return l
}

// run serves the connection until it ends, and leaves the session ready for another.
func (l *link) run() {
	s := l.s
	defer context.AfterFunc(s.closing, func() { _ = l.end(context.Cause(s.closing)) })()
	var writer, deliverer sync.WaitGroup
	writer.Go(l.writeAll)
	deliverer.Go(l.inbox.deliver)

	s.engine.handle(l)
	l.answer()
	why := l.end(io.EOF)
	l.reading.Lock() // QuickFIX/Go does not wait for its reading goroutine
	l.last = true
	l.reading.Unlock()
	l.inbox.close()
	deliverer.Wait()
	s.store.forgetHeld()

	l.hangUp.Reset(farewell) // the application's time is not the client's
	defer l.hangUp.Stop()
	if text := violation(""); errors.As(why, &text) && l.live.Load() {
		for s.closing.Err() != nil && l.pump(windowBytes) && l.awaitRoom() {
		}
		l.pump(windowBytes)
		s.engine.send("5", 58, string(text))
	}
	l.live.Store(false)
	if l.loggedOn && s.closing.Err() == nil {
		s.log.Info("FIX client disconnected", "reason", why)
		pause := s.options.Application.LoggedOut()
		s.pausedUntil = time.Now().Add(pause)
	}
	l.mu.Lock()
	l.finished = true
	l.mu.Unlock()
	l.wakeWriter()
	writer.Wait()
	_ = s.store.flush(false) // the store reports its own failure
}

// end stops the reading, and returns the first reason given. A violation is told to the client.
func (l *link) end(why error) error {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.ended == nil {
		l.ended = why
		_ = l.conn.SetReadDeadline(time.Unix(1, 0))
		// From here on a client that does not read holds nothing up for long.
		l.hangUp = time.AfterFunc(farewell, func() { _ = l.conn.Close() })
	}
	return l.ended
}

// linger lets the client hang up first. Closing on unread input resets the
// connection, which can destroy the Logout on its way.
func (l *link) linger() {
	if tcp, ok := l.conn.(*net.TCPConn); ok && tcp.CloseWrite() == nil {
		_ = tcp.SetReadDeadline(time.Now().Add(250 * time.Millisecond))
		_, _ = io.Copy(io.Discard, tcp)
	}
}

// reader is the part of a link that belongs to whoever is reading.
type reader struct {
	reading  sync.Mutex
	in       *bufio.Reader
	unread   []byte    // of the message that QuickFIX/Go is taking
	last     bool      // that message ends the connection
	seq      int       // and this is its number
	deadline time.Time // for the next message; zero until it is waited for
	tested   bool      // a Test Request is unanswered
	gapEnd   int       // the highest number that came early
	early    int       // bytes that QuickFIX/Go holds until the gap is filled
}
