package textfile

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

const (
	bufferBytes = 64 << 10
	sniffBytes  = 1024
	gzipMagic   = "\x1f\x8b"
)

var binaryFormats = []struct{ magic, advice string }{
	{"PK\x03\x04", "a zip archive or an .xlsx workbook, not text; unzip it, or save the sheet as CSV"},
	{"\xd0\xcf\x11\xe0", "an .xls workbook, not text; save the sheet as CSV"},
	{"PAR1\x15", "a Parquet file, not text; save it as CSV"},
	{"%PDF-", "a PDF document, not text; save the data as CSV"},
	{"7z\xbc\xaf", "a 7z archive; unpack it first"},
	{"\x28\xb5\x2f\xfd", "compressed with zstd; unpack it first, or use gzip"},
	{"\xfd7zXZ", "compressed with xz; unpack it first, or use gzip"},
	{"BZh91AY", "compressed with bzip2; unpack it first, or use gzip"},
	{gzipMagic, "gzipped twice; unpack it first"},
}

var errNUL = errors.New("holds NUL bytes, so it is binary or damaged; save it as CSV or plain text in UTF-8")

func decode(raw io.Reader, n *normalizer) (io.Reader, error) {
	in, head, err := sniff(raw)
	if err == nil && bytes.HasPrefix(head, []byte(gzipMagic)) {
		if raw, err = gzip.NewReader(in); err == nil {
			in, head, err = sniff(raw)
		}
	}
	if err != nil {
		return nil, err
	}
	for _, format := range binaryFormats {
		if bytes.HasPrefix(head, []byte(format.magic)) {
			return nil, fmt.Errorf("this is %s", format.advice)
		}
	}
	if wide := UTF16Of(head); wide != nil {
		return transform.NewReader(wide.NewDecoder().Reader(in), n), nil
	}
	if bytes.IndexByte(head, 0) >= 0 {
		return nil, errNUL
	}
	return transform.NewReader(in, n), nil
}

func sniff(r io.Reader) (*bufio.Reader, []byte, error) {
	in := bufio.NewReaderSize(r, bufferBytes)
	head, err := in.Peek(sniffBytes)
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return in, head, err
}

// UTF16Of returns nil for other encodings. Without a byte-order mark, UTF-16
// shows as ASCII characters that are each paired with a zero.
func UTF16Of(head []byte) encoding.Encoding {
	var little, big int
	for i := 0; i+1 < len(head); i += 2 {
		if head[i] >= '\t' && head[i+1] == 0 {
			little++
		} else if head[i] == 0 && head[i+1] >= '\t' {
			big++
		}
	}
	switch half := len(head) / 4; {
	case bytes.HasPrefix(head, []byte("\xff\xfe")), little > half:
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case bytes.HasPrefix(head, []byte("\xfe\xff")), big > half:
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	}
	return nil
}

// normalizer decides between UTF-8 and Windows-1252 byte by byte, because the
// first accent can come millions of lines in. It drops byte-order marks
// anywhere, because joining files leaves them in the middle.
type normalizer struct {
	afterCR bool
	legacy  bool // some byte was not UTF-8
}

func (n *normalizer) Reset() { n.afterCR = false }

func (n *normalizer) Transform(dst, src []byte, atEOF bool) (written, read int, err error) {
	for read < len(src) {
		if len(dst)-written < utf8.UTFMax {
			return written, read, transform.ErrShortDst
		}
		if n.afterCR && src[read] == '\n' {
			n.afterCR = false
			read++
			continue
		}
		n.afterCR = false
		if run := copy(dst[written:], plainPrefix(src[read:])); run > 0 {
			written, read = written+run, read+run
			continue
		}
		if !atEOF && !utf8.FullRune(src[read:]) {
			return written, read, transform.ErrShortSrc
		}
		r, size := utf8.DecodeRune(src[read:])
		switch {
		case r == 0:
			return written, read, errNUL
		case r == '\r':
			r, n.afterCR = '\n', true
		case r == utf8.RuneError && size == 1:
			r, n.legacy = charmap.Windows1252.DecodeByte(src[read]), true
		}
		if r != '\ufeff' {
			written += utf8.EncodeRune(dst[written:], r)
		}
		read += size
	}
	return written, read, nil
}

// otherCodePage returns the first line that has a run of accented letters and signs such
// as no Western word has, which is how Cyrillic or Chinese looks in Windows-1252, or 0.
func otherCodePage(text []byte) int {
	const differentMax = 3
	line, run := 1, map[rune]bool{}
	for _, r := range string(text) {
		if r == '\n' {
			line++
		}
		if r < utf8.RuneSelf {
			clear(run)
		} else if run[r] = true; len(run) > differentMax {
			return line
		}
	}
	return 0
}

func plainPrefix(p []byte) []byte {
	for i, c := range p {
		if c == 0 || c == '\r' || c >= utf8.RuneSelf {
			return p[:i]
		}
	}
	return p
}
