package pcap

import (
	"bytes"
	"fmt"
)

// conversation is what both directions of a connection share.
type conversation struct {
	flow     *Flow
	framing  string // SesM, ESesM or FIX, once a message has shown it
	stranger bool   // it has none of them
	detector
	unreported []Problem // from before the framing was known
}

// stream cuts one direction's bytes into messages.
type stream struct {
	direction Direction
	partial   []byte // not yet a whole message
	searched  int    // how much of an unfinished FIX message is known to hold no checksum
	aligned   bool   // partial begins a message
	skipped   int    // bytes passed over in search of one
	last      Place
	seq       uint64 // of the latest sequenced packet
	feedClock
}

// orient settles who is the client, unless that is known.
func (h *half) orient(client bool) {
	if h.direction != Unknown {
		return
	}
	if h.direction, h.other.direction = FromVenue, ToVenue; client {
		h.direction, h.other.direction = ToVenue, FromVenue
	}
}

// feed takes a segment's new bytes.
func (c *connection) feed(h *half, data []byte, at Place) {
	if c.stranger || len(data) == 0 {
		return
	}
	kept := len(h.partial)
	p := data
	if kept > 0 {
		h.partial = append(h.partial, data...)
		p = h.partial
	}
	whole := len(p)
	for len(p) > 0 {
		if !h.aligned {
			if p = c.align(h, p, len(p)-len(data), at); !h.aligned {
				break
			}
		}
		cut := c.cutSesM
		if c.framing == FIX {
			cut = c.cutFIX
		}
		n, fault := cut(h, p, at)
		if fault != "" {
			c.reportf(at, c.flow, Malformed, "%s: %s", h, fault)
			h.aligned, h.skipped, h.searched, n = false, 1, 0, 1
		} else if n == 0 {
			break
		}
		p = p[n:]
	}
	if kept == 0 || len(p) < whole { // let go of the bytes that are done with
		p = bytes.Clone(p)
	}
	h.partial = p
	c.partialBytes += len(p) - kept
	if c.framing == "" && h.skipped > strangerBytes {
		c.stranger, c.unreported = true, nil
		c.abandon(h, at, "")
		c.abandon(h.other, at, "")
	}
}

// align looks for the start of a message, and returns p from there or else
// the part that may yet hold one. The latest segment begins at p[edge].
func (c *connection) align(h *half, p []byte, edge int, at Place) []byte {
	start, framing := -1, ""
	if c.framing == "" || c.framing == FIX {
		start, framing = findFIX(p), FIX
	}
	if c.framing != FIX && (c.forced == nil || c.forced.name != FIX) {
		if i, found := findSesM(p, edge, h.skipped == 0); i >= 0 && (start < 0 || i < start) {
			start, framing = i, found
		}
	}
	if start < 0 {
		drop := max(len(p)-searchSpan, 0)
		h.skipped += drop
		return p[drop:]
	}
	if c.framing == "" {
		c.setFraming(framing)
		for _, problem := range c.unreported {
			c.report(problem)
		}
		c.unreported = nil
	}
	if skipped := h.skipped + start; skipped > 0 {
		c.reportf(at, c.flow, Partial, "%s: skipped %d bytes to reach the start of a message", h, skipped)
	}
	h.aligned, h.skipped = true, 0
	return p[start:]
}

func (c *connection) setFraming(framing string) {
	c.framing, c.flow.Protocol, c.detector = framing, framing, newDetector(framing, c.forced)
}

// lose reports bytes that will never come, and drops the message that they broke.
func (c *connection) lose(h *half, at Place, kind Kind, format string, args ...any) {
	if c.stranger {
		return
	}
	problem := Problem{Place: at, Flow: c.flow, Kind: kind, Text: h.String() + ": " + fmt.Sprintf(format, args...)}
	switch {
	case c.framing != "":
		c.report(problem)
	case kind == Truncated: // the snap length may be why the framing never shows
		problem.Flow = nil
		c.report(problem)
	case len(c.unreported) < 4:
		c.unreported = append(c.unreported, problem)
	}
	c.abandon(h, at, "the missing bytes begin")
}

// abandon drops an unfinished message.
func (c *connection) abandon(h *half, at Place, because string) {
	h.skipped += len(h.partial)
	if c.framing != "" {
		if h.skipped > 0 {
			c.reportf(at, c.flow, Partial, "%s: %d bytes make no whole message before %s", h, h.skipped, because)
		}
		h.skipped = 0
	}
	c.partialBytes -= len(h.partial)
	h.partial, h.searched, h.aligned, h.feedClock = nil, 0, false, feedClock{}
}

func (c *connection) message(h *half, at Place) Message {
	return Message{Place: at, Flow: c.flow, From: h.from, To: h.to, Direction: h.direction}
}
