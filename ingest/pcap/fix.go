package pcap

import (
	"bytes"
	"fmt"
	"regexp"
	"strconv"
)

var fixStart = regexp.MustCompile(`8=FIXT?\.\d\.\d\x019=\d`)

const (
	fixBegin    = "8=FIX"
	fixChecksum = "\x0110="
	fixTrailer  = len("\x0110=000\x01")
)

func findFIX(p []byte) int {
	if at := fixStart.FindIndex(p); at != nil {
		return at[0]
	}
	return -1
}

// cutFIX delivers the message that begins p, and returns its size, or 0 if it is not whole yet.
func (c *connection) cutFIX(h *half, p []byte, at Place) (n int, fault string) {
	if head := p[:min(len(p), len(fixBegin))]; string(head) != fixBegin[:len(head)] {
		return 0, "what follows a FIX message does not begin 8=FIX"
	}
	if n = h.fixSize(p); n > fixMessageMax || n == 0 && len(p) > fixMessageMax {
		return 0, fmt.Sprintf("a FIX message is longer than the limit of %d MiB", fixMessageMax>>20)
	}
	if n == 0 {
		return 0, ""
	}
	h.searched = 0
	switch fixType(p[:n]) {
	case "A":
		c.flow.Whole = true
		h.orient(true) // the client logs on first
	case "D", "F", "G", "H", "AB":
		h.orient(true)
	case "8", "9", "UCC":
		h.orient(false)
	}
	if c.flow.Version == "" {
		version, _, _ := bytes.Cut(p[2:min(n, 12)], []byte{1})
		c.flow.Version = string(version)
	}
	m := c.message(h, at)
	m.Raw = p[:n:n]
	c.deliver(&m)
	return n, ""
}

// fixSize trusts BodyLength when a checksum stands where it points, since a
// data field may hold anything. Otherwise the first checksum ends the message.
func (h *half) fixSize(p []byte) int {
	if _, rest, ok := bytes.Cut(p[:min(len(p), 32)], []byte("\x019=")); ok {
		digits, _, ok := bytes.Cut(rest, []byte{1})
		length, err := strconv.Atoi(string(digits))
		if ok && err == nil && length >= 0 && length <= fixMessageMax {
			end := min(len(p), 32) - len(rest) + len(digits) + length
			if end+fixTrailer <= len(p) && isTrailer(p[end:]) {
				return end + fixTrailer
			}
			if end+fixTrailer > len(p) && hasDataField(p) {
				return 0
			}
		}
	}
	for {
		i := bytes.Index(p[h.searched:], []byte(fixChecksum))
		if i < 0 {
			h.searched = max(h.searched, len(p)-len(fixChecksum))
			return 0
		}
		if h.searched += i; h.searched+fixTrailer > len(p) {
			return 0
		}
		if isTrailer(p[h.searched:]) {
			return h.searched + fixTrailer
		}
		h.searched++
	}
}

func isTrailer(p []byte) bool { return bytes.HasPrefix(p, []byte(fixChecksum)) && p[fixTrailer-1] == 1 }

// The lengths of the data fields that carry nested messages: SecureData, RawData, XmlData and EncodedText.
var fixDataLength = regexp.MustCompile(`\x01(90|95|212|354)=\d`)

func hasDataField(p []byte) bool { return fixDataLength.Match(p[:min(len(p), searchSpan)]) }

func fixType(message []byte) string {
	_, rest, _ := bytes.Cut(message, []byte("\x0135="))
	value, _, _ := bytes.Cut(rest, []byte{1})
	return string(value)
}
