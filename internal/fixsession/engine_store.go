package fixsession

import (
	"bytes"
	"errors"
	"net"
	"time"

	"github.com/quickfixgo/quickfix"
)

// messageStore is the store as QuickFIX/Go uses it.
type messageStore struct{ *engine }

func (m messageStore) Create(quickfix.SessionID) (quickfix.MessageStore, error) { return m, nil }

func (m messageStore) NextSenderMsgSeqNum() int {
	out, _ := m.s.store.next()
	return out
}

func (m messageStore) NextTargetMsgSeqNum() int {
	_, in := m.s.store.next()
	return in
}

func (m messageStore) IncrNextTargetMsgSeqNum() error {
	if m.uncounted {
		m.uncounted = false
		return nil
	}
	return m.s.store.locked(func() { m.s.store.nextIn++ })
}

func (m messageStore) SetNextTargetMsgSeqNum(next int) error {
	return m.s.store.locked(func() { m.s.store.nextIn = next })
}

func (m messageStore) SaveMessageAndIncrNextSenderMsgSeqNum(_ int, message []byte) error {
	if err := m.s.store.save(message, 0); err != nil {
		return err
	}
	m.s.link.Load().queue(message)
	return nil
}

// IterateMessages feeds a resend, as fast as the client reads it.
func (m messageStore) IterateMessages(first, last int, resend func([]byte) error) error {
	l := m.s.link.Load()
	l.resending.Store(true)
	defer l.wakeWriter()
	defer l.resending.Store(false)
	return m.s.store.messages(first, last, func(message []byte) error {
		if !l.awaitRoom() {
			return net.ErrClosed
		}
		return resend(message)
	})
}

func (m messageStore) Reset() error {
	return m.s.store.locked(func() { m.s.store.add(reset) })
}

// A file is for one day and is the session's alone, so it has no schedule and nothing to refresh.
func (messageStore) CreationTime() time.Time   { return time.Time{} }
func (messageStore) SetCreationTime(time.Time) {}
func (messageStore) Refresh() error            { return nil }
func (messageStore) Close() error              { return nil }

// An acceptor that stores its messages calls none of these.
func (messageStore) IncrNextSenderMsgSeqNum() error         { return errors.ErrUnsupported }
func (messageStore) SetNextSenderMsgSeqNum(int) error       { return errors.ErrUnsupported }
func (messageStore) SaveMessage(int, []byte) error          { return errors.ErrUnsupported }
func (messageStore) GetMessages(int, int) ([][]byte, error) { return nil, errors.ErrUnsupported }

// events is QuickFIX/Go's log, the one place that sees a resent message before it is written.
type events struct{ *engine }

func (v events) Create() (quickfix.Log, error)                             { return v, nil }
func (v events) CreateSessionLog(quickfix.SessionID) (quickfix.Log, error) { return v, nil }
func (events) OnIncoming([]byte)                                           {}
func (v events) OnEvent(text string)                                       { v.s.log.Debug("QuickFIX/Go", "event", text) }
func (v events) OnEventf(format string, args ...any) {
	v.s.log.Debug("QuickFIX/Go", "event", format, "values", args)
}

func (v events) OnOutgoing(message []byte) {
	if bytes.Contains(message, []byte("\x0143=Y\x01")) {
		// Framed again, because QuickFIX/Go miscounts a resent message that repeats a tag.
		v.s.link.Load().queue(Frame(nil, unframe(message)))
	}
}
