// Package fixlog turns FIX messages, of versions 4.0 to 5.0 SP2, into the
// ledger's records. They can come from a log, a capture or a live drop copy.
//
// What is recorded is what the counterparty reported, so it does not matter
// which side kept the log. A request only lends its terms to its answers. Every
// message is counted once: as a record, or with the reason why it is none.
// Nothing is taken from a Logon, so credentials cannot reach the lake.
//
// Memory is bounded, and nothing is allocated for an ordinary message.
package fixlog

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"slices"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/ingest/internal/ledger"
	"github.com/nacre-markets/nacre/internal/fixscan"
)

// Options are an import's choices. The zero value will do.
type Options struct {
	// MemberTag names the member, in place of TargetSubID or else TargetCompID.
	MemberTag int
	// MemberRole takes the member from the Parties group, by its PartyRole (452).
	MemberRole int
	// Strict skips a message whose checksum or length is wrong.
	Strict bool
}

// Check refuses choices that cannot be honoured.
func (o Options) Check() error {
	switch {
	case o.MemberTag < 0 || o.MemberTag > 999_999_999 || o.MemberRole < 0:
		return fmt.Errorf("the member's tag or role must be a positive number, such as tag 1 for Account")
	case slices.Contains([]int{91, 96, 553, 554, 925, 1402, 1404}, o.MemberTag):
		return fmt.Errorf("tag %d holds credentials, which are kept out of the lake; choose another, such as 1 for Account", o.MemberTag)
	case o.MemberRole != 0 && o.MemberTag != 0 && o.MemberTag != tagPartyID:
		return fmt.Errorf("the member cannot come from both tag %d and a party's role; choose one", o.MemberTag)
	}
	return nil
}

// sink is what a Translator needs of a ledger.
type sink interface {
	File(name string)
	Add(*ledger.Record) error
	Skip(reason string, line int64)
	Note(text string, line int64)
}

// Translator feeds one ledger. One goroutine owns it.
type Translator struct {
	options Options
	to      sink

	fields // of the message in hand
	record ledger.Record
	seenAt market.Time
	asked  request

	calendar    calendar
	instruments instruments
	requests    recent[request]
	chains      recent[shortID] // the latest ClOrdID, by order
	multileg    multileg

	scratch []byte
	parser  ledger.Record // only its SetPrice is used
}

// NewTranslator returns a Translator, or the error of o.Check.
func NewTranslator(to sink, o Options) (*Translator, error) {
	if err := o.Check(); err != nil {
		return nil, err
	}
	return &Translator{options: o, to: to}, nil
}

// Read translates a whole log. Its errors do not repeat the name.
func (t *Translator) Read(ctx context.Context, name string, log io.Reader) error {
	t.to.File(name)
	err := fixscan.Read(ctx, log,
		func(m *fixscan.Message) error { return t.Take(m, 0) },
		func(s fixscan.Skip) { t.to.Skip(string(s.Reason), s.Line) })
	if err != nil {
		return err
	}
	return t.Flush()
}

// Take translates one message of the ledger's present file. seenAt, unless
// zero, is the time of one that states none. Flush must follow a file's last.
func (t *Translator) Take(m *fixscan.Message, seenAt market.Time) error {
	if t.options.Strict && (m.BadChecksum || m.BadLength) {
		t.to.Skip("wrong checksum or length, under --strict", m.Line)
		return nil
	}
	if m.BadChecksum {
		t.to.Note("wrong checksum, accepted; --strict would skip the message", m.Line)
	}
	if m.BadLength {
		t.to.Note("wrong body length, accepted; --strict would skip the message", m.Line)
	}
	if err := t.translate(m, seenAt); err != nil {
		return err
	}
	return t.settle(heldMax)
}

// Flush records what was waiting on later messages: see multileg.
func (t *Translator) Flush() error { return t.settle(0) }

func (t *Translator) translate(m *fixscan.Message, seenAt market.Time) error {
	t.index(m)
	t.seenAt = seenAt
	switch string(t.get(msgType)) {
	case "8":
		return t.executionReport()
	case "D", "AB":
		return t.remember(event.RequestOrder)
	case "F":
		return t.remember(event.RequestCancel)
	case "G", "AC":
		return t.remember(event.RequestReplace)
	case "9":
		return t.cancelReject()
	case "j":
		return t.businessReject()
	case "UCC":
		return t.tradeCancelCorrect()
	case "AE":
		return t.tradeCapture()
	case "n":
		return t.unwrap()
	case "0", "1", "2", "3", "4", "5", "A":
		return t.skip("session message, such as a logon or a heartbeat")
	case "H", "AF":
		return t.skip("status request")
	case "Q":
		return t.skip("Don't Know Trade; the fill stands until it is busted")
	case "":
		return t.skip("message with no MsgType (35)")
	}
	return t.skip(otherType)
}

const otherType = "message of a type that reports no order or trade"

// unwrap reads a drop copy that carries the original message in XmlData, as
// CME's does. A message in any other data field is only that field's value.
func (t *Translator) unwrap() error {
	text, wrapped := bytes.CutPrefix(t.message.Get(tagXMLData), []byte("<RTRF>"))
	inner := &fixscan.Message{}
	if !wrapped || inner.Parse(bytes.TrimSuffix(text, []byte("</RTRF>"))) != nil || string(inner.Get(35)) == "n" {
		return t.skip(otherType)
	}
	inner.Line = t.message.Line
	return t.translate(inner, t.time())
}

func (t *Translator) skip(reason string) error {
	t.to.Skip(reason, t.message.Line)
	return nil
}

func (t *Translator) note(text string) { t.to.Note(text, t.message.Line) }
