package fixscan

import "bytes"

type outcome uint8

const (
	whole      outcome = iota
	cutShort           // Raw is what there is of the message
	unfinished         // the answer depends on bytes yet to come; Raw is what it has for certain
)

// split takes apart the message whose header p begins with, and appends its fields.
func (m *Message) split(p []byte, final bool, fields []Field) ([]Field, outcome) {
	fields, ok := m.splitQuickly(p, fields)
	if ok {
		return fields, whole
	}
	return m.splitCarefully(p, final, fields)
}

func (m *Message) splitCarefully(p []byte, final bool, fields []Field) ([]Field, outcome) {
	// No decision looks further than this, so the waiting for more bytes has an end.
	if len(p) > 2*BytesMax {
		p, final = p[:2*BytesMax], true
	}
	c := careful{p: p}
	c.delimiter, _ = header(p)
	first := len(fields)
	c.findTrailer()
	fields, end, result := c.split(fields)
	if result == cutShort && c.trailer > 0 {
		// A wrong length led to a later message's checksum by chance.
		c.trailer = 0
		fields, end, result = c.split(fields[:first])
	}
	m.Raw = p[:end]
	if c.starved && !final {
		return fields, unfinished
	}
	if result == whole {
		m.BadLength, m.BadChecksum = c.judge(fields[first:])
	}
	return fields, result
}

// careful splits any message, a byte at a time.
type careful struct {
	p, delimiter []byte
	trailer      int  // where tag 10 starts, if BodyLength leads to one
	starved      bool // a decision looked past the end of p
}

func (c *careful) split(fields []Field) (_ []Field, end int, _ outcome) {
	end = versionEnd(c.p)
	previous := Field{8, 2, uint32(end)}
	fields = append(fields, previous)
	for {
		tag, start := c.tagAt(end + len(c.delimiter))
		if tag == 10 {
			end = c.checksumEnd(start)
			fields = append(fields, Field{tag, uint32(start), uint32(end)})
			if c.delimiterAt(end) {
				end += len(c.delimiter)
			}
			return fields, end, whole
		}
		if end = c.dataEnd(previous, tag, start); end < 0 {
			var ok bool
			if end, ok = c.valueEnd(start); !ok {
				return fields, c.pastNested(previous, tag, start, end), cutShort
			}
		}
		previous = Field{tag, uint32(start), uint32(end)}
		fields = append(fields, previous)
	}
}

func (c *careful) findTrailer() {
	tag, start := c.tagAt(versionEnd(c.p) + len(c.delimiter))
	length, end := digits(c.p, start)
	if tag != 9 || length > BytesMax || !c.delimiterAt(end) {
		return
	}
	if trailer := c.advance(end+len(c.delimiter), length); c.trailerAfter(trailer - len(c.delimiter)) {
		c.trailer = trailer
	}
}

// valueEnd finds the next delimiter that a tag follows; any other belongs to
// the value. If the message breaks off first, it returns where, and false.
func (c *careful) valueEnd(start int) (int, bool) {
	at := start
	for ; c.has(at); at++ {
		switch b := c.p[at]; {
		case b == c.delimiter[0] && c.endsValue(at):
			return at, true
		case isLineEnd(b) && at >= c.trailer:
			return at, false
		case b == '8' && c.headerAt(at):
			end := c.nestedEnd(at)
			if end < 0 {
				return at, false
			}
			at = end - 1
		}
	}
	return at, false
}

// endsValue reports whether a delimiter and a tag of this message's own stand here.
func (c *careful) endsValue(at int) bool {
	if !c.delimiterAt(at) {
		return false
	}
	next := at + len(c.delimiter)
	tag, value := c.tagAt(next)
	// Half a tag can run into the next message's "8=".
	return tag != 0 && !c.headerAt(value-len("8=")) && (tag != 10 || next >= c.trailer)
}

// checksumEnd needs no delimiter after the value, since loggers trim it.
func (c *careful) checksumEnd(start int) int {
	end := start
	for end < start+3 && c.has(end) && (isDigit(c.p[end]) || c.p[end]|0x20 == 'x') && !c.headerAt(end) {
		end++
	}
	return end
}

// judge checks tags 9 and 10. A delimiter inside a value is either that text or
// an SOH that the logger replaced, and a message right by either reading is right.
func (c *careful) judge(fields []Field) (badLength, badChecksum bool) {
	last := fields[len(fields)-1]
	trailer := int(last.Start) - len("10=")
	var sum, delimiterSum byte
	for _, b := range c.p[:trailer] {
		sum += b
	}
	for _, b := range c.delimiter {
		delimiterSum += b
	}
	stated, statedEnd := digits(c.p[:last.End], int(last.Start))
	length, lengthEnd := digits(c.p, int(fields[1].Start))
	hasLength := fields[1].Tag == 9 && lengthEnd == int(fields[1].End)
	body := lengthEnd + len(c.delimiter)
	badLength, badChecksum = true, true
	for n, most := len(fields)-1, bytes.Count(c.p[:trailer], c.delimiter); n <= most; n++ {
		badLength = badLength && (!hasLength || trailer-body-(n-2)*(len(c.delimiter)-1) != length)
		badChecksum = badChecksum && (statedEnd != int(last.Start)+3 || int(sum+byte(n)*(soh-delimiterSum)) != stated)
	}
	return badLength, badChecksum
}

// advance passes n bytes as they were on the wire, where a delimiter is one.
func (c *careful) advance(at, n int) int {
	if len(c.delimiter) == 1 {
		return at + n
	}
	for ; n > 0 && c.has(at); n-- {
		if c.p[at] == c.delimiter[0] && c.delimiterAt(at) {
			at += len(c.delimiter) - 1
		}
		at++
	}
	return at
}

// Every look ahead goes through has, which notes when the answer is not known yet.
func (c *careful) has(at int) bool {
	if at >= len(c.p) {
		c.starved = true
		return false
	}
	return true
}

func (c *careful) delimiterAt(at int) bool {
	return c.has(at+len(c.delimiter)-1) && c.p[at] == c.delimiter[0] && bytes.HasPrefix(c.p[at:], c.delimiter)
}

func (c *careful) trailerAfter(at int) bool {
	tag := at + len(c.delimiter)
	return c.delimiterAt(at) && c.has(tag+2) && string(c.p[tag:tag+3]) == "10="
}

func (c *careful) tagAt(at int) (tag int32, value int) {
	if _, end := digits(c.p, at); !c.has(end) {
		return 0, at
	}
	return tagAt(c.p, at)
}

// headerAt reports whether a message with the same delimiter begins here.
func (c *careful) headerAt(at int) bool {
	const longest = len("8=FIXT.5.0SP2") + delimiterBytesMax + len("000000009=")
	if c.p[at] != '8' || !c.has(at+1) || c.p[at+1] != '=' {
		return false
	}
	c.has(at + longest)
	delimiter, tag := header(c.p[at:])
	return tag == 9 && bytes.Equal(delimiter, c.delimiter)
}

func isLineEnd(c byte) bool { return c == '\n' || c == '\r' }
