// Package journal stores one stream's commands, each followed by the events
// it caused. The events are the record, and read the same whatever becomes of
// the rules' code; the commands serve recovery and what-if.
//
// A journal is a 12-byte header ("NACREJNL", version u32) and then frames,
// all little-endian:
//
//	"FRAM"  size u32  first seq u64  payload CRC-32C u32  header CRC-32C u32  payload
//
// A frame holds whole commands and is the unit of commit. An empty frame
// seals a finished day. The payload is a run of records:
//
//	kind u8  size uvarint  time since the previous record uvarint  fields
//
// A field is a uvarint, or a uvarint length and that many bytes. Zero fields
// at the end of a record are left out, so a later version can append fields
// and still read this one.
//
// A bad frame with no good one after it is a torn tail, which a crash can
// leave and a Reader ignores. Any other bad frame is damage, and an error.
// One goroutine owns each Writer and each Reader.
package journal

import (
	"encoding/binary"
	"hash/crc32"
)

const (
	version    = 1
	fileMagic  = "NACREJNL"
	frameMagic = "FRAM"

	fileHeaderSize  = 12
	frameHeaderSize = 24
	// A close that expires ten million orders still fits.
	frameSizeMax = 1 << 30
)

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

type frameHeader struct {
	size     uint32
	firstSeq uint64
	checksum uint32
}

func (h frameHeader) put(p []byte) {
	copy(p, frameMagic)
	binary.LittleEndian.PutUint32(p[4:], h.size)
	binary.LittleEndian.PutUint64(p[8:], h.firstSeq)
	binary.LittleEndian.PutUint32(p[16:], h.checksum)
	binary.LittleEndian.PutUint32(p[20:], crc32.Checksum(p[:20], castagnoli))
}

func parseFrameHeader(p []byte) (h frameHeader, ok bool) {
	if string(p[:4]) != frameMagic || binary.LittleEndian.Uint32(p[20:]) != crc32.Checksum(p[:20], castagnoli) {
		return h, false
	}
	h = frameHeader{binary.LittleEndian.Uint32(p[4:]), binary.LittleEndian.Uint64(p[8:]), binary.LittleEndian.Uint32(p[16:])}
	return h, h.size <= frameSizeMax
}
