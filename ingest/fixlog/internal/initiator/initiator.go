// Package initiator is the firm's side of a FIX drop copy session, of any
// version from 4.0 on. It logs on, keeps the heartbeat, asks for what it has
// missed and hands over the application's messages in sequence. It sends none.
//
// Delivery is at least once. A message counts as received only when the
// Recorder has committed it, so after a kill the venue is asked for it again.
// Nothing that was sent or received is kept, so a password never reaches disk.
//
// QuickFIX/Go's initiator is not used because it buffers a message of any size,
// and cannot go back to a message that it has already counted.
package initiator

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"time"

	"github.com/nacre-markets/nacre/internal/fixscan"
)

const (
	// Until one logon has succeeded the address is in doubt. A few tries let the
	// venue notice that a killed predecessor is gone.
	firstAttempts = 4
	pauseMin      = 250 * time.Millisecond
	pauseMax      = 15 * time.Second
	dialTimeout   = 5 * time.Second
)

// Recorder keeps what a session receives. An error from it ends Run.
type Recorder interface {
	// Take is lent an application message, whose Line is its MsgSeqNum.
	Take(*fixscan.Message) error
	// Settled is false while what was taken is better committed with the next messages.
	Settled() bool
	// Commit makes all that was taken durable.
	Commit() error
}

// Options describe a session.
type Options struct {
	Address
	Password string
	// Dir keeps the session's position between runs. The position holds only for
	// one Destination, which names where the Recorder keeps its messages.
	Dir, Destination string
	// CommitEvery is how long a message can wait for its commit.
	CommitEvery time.Duration
	Log         *slog.Logger
}

// broken ends a connection, where any other error ends Run.
type broken struct{ error }

func brokenf(format string, args ...any) error { return broken{fmt.Errorf(format, args...)} }

// Run records until ctx is done, and then commits and returns nil. It connects
// again whenever a connection is lost, but not after a refused Logon, since
// repeating a wrong password can lock an account.
func Run(ctx context.Context, o Options, r Recorder) (err error) {
	store, err := openStore(o.Dir, &o.Address)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, store.close()) }()
	if store.Destination != o.Destination {
		store.Destination, store.Recorded = o.Destination, place{}
	}
	s := &session{Options: o, recorder: r, store: store, taken: store.Recorded}
	for attempt, pause := 1, pauseMin; ; attempt, pause = attempt+1, min(2*pause, pauseMax) {
		logons := s.logons
		err := s.connect(ctx)
		if err != nil && !errors.As(err, &broken{}) {
			return err
		}
		if err := s.commit(); err != nil || ctx.Err() != nil {
			return err
		}
		if s.logons == 0 && attempt == firstAttempts {
			return fmt.Errorf("no logon to %s: %w; check the address, both CompIDs and the version, and that no other client has the session", o.Host, err)
		}
		if s.logons > logons && time.Since(s.loggedOnAt) > time.Second {
			pause = pauseMin
		}
		if s.logons > 0 {
			o.Log.Warn("not connected", "cause", err, "retry_in", pause)
		}
		select {
		case <-ctx.Done():
			return nil
		case <-time.After(pause):
		}
	}
}

func (s *session) connect(ctx context.Context) error {
	conn, err := (&net.Dialer{Timeout: dialTimeout}).DialContext(ctx, "tcp", s.Host)
	if err != nil {
		return broken{err}
	}
	defer func() { _ = conn.Close() }()
	s.connection = connection{wire: newWire(conn), heard: time.Now()}
	err = s.converse(ctx)
	if s.gapOpen() {
		s.Log.Warn("messages are still missing, and will be asked for at the next logon", "from", s.expected, "to", s.awaited)
	}
	return err
}
