package initiator

import (
	"context"
	"errors"
	"io"
	"os"
	"time"
)

const (
	tick          = 100 * time.Millisecond // how often a quiet session looks at its clocks
	logonTimeout  = 10 * time.Second
	settleTimeout = 2 * time.Second
	logoutTimeout = 2 * time.Second
)

// session outlasts its connections. One goroutine owns it.
type session struct {
	Options
	recorder Recorder
	store    *store
	// taken is the last message given to the recorder, and due is when the oldest of them must be committed.
	taken place
	due   time.Time

	logons     int
	loggedOnAt time.Time
	connection
}

type connection struct {
	*wire
	loggedOn bool
	// expected is the venue's next number. Up to awaited, a resend is under way.
	expected, awaited int64
	// proving says that the resend begins with taken, to show that the numbers still mean what they did.
	proving bool
	// heard is when anything last arrived, and advanced when a resend was last asked for or bore fruit.
	heard, advanced, spoke time.Time
	tested                 bool
	leaving                time.Time // when our Logout was sent
}

func (c *connection) gapOpen() bool { return c.loggedOn && c.expected <= c.awaited }

// converse runs one connection to its end.
func (s *session) converse(ctx context.Context) error {
	if err := s.sendLogon(); err != nil {
		return err
	}
	for {
		m, err := s.read(time.Now().Add(tick))
		switch {
		case err == nil:
			s.heard, s.tested = time.Now(), false
			err = s.receive(m)
		case errors.Is(err, os.ErrDeadlineExceeded):
			err = s.watchSilence()
		case errors.Is(err, io.EOF):
			err = brokenf("the venue closed the connection")
		default:
			err = broken{err}
		}
		if err == nil {
			err = s.keepTime(ctx)
		}
		if err != nil {
			return err
		}
	}
}

// watchSilence is called only when nothing is waiting, so a slow commit is not taken for a dead venue.
func (s *session) watchSilence() error {
	silence, patience := time.Since(s.heard), s.patience()
	switch {
	case !s.loggedOn && silence > logonTimeout:
		return brokenf("the Logon was not answered within %v", logonTimeout)
	case !s.loggedOn:
		return nil
	case silence > 2*patience:
		return brokenf("the venue has been silent for %v", 2*patience)
	case s.gapOpen() && time.Since(s.advanced) > 2*patience:
		return brokenf("the venue has not resent message %d", s.expected)
	case silence > patience && !s.tested:
		s.tested = true
		return s.send("1", field{112, "silence"})
	}
	return nil
}

func (s *session) patience() time.Duration { return s.Heartbeat + s.Heartbeat/5 }

func (s *session) keepTime(ctx context.Context) error {
	now := time.Now()
	switch {
	case !s.leaving.IsZero():
		if now.Sub(s.leaving) > logoutTimeout {
			return brokenf("the Logout was not answered")
		}
	case ctx.Err() != nil && !s.loggedOn:
		return broken{ctx.Err()}
	case ctx.Err() != nil:
		s.leaving = now
		return s.send("5")
	case s.loggedOn && now.Sub(s.spoke) >= s.Heartbeat:
		return s.send("0")
	case !s.due.IsZero() && now.After(s.due) && (s.recorder.Settled() || now.Sub(s.due) > settleTimeout):
		return s.commit()
	}
	return nil
}

func (s *session) commit() error {
	if s.due.IsZero() {
		return nil
	}
	if err := s.recorder.Commit(); err != nil {
		return err
	}
	s.due, s.store.Recorded = time.Time{}, s.taken
	return s.store.save()
}
