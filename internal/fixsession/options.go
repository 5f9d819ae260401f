// Package fixsession is the acceptor's side of one FIX 4.2 session, for order
// entry and drop copies alike. QuickFIX/Go runs the session protocol: logon,
// sequence checks, gaps, resends and logout. This package stands on both sides
// of it. It checks what arrives before QuickFIX/Go sees it, keeps the heartbeat's
// time, and frames and stores the application's messages before the client sees them.
//
// Outbound, Post queues a message in the session's file and never waits for the
// client. A message is numbered when its turn comes to be sent, so what is
// posted while the client is away follows its next Logon, even one that resets
// the numbers. After a restart the application posts its journals' messages
// again, and those that the file already holds are skipped.
//
// Inbound, the application gets messages in batches, and they count as received
// once it returns. After a crash the client is asked to resend the rest.
//
// A Session's methods are safe from any goroutine, and a process may run any
// number of sessions with the same CompIDs.
package fixsession

import (
	"log/slog"
	"time"
)

// Options describe a session.
type Options struct {
	// Path is the session's file for one trading day. Its folders are made as needed.
	Path string
	// CompID is the venue's, which a client may spell in any case. ClientCompID is the firm's.
	CompID, ClientCompID string
	// Sync makes each message wait for the disk before it leaves, so that the
	// session survives a power cut as well as a killed process.
	Sync         bool
	SkipChecksum bool
	// Accepts lists the message types that the Application receives. The session
	// answers other FIX 4.2 types with a Business Reject, and unknown ones with a Reject.
	Accepts []string
	// Application is nil for a session that only sends.
	Application Application
	Log         *slog.Logger
	// Failed, if set, is told once that the file cannot be written or read, after
	// which the session sends and accepts nothing. It must not block.
	Failed func(error)
}

// Application is what a session serves. Its methods are called one at a time,
// with no lock held, and may block and Post. They must not call Close.
type Application interface {
	// LoggedOn starts a connection. cancelOnDisconnect says that the Logon had 95=1 and 96=1.
	LoggedOn(cancelOnDisconnect bool)
	// Receive handles messages in order, and returns once their effects are
	// journaled and their answers posted. The next batch gathers meanwhile. Every
	// tag has a value and the header has been checked, apart from the sub-IDs.
	// An error ends the connection, and the batch does not count as received.
	// The messages are valid only during the call.
	Receive(batch []*Message) error
	// LoggedOut ends a connection, however it was lost, after its last Receive.
	// Logons are refused during the pause that it returns. Close does not call it.
	LoggedOut() (pause time.Duration)
}

// Origin is the place in an engine's journal that a message comes from. For each
// engine Seq must never fall, and messages that share one must be posted in the
// same order on every run. The zero Origin is for a message that no journal can
// make again, which is never skipped.
type Origin struct {
	Engine int
	Seq    uint64
	// Replayed says that an earlier run journaled this. If the file lacks the
	// message, it is sent with PossResend (97).
	Replayed bool
}

// Reason is a SessionRejectReason (373).
type Reason int

// The reasons for a session-level Reject.
const (
	InvalidTag     Reason = 0
	MissingTag     Reason = 1
	TagNotForType  Reason = 2
	UndefinedTag   Reason = 3
	EmptyTag       Reason = 4
	ValueIncorrect Reason = 5
	BadFormat      Reason = 6
	CompIDProblem  Reason = 9
	StaleTime      Reason = 10
	InvalidMsgType Reason = 11
)

// MessageBytesMax is the longest BodyLength (9) that a client may send.
const MessageBytesMax = 8192
