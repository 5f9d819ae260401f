package fixsession

import (
	"bytes"
	"fmt"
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
	timeLayout  = "20060102-15:04:05.000"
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

// cut splits off the first field. ok is false unless it is digits, '=', a value and SOH.
func cut[T string | []byte](p T) (tag int, value, rest T, ok bool) {
	i := 0
	for ; i < len(p) && i < 9 && p[i]-'0' <= 9; i++ {
		tag = tag*10 + int(p[i]-'0')
	}
	if i > 0 && i < len(p) && p[i] == '=' {
		for j := i + 1; j < len(p); j++ {
			if p[j] == soh {
				return tag, p[i+1 : j], p[j+1:], true
			}
		}
	}
	return 0, value, p, false
}

// number reads up to nine digits, or returns -1.
func number[T string | []byte](p T) (n int) {
	if len(p) == 0 || len(p) > 9 {
		return -1
	}
	for i := range len(p) {
		if p[i]-'0' > 9 {
			return -1
		}
		n = n*10 + int(p[i]-'0')
	}
	return n
}

// Parse splits a message into its fields, as far as it is made of them. It checks nothing.
func Parse(p []byte) *Message {
	m := &Message{Fields: make([]Field, 0, bytes.Count(p, []byte{soh}))}
	for tag, value, rest, ok := cut(string(p)); ok; tag, value, rest, ok = cut(rest) {
		m.Fields = append(m.Fields, Field{tag, value})
	}
	m.Type, m.Seq, m.PossDup = m.Get(35), number(m.Get(34)), m.Get(43) == "Y"
	return m
}

// String shows the message with | for SOH.
func (m *Message) String() string {
	var p []byte
	for _, f := range m.Fields {
		p = fmt.Appendf(p, "%d=%s|", f.Tag, f.Value)
	}
	return string(p)
}
