package fixsession

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"sync"
	"sync/atomic"
	"time"
)

const (
	logonWait    = 10 * time.Second
	strangersMax = 16              // connections that have yet to send a Logon
	farewell     = 2 * time.Second // for a closing connection to take what is left
)

// Session is one FIX session for one trading day.
type Session struct {
	options Options
	log     *slog.Logger
	store   *store
	engine  *engine

	closing     context.Context // its cause is the Logout's text
	stop        context.CancelCauseFunc
	running     sync.WaitGroup
	close       sync.Once
	closeErr    error
	seat        chan struct{} // held by the one connection that QuickFIX/Go has
	link        atomic.Pointer[link]
	pausedUntil time.Time // belongs to whoever has the seat
}

// Open reads the session's file, or makes it.
func Open(o Options) (*Session, error) {
	if o.CompID == "" || o.ClientCompID == "" {
		return nil, errors.New("a FIX session needs the venue's CompID and the client's")
	}
	if o.Log == nil {
		o.Log = slog.New(slog.DiscardHandler)
	}
	if o.Application == nil {
		o.Application, o.Accepts = sendOnly{}, nil
	}
	s := &Session{options: o, log: o.Log.With("comp_id", o.ClientCompID), seat: make(chan struct{}, 1)}
	s.closing, s.stop = context.WithCancelCause(context.Background())
	var err error
	if s.store, err = openStore(o.Path, o.Sync, s.fail); err != nil {
		return nil, err
	}
	if s.engine, err = startEngine(s); err != nil {
		return nil, errors.Join(fmt.Errorf("starting QuickFIX/Go: %w", err), s.store.close(false))
	}
	return s, nil
}

func (s *Session) fail(err error) {
	s.log.Error("the FIX session has stopped", "error", err)
	s.stop(err)
	if s.options.Failed != nil {
		s.options.Failed(err)
	}
}

// Serve accepts connections in the background until Close, which closes the listener.
// QuickFIX/Go starts on a whole second, so a Logon just after Open waits for the next one.
func (s *Session) Serve(l net.Listener) {
	strangers := make(chan struct{}, strangersMax)
	s.running.Go(func() {
		<-s.closing.Done()
		_ = l.Close()
	})
	s.running.Go(func() {
		for {
			conn, err := l.Accept()
			if errors.Is(err, net.ErrClosed) || err != nil && s.closing.Err() != nil {
				return
			} else if err != nil {
				time.Sleep(50 * time.Millisecond) // out of file descriptors, perhaps
				continue
			}
			select {
			case strangers <- struct{}{}:
				s.running.Go(func() { s.serve(conn, strangers) })
			default:
				_ = conn.Close()
			}
		}
	})
}

func (s *Session) serve(conn net.Conn, strangers <-chan struct{}) {
	defer conn.Close()
	l := newLink(s, conn)
	err := s.admit(l)
	<-strangers
	if err != nil {
		// FIX answers a stranger with silence, which also spares the session's numbers.
		if v := violation(""); errors.As(err, &v) {
			s.log.Warn("refused a FIX connection", "from", conn.RemoteAddr(), "reason", err)
		}
		return
	}
	s.link.Store(l)
	l.run()
	s.link.Store(nil)
	<-s.seat
	l.linger()
}

// admit reads a connection's Logon and takes the seat for it.
func (s *Session) admit(l *link) error {
	defer context.AfterFunc(s.closing, func() { _ = l.conn.Close() })()
	_ = l.conn.SetReadDeadline(time.Now().Add(logonWait))
	l.in = bufio.NewReaderSize(socket{l}, bufferBytes)
	message, err := Read(l.in, s.options.SkipChecksum)
	if err != nil {
		return err
	}
	h, err := inspect(message)
	if err != nil {
		return err
	}
	l.spelling = string(h.target)
	if string(h.msgType) != "A" {
		return violation("the first message must be a Logon")
	} else if !s.options.addressed(h) {
		return violation(fmt.Sprintf("the Logon is from %.40q to %.40q, and this port is for %s to %s", h.sender, l.spelling, s.options.ClientCompID, s.options.CompID))
	}
	l.unread = withoutSubIDs(message)
	select {
	case s.seat <- struct{}{}:
		return nil
	case <-s.closing.Done():
		return s.closing.Err()
	case <-time.After(time.Second): // a client may be back before its last connection is cleared away
		return violation("the session is already connected")
	}
}

// Post queues a message. fields is tag=value pairs, each ended by SOH, and is copied. Header
// fields of the application's own (50, 57, 128, 129) come first; the session adds
// 8, 9, 35, 34, 43, 49, 52, 56, 97, 122 and 10. Post only what is already journaled.
func (s *Session) Post(from Origin, msgType string, fields []byte) {
	s.store.post(from, msgType, fields)
	if l := s.link.Load(); l != nil {
		l.wakeWriter()
	}
}

// Rewind says that an engine's journal ended at seq when this run began. If a power cut took
// more from the journal than from the session, new messages are then not mistaken for old ones.
// Call it before posting anything new.
func (s *Session) Rewind(engine int, seq uint64) { s.store.rewind(engine, seq) }

// Connected reports whether a client is logged on.
func (s *Session) Connected() bool {
	l := s.link.Load()
	return l != nil && l.live.Load()
}

// Close sends what is queued to a client that keeps up, then a Logout with the text, and closes
// the file. It waits for the Application, so do not hold a lock that the Application takes.
// What is posted afterwards is dropped.
func (s *Session) Close(text string) error {
	s.close.Do(func() {
		s.stop(violation(text))
		s.running.Wait()
		s.engine.stop()
		s.closeErr = s.store.close(s.options.Sync)
	})
	return s.closeErr
}

type sendOnly struct{}

func (sendOnly) LoggedOn(bool)            {}
func (sendOnly) Receive([]*Message) error { return nil }
func (sendOnly) LoggedOut() time.Duration { return 0 }
