package fixscan

import (
	"encoding/binary"
	"math/bits"
	"slices"
)

const (
	wordBytes = 8
	ones      = 0x0101010101010101
	// Longer messages are rare, and would overflow the lanes in which bytes are summed.
	quickBytesMax = 2000
)

// splitQuickly splits the usual message, eight bytes at a time: one with a
// delimiter of one byte, the right length, and nothing in it that calls for
// judgement. For any other it returns false, and splitCarefully decides.
func (m *Message) splitQuickly(p []byte, fields []Field) ([]Field, bool) {
	version := versionEnd(p)
	if version == 0 || len(p) < version+3 || p[version+1] != '9' || p[version+2] != '=' {
		return fields, false
	}
	delimiter := p[version]
	length, lengthEnd := digits(p, version+3)
	body := lengthEnd + 1
	trailer := body + length
	end := trailer + len("10=000|")
	if length == 0 || end > min(len(p), quickBytesMax) || !plainDelimiter[delimiter] ||
		p[lengthEnd] != delimiter || p[trailer-1] != delimiter || p[end-1] != delimiter || string(p[trailer:trailer+3]) != "10=" {
		return fields, false
	}
	stated, statedEnd := digits(p, trailer+3)
	if statedEnd != end-1 {
		return fields, false
	}

	var marks [(quickBytesMax + 63) / 64 * 8]byte
	sum := mark(p[:end], trailer, delimiter, &marks)
	first := len(fields)
	// A field takes three bytes at least.
	all := slices.Grow(fields, length/3+3)[:first+length/3+3]
	own := all[first:]
	own[0], own[1] = Field{8, 2, uint32(version)}, Field{9, uint32(version + 3), uint32(lengthEnd)}
	marks[version/8] &^= 1 << (version % 8)
	marks[lengthEnd/8] &^= 1 << (lengthEnd % 8)
	count := cutAtMarks(p[:end], body, marks[:(trailer+63)/64*8], own[2:])
	if count < 0 {
		return all[:first], false
	}
	count += 2
	own[count] = Field{10, uint32(trailer + 3), uint32(statedEnd)}
	m.Raw, m.BadLength, m.BadChecksum = p[:end], false, int(sum+byte(count)*(soh-delimiter)) != stated
	return all[:first+count+1], true
}

var plainDelimiter = [256]bool{soh: true, '|': true, ';': true}

// mark sets a bit for each delimiter in p[:size] and adds those bytes up. At
// least seven more bytes follow in p.
func mark(p []byte, size int, delimiter byte, marks *[(quickBytesMax + 63) / 64 * 8]byte) (sum byte) {
	const (
		low7   = 0x7f * ones
		evens  = 0x00ff00ff00ff00ff
		gather = 0x0002040810204081 // moves each byte's top bit into the top byte
	)
	pattern := uint64(delimiter) * ones
	var even, odd uint64
	for at := 0; at < size; at += wordBytes {
		word := binary.LittleEndian.Uint64(p[at:])
		if left := size - at; left < wordBytes {
			word &= 1<<(8*left) - 1
		}
		even, odd = even+word&evens, odd+word>>8&evens
		x := word ^ pattern
		marks[byte(at>>3)] = byte(^(x&low7 + low7 | x | low7) * gather >> 56)
	}
	return byte((even&evens + odd&evens) * 0x0001000100010001 >> 48)
}

// cutAtMarks fills in the fields from start on and returns their number, or -1
// if one is out of the ordinary. No field waits for the one before it, so the
// processor works on several at once.
func cutAtMarks(p []byte, start int, marks []byte, fields []Field) (count int) {
	for at := 0; at < len(marks); at += wordBytes {
		for set := binary.LittleEndian.Uint64(marks[at:]); set != 0; set &= set - 1 {
			word := binary.LittleEndian.Uint64(p[start:]) ^ '0'*ones
			// The first byte that was no digit is now the first above 9, and must have been "=".
			size := bits.TrailingZeros64((word+0x76*ones|word)&(0x80*ones)) & 56
			if size == 0 || byte(word>>size) != '='^'0' {
				return -1
			}
			word <<= (64 - size) & 63
			word = word * (10<<8 + 1) >> 8 & 0x00ff00ff00ff00ff
			word = word * (100<<16 + 1) >> 16 & 0x0000ffff0000ffff
			tag := word * (10000<<32 + 1) >> 32
			if tag < uint64(len(needsCare)) && needsCare[tag] {
				return -1
			}
			end := at*8 + bits.TrailingZeros64(set)
			fields[count] = Field{int32(tag), uint32(start + size>>3 + 1), uint32(end)}
			count, start = count+1, end+1
		}
	}
	return count
}
