// Package fixscan finds the FIX messages in a log and splits them into fields.
//
//	err := fixscan.Read(ctx, log, take, skip)
//
// A message runs from "8=FIX" through tag 10, with any delimiter and whatever a
// logger wrote around it. Nothing is allocated for a message.
package fixscan

import (
	"context"
	"errors"
	"io"
)

// Read calls take for each message and skip for whatever else is not blank, in
// the log's order and on the caller's goroutine, while another goroutine scans
// ahead. A Message and its bytes are lent until take returns. An error from
// take ends the reading and is returned as it is.
func Read(ctx context.Context, log io.Reader, take func(*Message) error, skip func(Skip)) error {
	return errors.ErrUnsupported
}

// Parse splits one framed message, as from a capture or a session, reusing m's
// memory. m refers to raw afterwards. The error is a Reason.
func (m *Message) Parse(raw []byte) error { return errors.ErrUnsupported }

// LoggedAt reads a date and time from the prefix, in nanoseconds since 1970.
// Unless zoned is set, the prefix named no zone and its clock was read as UTC.
func (m *Message) LoggedAt() (nanos int64, zoned, ok bool) { return 0, false, false }
