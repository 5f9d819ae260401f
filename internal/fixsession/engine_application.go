package fixsession

import (
	"fmt"
	"slices"
	"time"

	"github.com/quickfixgo/quickfix"
)

// The engine as a quickfix.Application. It is called only while a link has the seat.

func (e *engine) OnCreate(quickfix.SessionID) {}
func (e *engine) OnLogout(quickfix.SessionID) {}

func (e *engine) OnLogon(quickfix.SessionID) {
	l := e.s.link.Load()
	e.s.log.Info("FIX client logged on", "from", l.conn.RemoteAddr())
	l.loggedOn = true
	l.live.Store(true)
	e.s.options.Application.LoggedOn(e.acod)
	l.answer()
	l.wakeWriter()
}

func (e *engine) ToAdmin(m *quickfix.Message, _ quickfix.SessionID) {
	l := e.s.link.Load()
	m.Header.SetString(49, l.spelling)
	switch msgType, _ := m.MsgType(); msgType {
	case "A":
		m.Body.SetInt(108, int(time.Duration(l.heartbeat.Load())/time.Second))
	case "5":
		l.live.Store(false)
		if text, _ := m.Body.GetString(58); text != "" && !l.loggedOn {
			e.s.log.Warn("refused a FIX Logon", "from", l.conn.RemoteAddr(), "reason", text)
		}
	}
}

func (e *engine) ToApp(m *quickfix.Message, _ quickfix.SessionID) error {
	if m == e.turn.token {
		e.turn.do()
		return quickfix.ErrDoNotSend
	}
	m.Header.SetString(49, e.s.link.Load().spelling) // of a resent message
	return nil
}

func (e *engine) FromAdmin(raw *quickfix.Message, _ quickfix.SessionID) quickfix.MessageRejectError {
	l, m := e.s.link.Load(), Parse(raw.Bytes())
	f := checkAdmin(m, raw.ReceiveTime)
	if wait := time.Until(e.s.pausedUntil); m.Type == "A" && f == nil && wait > 0 {
		f = &fault{text: fmt.Sprintf("the port is paused after cancel on disconnect: log on again in %v", wait.Truncate(time.Second)+time.Second)}
	}
	// QuickFIX/Go counts whatever it refuses, which in a gap would pass over an order.
	_, expected := e.s.store.next()
	e.uncounted = f != nil && m.Seq != expected
	switch {
	case f != nil && m.Type == "A":
		return quickfix.RejectLogon{Text: f.text}
	case f != nil && f.tag == 0:
		return quickfix.NewMessageRejectError(f.text, int(f.reason), nil)
	case f != nil:
		return quickfix.NewMessageRejectError(f.text, int(f.reason), new(quickfix.Tag(f.tag)))
	case m.Type == "A":
		l.heartbeat.Store(int64(time.Duration(number(m.Get(108))) * time.Second))
		e.acod = m.Get(96) == "1"
	case m.Type == "1", m.Type == "5":
		// The answer follows the answers to all that came before.
		l.inbox.settle()
		l.pump(catchUpBytes)
	case m.Type == "3":
		e.s.log.Warn("the FIX client rejected a message", "message", m)
	}
	return nil
}

func (e *engine) FromApp(raw *quickfix.Message, _ quickfix.SessionID) quickfix.MessageRejectError {
	l, m := e.s.link.Load(), Parse(raw.Bytes())
	e.uncounted = false
	switch f := check(m, raw.ReceiveTime); {
	case f == nil && slices.Contains(e.s.options.Accepts, m.Type):
		l.inbox.add(m)
	case !l.inbox.settle(): // which keeps the answers in order
	case f != nil:
		e.s.Reject(m, f.reason, f.tag, f.text)
	default:
		e.s.refuse(m)
	}
	return nil
}
