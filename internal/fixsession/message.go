package fixsession

import (
	"bytes"
	"strconv"
)

const soh = 1

// Field is one tag and its value.
type Field struct {
	Tag   int
	Value string
}

// Message is a message from the client.
type Message struct {
	Type    string
	Seq     int
	PossDup bool
	// Fields holds every field in the order sent, header and trailer included.
	Fields []Field
}

// Get returns the first value of a tag, or "" if the message has none.
func (m *Message) Get(tag int) string {
	for i := range m.Fields {
		if m.Fields[i].Tag == tag {
			return m.Fields[i].Value
		}
	}
	return ""
}

// Append adds a field to p, unless its value is empty.
func Append(p []byte, tag int, value string) []byte {
	if value == "" {
		return p
	}
	p = append(strconv.AppendInt(p, int64(tag), 10), '=')
	return append(append(p, value...), soh)
}

// Frame adds a whole message to p: BeginString, BodyLength, then fields, which start with MsgType, then CheckSum.
func Frame(p, fields []byte) []byte {
	start := len(p)
	p = strconv.AppendInt(append(p, begin...), int64(len(fields)), 10)
	p = append(append(p, soh), fields...)
	sum := checksum(p[start:])
	return append(p, '1', '0', '=', '0'+sum/100, '0'+sum/10%10, '0'+sum%10, soh)
}

const (
	begin       = "8=FIX.4.2\x019="
	trailerSize = len("10=000\x01")
)

func checksum(p []byte) (sum byte) {
	for _, b := range p {
		sum += b
	}
	return sum
}

// unframe returns the fields that Frame was given.
func unframe(p []byte) []byte {
	p = p[len(begin) : len(p)-trailerSize]
	return p[bytes.IndexByte(p, soh)+1:]
}
