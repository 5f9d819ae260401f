package fixscan

import "bytes"

// scanner cuts a log into messages and the text between them, and counts lines.
type scanner struct {
	line    int64
	midLine bool // a message, whole or cut short, has been seen on this line
}

// scan returns how much of the batch's text it has dealt with. Unless the text
// is final, the rest waits for what follows.
func (s *scanner) scan(b *batch, final bool) (used int, tooLong bool) {
	for text := b.text; used < len(text); {
		start := used + findHeader(text[used:])
		used += s.passLines(b, text[used:start], final || start < len(text))
		if start-used > BytesMax {
			return used, true
		}
		if start == len(text) {
			if !final {
				return used, false
			}
			s.pass(b, text[used:], true)
			return len(text), false
		}
		first := len(b.fields)
		m := Message{Prefix: text[used:start], Line: s.line}
		var result outcome
		b.fields, result = m.split(text[start:], final, b.fields)
		if len(m.Raw) > BytesMax {
			return used, true
		}
		if result == unfinished {
			b.fields = b.fields[:first]
			return used, false
		}
		s.pass(b, m.Prefix, false)
		if result == whole {
			m.Fields = b.fields[first:len(b.fields):len(b.fields)]
			b.messages = append(b.messages, m)
		} else {
			b.fields = b.fields[:first]
			s.skip(b, Truncated)
		}
		if bytes.IndexByte(m.Raw, '\n') >= 0 {
			s.line += int64(bytes.Count(m.Raw, []byte{'\n'}))
		}
		used, s.midLine = start+len(m.Raw), true
	}
	return used, false
}

// passLines passes the finished lines of text that holds no message. It stops
// at one that is too long. Unless the text is closed, a last CR may be half a CRLF.
func (s *scanner) passLines(b *batch, text []byte, closed bool) (used int) {
	for used < len(text) {
		end := used + lineEnd(text[used:])
		if end == len(text) || end-used > BytesMax || !closed && end+1 == len(text) && text[end] == '\r' {
			break
		}
		s.pass(b, text[used:end], true)
		if used = end + 1; text[end] == '\r' && used < len(text) && text[used] == '\n' {
			used++
		}
		s.line, s.midLine = s.line+1, false
	}
	return used
}

// lineEnd returns the index of the first CR or LF, or the length. It looks a
// piece at a time, so that a log with only one of the two is not searched to its end.
func lineEnd(p []byte) int {
	const pieceBytes = 256
	if len(p) > 0 && p[0] == '\n' {
		return 0
	}
	for at := 0; at < len(p); at += pieceBytes {
		piece := p[at:min(at+pieceBytes, len(p))]
		end := bytes.IndexByte(piece, '\n')
		if end >= 0 {
			piece = piece[:end]
		}
		if cr := bytes.IndexByte(piece, '\r'); cr >= 0 {
			end = cr
		}
		if end >= 0 {
			return at + end
		}
	}
	return len(p)
}

// pass reports a piece of a line that is no message. Beside a message it is
// taken for the logger's own, unless it looks like the remains of another.
func (s *scanner) pass(b *batch, text []byte, endsLine bool) {
	if len(text) == 0 {
		return
	}
	if reason := remains(text); reason != "" {
		s.skip(b, reason)
	} else if endsLine && !s.midLine && len(bytes.Trim(text, " \t\f\x00\x1a\ufeff")) > 0 {
		s.skip(b, NoMessage)
	}
}

func (s *scanner) skip(b *batch, reason Reason) {
	b.skips = append(b.skips, placedSkip{Skip{s.line, reason}, len(b.messages)})
}

// remains says how a message was damaged, if text holds a piece of one.
func remains(text []byte) Reason {
	if bytes.IndexByte(text, '=') < 0 {
		return ""
	}
	if at := findTag(text, beginString); at >= 0 {
		if version := versionEnd(text[at:]); version > 0 && bytes.HasPrefix(text[at+version:], []byte("9=")) {
			return Undelimited
		}
		return Truncated
	}
	if findTag(text, "10=") >= 0 {
		return Headless
	}
	return ""
}

// findTag finds a field's beginning that is not the end of a longer tag.
func findTag(text []byte, field string) int {
	for at := 0; ; at++ {
		i := bytes.Index(text[at:], []byte(field))
		if i < 0 {
			return -1
		}
		if at += i; at == 0 || !isDigit(text[at-1]) {
			return at
		}
	}
}
