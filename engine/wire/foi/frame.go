package foi

import (
	"slices"

	"github.com/nacre-markets/nacre/engine/market"
)

// Header is the standard header, for a message that is written without a session.
type Header struct {
	Type                      string
	Seq                       uint64
	SenderCompID, SenderSubID string
	TargetCompID, TargetSubID string
	Sent                      market.Time
}

// Frame appends a whole FIX 4.2 message: this header, the body and a checksum.
func (h *Header) Frame(b, body []byte) []byte {
	start := len(b)
	b = AppendText(b, 8, "FIX.4.2")
	counted := len(b)
	b = AppendText(b, 35, h.Type)
	b = AppendNumber(b, 34, h.Seq)
	b = AppendText(b, 49, h.SenderCompID)
	b = AppendText(b, 50, h.SenderSubID)
	b = AppendTime(b, 52, h.Sent)
	b = AppendText(b, 56, h.TargetCompID)
	b = AppendText(b, 57, h.TargetSubID)
	b = append(b, body...)
	var length [24]byte
	b = slices.Insert(b, counted, AppendNumber(length[:0], 9, len(b)-counted)...)
	var sum byte
	for _, c := range b[start:] {
		sum += c
	}
	return append(appendDigits(appendTag(b, 10), int64(sum), 3), SOH)
}
