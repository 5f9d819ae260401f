package fixsession

import (
	"net"
	"strconv"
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

	cursor    int64 // for the message being numbered; under QuickFIX/Go's send lock
	uncounted bool  // the message being refused is not the one expected
	acod      bool  // the Logon being accepted asks for cancel on disconnect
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
	e := &engine{s: s}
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

// carry sends a posted message. All its fields ride as the value of the first,
// which keeps their order and spares a map and a sort for each message.
func (e *engine) carry(m *quickfix.Message, msgType, fields []byte) error {
	m.Header.SetBytes(35, msgType)
	m.Body.Clear()
	if tag, value, rest, ok := cut(fields); ok {
		m.Body.SetBytes(quickfix.Tag(tag), fields[len(fields)-len(rest)-len(value)-1:len(fields)-1])
	}
	return quickfix.SendToTarget(m, e.id)
}
