package fixsession

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/nacre-markets/nacre/internal/disk"
)

// A session's file is its first line and then records, each
// size(4) ^size(4) crc32c(4) kind(1) payload, little-endian. Size counts kind and payload.
const (
	formatName = "nacre fix session "
	firstLine  = formatName + "1\n"
	headSize   = 12
)

// The kinds of record.
const (
	posted   = 'P' // engine(4) seq(8) nth(4) type SOH fields
	sent     = 'S' // cursor(8), where the unsent posted records start, then a whole message with the next number
	received = 'R' // the next number expected of the client(8)
	reset    = 'Z' // both sides start again at 1
	rewound  = 'W' // engine(4) seq(8) nth(4)
)

var (
	le         = binary.LittleEndian
	castagnoli = crc32.MakeTable(crc32.Castagnoli)
	errDamaged = errors.New("damaged record")
)

// openFile opens a session's file, which appears whole or not at all.
func openFile(path string, sync bool) (*os.File, error) {
	if _, err := os.Stat(path); errors.Is(err, os.ErrNotExist) {
		if err := create(path, sync); err != nil {
			return nil, err
		}
	}
	f, err := os.OpenFile(path, os.O_RDWR, 0)
	if err != nil {
		return nil, err
	}
	line := make([]byte, len(firstLine))
	n, _ := f.ReadAt(line, 0)
	switch {
	case string(line) == firstLine:
		return f, nil
	case n == 0: // never synced before a power cut
		if _, err = f.WriteAt([]byte(firstLine), 0); err == nil {
			return f, nil
		}
	case strings.HasPrefix(string(line), formatName):
		err = fmt.Errorf("%s was written by a newer Nacre: upgrade to read it", path)
	default:
		err = fmt.Errorf("%s is not a FIX session's file: move it away", path)
	}
	return nil, errors.Join(err, f.Close())
}

func create(path string, sync bool) error {
	if sync {
		if err := disk.MkdirAll(disk.OS{}, filepath.Dir(path)); err != nil {
			return err
		}
		return disk.Publish(disk.OS{}, path+".tmp", path, []byte(firstLine))
	}
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return err
	}
	return os.WriteFile(path, []byte(firstLine), 0o666)
}

func appendRecord(p []byte, kind byte, parts ...[]byte) []byte {
	start := len(p)
	p = append(append(p, make([]byte, headSize)...), kind)
	for _, part := range parts {
		p = append(p, part...)
	}
	body := p[start+headSize:]
	le.PutUint32(p[start:], uint32(len(body)))
	le.PutUint32(p[start+4:], ^uint32(len(body)))
	le.PutUint32(p[start+8:], crc32.Checksum(body, castagnoli))
	return p
}

// scanner reads records.
type scanner struct {
	r      *bufio.Reader
	offset int64 // of the next record
	buf    []byte
}

func (s *scanner) seek(f io.ReaderAt, from, to int64) {
	if s.r == nil {
		s.r = bufio.NewReaderSize(nil, 64<<10)
	}
	s.r.Reset(io.NewSectionReader(f, from, to-from))
	s.offset = from
}

// next returns io.EOF after the last record, and io.ErrUnexpectedEOF within one.
// The payload is valid until the next call.
func (s *scanner) next() (kind byte, payload []byte, err error) {
	s.buf = append(s.buf[:0], make([]byte, headSize)...)
	if _, err := io.ReadFull(s.r, s.buf); err != nil {
		return 0, nil, err
	}
	size := le.Uint32(s.buf)
	if size == 0 || size != ^le.Uint32(s.buf[4:]) {
		return 0, nil, errDamaged
	}
	s.buf = append(s.buf, make([]byte, size)...)
	body := s.buf[headSize:]
	if _, err := io.ReadFull(s.r, body); errors.Is(err, io.EOF) {
		return 0, nil, io.ErrUnexpectedEOF
	} else if err != nil {
		return 0, nil, err
	}
	if crc32.Checksum(body, castagnoli) != le.Uint32(s.buf[8:]) {
		return 0, nil, errDamaged
	}
	s.offset += int64(len(s.buf))
	return body[0], body[1:], nil
}

// torn reports whether the record that next found damaged is what a power cut
// leaves: the file's last, or one that runs into zeros where nothing was written.
func (s *scanner) torn(f io.ReaderAt, size int64) bool {
	const sector = 512
	blank := func(from int64) bool { // to the sector's end
		p := make([]byte, min(sector-from%sector, size-from))
		_, err := f.ReadAt(p, from)
		return err == nil && len(bytes.Trim(p, "\x00")) == 0
	}
	end := s.offset + int64(len(s.buf))
	for at := s.offset; at < end; at += sector - at%sector {
		if blank(at) {
			return true
		}
	}
	return end == size || blank(end-1)
}
