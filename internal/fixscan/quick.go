package fixscan

import (
	"bytes"
	"slices"
)

// Longer messages are rare, and not worth the room for their fields.
const quickBytesMax = 16 << 10

// splitQuickly splits the usual message: one in which every delimiter is
// followed by a tag, with no data field and no other message inside. For any
// other it returns false, and splitCarefully decides.
func (m *Message) splitQuickly(p []byte, fields []Field) ([]Field, bool) {
	delimiter, tag := header(p)
	if tag != 9 {
		return fields, false
	}
	width, version := len(delimiter), versionEnd(p)
	lengthStart := version + width + len("9=")
	length, lengthEnd := digits(p, lengthStart)
	body := lengthEnd + width
	trailer := body + length
	framed := width == 1 && trailer+3 <= len(p) && p[trailer-1] == delimiter[0] && string(p[trailer:trailer+3]) == "10="
	if width > 1 {
		trailer = nextTrailer(p, trailer-width, delimiter) // the body is longer as spelled than as counted
	} else if !framed {
		trailer = nextTrailer(p, lengthEnd, delimiter)
	}
	checksum := trailer + len("10=")
	end := checksum + 3
	if trailer <= body || end+width > min(len(p), quickBytesMax) || p[lengthStart-1] != '=' || !bytes.HasPrefix(p[lengthEnd:], delimiter) {
		return fields, false
	}
	stated, statedEnd := digits(p[:end], checksum)
	if statedEnd != end || p[end] == '=' {
		return fields, false
	}

	first, most := len(fields), (trailer-body)/len("1=|")+3
	own := slices.Grow(fields, most)[:first+most]
	fields, own = own[:first], own[first:]
	var pattern uint64
	var delimiterSum byte
	for i, b := range delimiter {
		pattern, delimiterSum = pattern|uint64(b)<<(8*i), delimiterSum+b
	}
	count, sum := cut(p, body, trailer, pattern, width, own[2:])
	if count <= 0 || int(own[count+1].End)+width != trailer {
		return fields, false
	}
	badLength := trailer-body-count*(width-1) != length
	if !framed && (lineEnd(p[:trailer]) < trailer || badLength && leadsSomewhere(p, delimiter)) {
		return fields, false
	}
	own[0], own[1] = Field{8, 2, uint32(version)}, Field{9, uint32(lengthStart), uint32(lengthEnd)}
	own[count+2] = Field{10, uint32(checksum), uint32(end)}
	if p[end] == delimiter[0] && (width == 1 || bytes.HasPrefix(p[end:], delimiter)) {
		end += width
	}
	m.Raw, m.BadLength, m.BadChecksum = p[:end], badLength, int(sum+byte(count+2)*(soh-delimiterSum)) != stated
	return fields[:first+count+3], true
}

// nextTrailer returns where the next tag 10 starts, or 0.
func nextTrailer(p []byte, from int, delimiter []byte) int {
	end := min(len(p), quickBytesMax)
	var room [delimiterBytesMax + len("10=")]byte
	at := bytes.Index(p[min(from, end):end], append(append(room[:0], delimiter...), "10="...))
	if at < 0 {
		return 0
	}
	return from + at + len(delimiter)
}

// leadsSomewhere reports whether BodyLength leads to a checksum, or still may.
func leadsSomewhere(p, delimiter []byte) bool {
	c := careful{p: p, delimiter: delimiter}
	c.findTrailer()
	return c.trailer > 0 || c.starved
}
