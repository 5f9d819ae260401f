package fixsession

import (
	"net"
	"strconv"
	"sync"
	"sync/atomic"
	_ "unsafe" // for go:linkname

	"github.com/quickfixgo/quickfix"
	"github.com/quickfixgo/quickfix/config"
)

// handleConnection runs a session over a connection until it ends. This version of QuickFIX/Go
// otherwise takes connections only from listeners of its own, where anyone could bypass the guard.
//
//go:linkname handleConnection github.com/quickfixgo/quickfix.(*Acceptor).handleConnection
func handleConnection(a *quickfix.Acceptor, conn net.Conn)

// QuickFIX/Go's registry is global, so each session has a qualifier of its own.
var qualifiers atomic.Int64

// engine is a QuickFIX/Go acceptor with one session, and that session's application and log.
type engine struct {
	s        *Session
	id       quickfix.SessionID
	acceptor *quickfix.Acceptor
	turn     turn

	uncounted bool // the message being refused is not the one expected
	acod      bool // the Logon being accepted asks for cancel on disconnect
}

func startEngine(s *Session) (*engine, error) {
	session := quickfix.NewSessionSettings()
	for name, value := range map[string]string{
		config.BeginString:      quickfix.BeginStringFIX42,
		config.SenderCompID:     s.options.CompID,
		config.TargetCompID:     s.options.ClientCompID,
		config.SessionQualifier: strconv.FormatInt(qualifiers.Add(1), 10),
		// Its check would log out where an order is only to be rejected, and skips resent orders.
		config.CheckLatency: "N",
		// Its timers allow 1.2 intervals and then drop without a Logout, so the link keeps the time.
		config.HeartBtIntOverride: "Y",
		config.HeartBtInt:         strconv.Itoa(365 * heartbeatMax),
	} {
		session.Set(name, value)
	}
	e := &engine{s: s, turn: turn{token: quickfix.NewMessage()}}
	e.turn.token.Header.SetString(35, "8")
	settings := quickfix.NewSettings()
	var err error
	if e.id, err = settings.AddSession(session); err != nil {
		return nil, err
	}
	if e.acceptor, err = quickfix.NewAcceptor(e, messageStore{e}, settings, events{e}); err != nil {
		return nil, err
	}
	*settings = *quickfix.NewSettings() // so that Start runs the session but finds no port to listen on
	return e, e.acceptor.Start()
}

func (e *engine) stop() {
	_ = quickfix.UnregisterSession(e.id)
	go e.acceptor.Stop() // which waits for the whole second that the session starts on
}

func (e *engine) handle(l *link) { handleConnection(e.acceptor, guarded{l.conn, l}) }

// guarded is the connection that QuickFIX/Go sees. Its writes go nowhere: a message
// leaves by way of the store, in a batch, and so a slow client never blocks it.
type guarded struct {
	net.Conn
	l *link
}

func (g guarded) Read(p []byte) (int, error) { return g.l.Read(p) }
func (guarded) Write(p []byte) (int, error)  { return len(p), nil }
func (guarded) Close() error                 { return nil }
func (guarded) LocalAddr() net.Addr          { return &net.TCPAddr{} }

// send sends an administrative message with at most one field.
func (e *engine) send(msgType string, tag quickfix.Tag, value string) {
	m := quickfix.NewMessage()
	m.Header.SetString(35, msgType)
	if value != "" {
		m.Body.SetString(tag, value)
	}
	_ = quickfix.SendToTarget(m, e.id) // only the store can fail, and it reports that itself
}

// turn is a place in QuickFIX/Go's order of sending, taken with a message that is never sent.
type turn struct {
	sync.Mutex
	token *quickfix.Message
	do    func()
}

// inTurn runs do while QuickFIX/Go can number no message of its own, so that do may number a batch.
// QuickFIX/Go's own queue takes one message at a time and spins between them, at three times the cost.
func (e *engine) inTurn(do func()) {
	e.turn.Lock()
	defer e.turn.Unlock()
	e.turn.do = do
	_ = quickfix.SendToTarget(e.turn.token, e.id) // ToApp runs do, and declines the token
}
