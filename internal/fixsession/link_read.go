package fixsession

import (
	"errors"
	"io"
	"os"
	"time"
)

// QuickFIX/Go keeps in memory whatever arrives beyond a gap.
const earlyBytesMax = 4 << 20

// Read gives QuickFIX/Go the client's messages, one at a time and only once they
// are known to be whole and of bounded size, which its own parser does not ensure.
func (l *link) Read(p []byte) (int, error) {
	l.reading.Lock()
	defer l.reading.Unlock()
	if len(l.unread) == 0 {
		<-l.answered
		var err error
		if l.unread, err = l.next(); err != nil {
			if v := violation(""); !errors.As(l.end(err), &v) && !l.last {
				l.live.Store(false) // the client is gone, so what is queued waits for the next
			}
			return 0, io.EOF
		}
	}
	n := copy(p, l.unread)
	l.unread = l.unread[n:]
	return n, nil
}

func (l *link) next() ([]byte, error) {
	if l.last || !l.live.Load() {
		return nil, errors.New("logged out")
	}
	l.deadline, l.tested = time.Time{}, false
	message, err := Read(l.in, l.s.options.SkipChecksum)
	if err != nil {
		return nil, err
	}
	h, err := inspect(message)
	if err != nil {
		return nil, err
	}
	msgType := string(h.msgType)
	if msgType == "A" {
		return nil, violation("a Logon was sent while logged on")
	}
	// QuickFIX/Go may not have counted the two messages before this one yet.
	_, expected := l.s.store.next()
	if expected > l.gapEnd {
		l.early = 0
	}
	if h.seq > expected+2 {
		l.gapEnd = max(l.gapEnd, h.seq)
		if l.early += len(message); l.early > earlyBytesMax {
			return nil, violation("too many messages were sent beyond a gap: answer the Resend Request first")
		}
	}
	// Its reading goroutine leaks if it holds one more message when the session ends.
	tooLow := (h.seq < expected || h.seq == l.seq) && !h.possDup && msgType != "2" && msgType != "4"
	l.last = !l.s.options.addressed(h) || msgType == "5" || tooLow
	if l.seq = h.seq; msgType == "4" {
		l.seq = 0 // a Sequence Reset need not use up its number
	}
	return message, nil
}

// socket reads the connection. Silence for a heartbeat interval and a second
// earns a Test Request, and as much again ends the connection.
type socket struct{ *link }

func (s socket) Read(p []byte) (int, error) {
	if s.heartbeat.Load() == 0 {
		return s.conn.Read(p)
	}
	for {
		if s.deadline.IsZero() {
			s.deadline = time.Now().Add(s.patience())
		}
		s.mu.Lock()
		ended := s.ended
		if ended == nil {
			_ = s.conn.SetReadDeadline(s.deadline)
		}
		s.mu.Unlock()
		if ended != nil {
			return 0, ended
		}
		n, err := s.conn.Read(p)
		switch {
		case !errors.Is(err, os.ErrDeadlineExceeded):
			return n, err
		case time.Now().Before(s.deadline): // woken by end
		case s.tested:
			return 0, violation("two heartbeats were missed")
		default:
			s.deadline, s.tested = time.Time{}, true
			s.s.engine.send("1", 112, time.Now().UTC().Format(timeLayout))
		}
	}
}

func (l *link) patience() time.Duration { return time.Duration(l.heartbeat.Load()) + time.Second }
