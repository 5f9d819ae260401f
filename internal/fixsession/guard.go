package fixsession

import (
	"bufio"
	"bytes"
	"fmt"
	"slices"
	"strings"
)

// violation is a reason to end a connection, in words for the client's Logout.
type violation string

func (v violation) Error() string { return string(v) }

func garbled(format string, args ...any) error {
	return violation("garbled message: " + fmt.Sprintf(format, args...))
}

// Read returns the next whole message, which is valid until r is read again.
// r's buffer must hold MessageBytesMax and 32 bytes more.
func Read(r *bufio.Reader, skipChecksum bool) ([]byte, error) {
	// A byte at a time, so that a short run of nonsense is refused without waiting for more.
	head, length := 0, 0
	for {
		p, err := r.Peek(head + 1)
		if err != nil {
			return nil, err
		}
		b := p[head]
		head++
		if head <= len(begin) {
			if b != begin[head-1] {
				return nil, garbled("it must start with BeginString (8) FIX.4.2, then BodyLength (9)")
			}
			continue
		}
		if b == soh && length > 0 {
			break
		}
		if b-'0' > 9 || head > len(begin)+9 {
			return nil, garbled("BodyLength (9) must be a positive number")
		}
		if length = length*10 + int(b-'0'); length > MessageBytesMax {
			return nil, violation(fmt.Sprintf("message too long: BodyLength (9) may be at most %d", MessageBytesMax))
		}
	}
	p, err := r.Peek(head + length + trailerSize)
	if err != nil {
		return nil, err
	}
	body, trailer := p[:head+length], p[head+length:]
	if body[len(body)-1] != soh || string(trailer[:3]) != "10=" || bytes.IndexByte(trailer, soh) != trailerSize-1 {
		return nil, garbled("a three-digit CheckSum (10) must follow the %d bytes of BodyLength (9)", length)
	}
	if !skipChecksum {
		if sum := checksum(body); number(trailer[3:6]) != int(sum) {
			return nil, garbled("CheckSum (10) should be %03d", sum)
		}
	}
	_, err = r.Discard(len(p))
	return p, err
}

// header is what the guard needs of a message. Its slices point into it.
type header struct {
	msgType, sender, target []byte
	seq                     int
	possDup                 bool
}

// inspect refuses a message that is not made of fields, and makes the rest safe for QuickFIX/Go.
func inspect(message []byte) (h header, err error) {
	for rest := unframe(message); len(rest) > 0; {
		tag, value, after, ok := cut(rest)
		switch {
		case !ok:
			return h, garbled("the field at byte %d is not tag=value", len(message)-trailerSize-len(rest))
		case h.msgType == nil && (tag != 35 || len(value) == 0):
			return h, garbled("MsgType (35) must be the third field")
		case tag == 8, tag == 9, tag == 10, tag == 35 && h.msgType != nil, tag == 34 && h.seq != 0,
			tag == 49 && h.sender != nil, tag == 56 && h.target != nil:
			return h, garbled("tag %d appears twice", tag)
		case tag == 35:
			h.msgType = value
		case tag == 34:
			if h.seq = number(value); h.seq < 1 {
				return h, garbled("MsgSeqNum (34) must be a positive number of up to nine digits")
			}
		case tag == 43:
			h.possDup = string(value) == "Y"
		case tag == 49:
			h.sender = value
		case tag == 56:
			h.target = value
		case tag == 212:
			// QuickFIX/Go trusts XmlDataLen, and panics if it is wrong. As XmlData it is ignored.
			rest[bytes.IndexByte(rest, '=')-1] = '3'
		}
		rest = after
	}
	if h.seq == 0 {
		return h, garbled("MsgSeqNum (34) is missing")
	}
	return h, nil
}

// addressed reports whether a message is from the client to the venue. It respells
// the venue's CompID in place, since QuickFIX/Go compares it exactly.
func (o *Options) addressed(h header) bool {
	if len(h.target) != len(o.CompID) || !strings.EqualFold(string(h.target), o.CompID) {
		return false
	}
	copy(h.target, o.CompID)
	return string(h.sender) == o.ClientCompID
}

// withoutSubIDs drops the tags that QuickFIX/Go would take as part of the session's name.
func withoutSubIDs(logon []byte) []byte {
	var fields []byte
	for rest := unframe(logon); len(rest) > 0; {
		tag, _, after, _ := cut(rest)
		if !slices.Contains([]int{50, 57, 142, 143}, tag) {
			fields = append(fields, rest[:len(rest)-len(after)]...)
		}
		rest = after
	}
	return Frame(nil, fields)
}
