package fixscan

import "bytes"

const (
	beginString = "8=FIX"
	soh         = 1
	// Enough for "<SOH>", " | " or a symbol in UTF-8.
	delimiterBytesMax = 8
)

// These spellings of SOH hold digits, so they cannot be told from the next tag by looking.
var escapes = [][]byte{[]byte(`\x01`), []byte(`\u0001`), []byte(`\001`), []byte(`#001`)}

// Holds reports whether text has the beginning of a message, however damaged the rest.
func Holds(text []byte) bool {
	return findHeader(text) < len(text) || findTag(text, beginString+".") >= 0 || findTag(text, beginString+"T.") >= 0
}

// findHeader returns where the first message begins, or the length.
func findHeader(text []byte) int {
	// Of the letters of "8=FIX", X is the rarest in a logger's prefix.
	const before = len(beginString) - 1
	for x := before; x < len(text); x++ {
		i := bytes.IndexByte(text[x:], 'X')
		if i < 0 {
			break
		}
		x += i
		// After a digit this may be a value, as in 58=FIX.4.2, so only tag 9 confirms it.
		at := x - before
		if _, tag := header(text[at:]); tag == 9 || tag > 0 && (at == 0 || !isDigit(text[at-1])) {
			return at
		}
	}
	return len(text)
}

// header returns the delimiter of the message that p begins with, and its second tag, or 0.
func header(p []byte) (delimiter []byte, tag int32) {
	version := versionEnd(p)
	if version == 0 {
		return nil, 0
	}
	p = p[version:]
	size := 0
	for size < min(len(p), delimiterBytesMax) && !isDigit(p[size]) && p[size] != '\n' && p[size] != '\r' && p[size] != '=' {
		size++
	}
	if size == 0 {
		return nil, 0
	}
	if p[0] == '\\' || p[0] == '#' {
		for _, escape := range escapes {
			if bytes.HasPrefix(p, escape) {
				size = len(escape)
			}
		}
	}
	tag, value := tagAt(p, size)
	if tag == 8 || tag%10 == 8 && bytes.HasPrefix(p[value-len("8="):], []byte(beginString)) {
		return nil, 0 // cut short, and the next message follows at once
	}
	return p[:size], tag
}

// versionEnd returns the length of "8=FIX.4.2" or "8=FIXT.1.1" at the start of p, or 0.
func versionEnd(p []byte) int {
	at := len(beginString)
	if len(p) <= at || string(p[:at]) != beginString {
		return 0
	}
	if p[at] == 'T' {
		at++
	}
	if len(p) < at+4 || p[at] != '.' || !isDigit(p[at+1]) || p[at+2] != '.' || !isDigit(p[at+3]) {
		return 0
	}
	at += 4
	// The standard has no such version, but some producers write FIX.5.0SP2.
	if len(p) >= at+3 && p[at] == 'S' && p[at+1] == 'P' && isDigit(p[at+2]) {
		at += 3
	}
	return at
}

// tagAt reads "tag=" and returns where the value starts. The tag is 0 if there is none.
func tagAt(p []byte, at int) (tag int32, value int) {
	n, end := digits(p, at)
	if n == 0 || end == len(p) || p[end] != '=' {
		return 0, at
	}
	return int32(n), end + 1
}

// digits reads up to nine digits, which cannot overflow.
func digits(p []byte, at int) (n, end int) {
	for end = at; end < min(len(p), at+9) && isDigit(p[end]); end++ {
		n = n*10 + int(p[end]-'0')
	}
	return n, end
}

func isDigit(c byte) bool { return c-'0' <= 9 }
