package fixscan

import (
	"encoding/binary"
	"math/bits"
)

// cutByWords fills in the fields of p[start:end] and returns their number, or
// -1 if one has no tag or needs care. It also adds up all of p[:end]. The
// delimiter is given as a little-endian word, and seven bytes follow end in p.
//
// It looks at eight bytes at a time, and no field's tag waits for the field
// before it, so that the processor can work on several at once.
func cutByWords(p []byte, start, end int, delimiter uint64, width int, fields []Field) (count int, sum byte) {
	const (
		ones  = 0x0101010101010101
		low7  = 0x7f * ones
		evens = 0x00ff00ff00ff00ff
	)
	mask := uint64(1)<<(8*width) - 1
	var sums uint64
	for at := 0; at < end; at += 8 {
		within := uint64(1)<<(8*min(end-at, 8)) - 1
		word := binary.LittleEndian.Uint64(p[at:]) & within
		sums = (sums + word&evens + word>>8&evens) & evens
		word ^= delimiter & 0xff * ones
		for found := ^(word&low7 + low7 | word | low7) & within; found != 0; found &= found - 1 {
			stop := at + bits.TrailingZeros64(found)/8
			if stop < start || binary.LittleEndian.Uint64(p[stop:])&mask != delimiter {
				continue
			}
			// With "0" taken from each byte, the first above 9 ends the tag.
			tag := binary.LittleEndian.Uint64(p[start:]) ^ '0'*ones
			size := bits.TrailingZeros64((tag+0x76*ones|tag)&(0x80*ones)) & 56
			if size == 0 || p[start+size/8] != '=' {
				return -1, 0
			}
			// Digits are joined in pairs, then fours, then all eight.
			tag = tag << (64 - size) * (10<<8 + 1) >> 8 & evens
			tag = tag * (100<<16 + 1) >> 16 & 0x0000ffff0000ffff
			tag = tag * (10000<<32 + 1) >> 32
			if tag < uint64(len(needsCare)) && needsCare[tag] {
				return -1, 0
			}
			fields[count] = Field{int32(tag), uint32(start + size/8 + 1), uint32(stop)}
			count, start = count+1, stop+width
		}
	}
	return count, byte(sums * 0x0001000100010001 >> 48)
}
