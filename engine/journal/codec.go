package journal

import (
	"encoding/json"
	"errors"
)

var errMalformed = errors.New("a field runs past the end of its record")

// codec moves fields to or from a record. One function per record names the
// fields for both directions, so the two cannot drift apart. The busiest
// are named twice for speed, and the round-trip test holds those together.
type codec struct {
	buf     []byte
	reading bool
	keep    int // when writing, zeros before here are text and must stay
	err     error
}

type integer interface {
	~int | ~int32 | ~int64 | ~uint8 | ~uint16 | ~uint32 | ~uint64
}

func num[T integer](c *codec, field *T) {
	if c.reading {
		*field = T(c.uvarint())
		return
	}
	// Appending in place spares the garbage collector's barrier on each field.
	n := uint64(*field)
	for ; n >= 0x80; n >>= 7 {
		c.buf = append(c.buf, byte(n)|0x80)
	}
	c.buf = append(c.buf, byte(n))
}

func (c *codec) uvarint() (n uint64) {
	for i, b := range c.buf {
		n |= uint64(b&0x7f) << (7 * uint(i) & 63)
		if b < 0x80 {
			c.buf = c.buf[i+1:]
			return n
		}
	}
	if len(c.buf) > 0 {
		c.buf, c.err = nil, errMalformed
	}
	return 0
}

func (c *codec) flag(field *bool) {
	var n uint8
	if *field {
		n = 1
	}
	num(c, &n)
	*field = n != 0
}

// length moves the size of something whose every element takes a byte or more.
func (c *codec) length(n int) int {
	num(c, &n)
	if c.reading && (n < 0 || n > len(c.buf)) {
		c.buf, c.err = nil, errMalformed
		return 0
	}
	return n
}

func (c *codec) text(field *string) {
	n := c.length(len(*field))
	switch {
	case c.reading:
		*field, c.buf = string(c.buf[:n]), c.buf[n:]
	case n > 0:
		c.buf = append(c.buf, *field...)
		c.keep = len(c.buf)
	}
}

// document moves a rare, nested value as JSON.
func (c *codec) document(field any) {
	var text string
	if !c.reading {
		encoded, err := json.Marshal(field)
		text, c.err = string(encoded), errors.Join(c.err, err)
	}
	if c.text(&text); c.reading && c.err == nil {
		c.err = json.Unmarshal([]byte(text), field)
	}
}
