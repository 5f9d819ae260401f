package source

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"regexp"
	"slices"

	"github.com/nacre-markets/nacre/internal/fixscan"
)

// Kind is what an input holds, judged by its content.
type Kind string

// The kinds. Their values read well in a sentence.
const (
	FIXLog  Kind = "FIX log"
	Capture Kind = "capture"
	LOBSTER Kind = "LOBSTER file"
	Other   Kind = "other"

	archive Kind = "zip archive" // never left in a Set
)

const (
	// Most inputs show their kind at once, but a log may open with a long account of its program's start.
	firstLookBytes = 8 << 10
	sniffBytes     = 1 << 20

	empty = "it is empty"
)

var foreign = []struct {
	offset     int
	magic, why string
}{
	{257, "ustar", "it is a tar archive, so unpack it first"},
	{0, "\xfd7zXZ", "it is compressed with xz, so unpack it first"},
	{0, "\x04\x22\x4d\x18", "it is compressed with lz4, so unpack it first"},
	{0, "7z\xbc\xaf", "it is a 7z archive, so unpack it first"},
	{0, "Rar!\x1a", "it is a RAR archive, so unpack it first"},
	{0, "PAR1\x15", "it is a Parquet file"},
	{0, "%PDF-", "it is a PDF document"},
	{0, "\xd0\xcf\x11\xe0", "it is an .xls workbook or another Office document"},
	{0, "\x7fELF", "it is a program"},
}

var (
	lobsterName = regexp.MustCompile(`(?i)_\d{4}-\d\d-\d\d_\d+_\d+_(message|orderbook)_\d`)
	// A message row, or an orderbook row, however a spreadsheet saved it.
	lobsterRow = regexp.MustCompile(`(?m)^\x{feff}?("?\d+([.,]\d+)?"?[,;\t] ?"?[1-7]"?([,;\t] ?"?-?\d+"?){3}[,;\t] ?"?-?1\b|\d{5,},\d+,-?\d{5,},\d+\b)`)
)

func (in *Input) identify(ctx context.Context) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	// What is unpacked now will be unpacked again, and counts then.
	defer in.set.excess.Store(in.set.excess.Load())
	defer in.read.Store(0)
	content, err := in.Open()
	if err == nil {
		defer content.Close()
		_, err = in.sniff(content)
	}
	return named(in.Name, err)
}

// sniff sets the kind, and returns what it had to read.
func (in *Input) sniff(content io.Reader) ([]byte, error) {
	var head bytes.Buffer
	for _, size := range []int{firstLookBytes, sniffBytes} {
		_, err := io.CopyN(&head, content, int64(size-head.Len()))
		ended := errors.Is(err, io.EOF)
		if err != nil && !ended {
			return nil, err
		}
		if in.Kind, in.Why = kindOf(in.Name, head.Bytes()); in.Kind != "" {
			return head.Bytes(), nil
		} else if ended {
			in.Kind, in.Why = Other, "it holds no FIX message, and is no capture or LOBSTER file"
			return head.Bytes(), nil
		}
	}
	// Long text may yet turn out to be a log, and only reading it all will tell.
	if in.Kind = FIXLog; bytes.IndexByte(head.Bytes(), 0) >= 0 {
		in.Kind, in.Why = Other, fmt.Sprintf("it is binary, with no FIX message within the limit of its first %d MiB", sniffBytes>>20)
	}
	return head.Bytes(), nil
}

// kindOf returns no kind if more of the content might settle it.
func kindOf(name string, head []byte) (kind Kind, why string) {
	switch {
	case isCapture(head):
		return Capture, ""
	case bytes.HasPrefix(head, []byte("PK\x03\x04")), bytes.HasPrefix(head, []byte("PK\x05\x06")):
		return archive, ""
	}
	for _, format := range foreign {
		if bytes.HasPrefix(head[min(format.offset, len(head)):], []byte(format.magic)) {
			return Other, format.why
		}
	}
	switch {
	case fixscan.Holds(head):
		return FIXLog, ""
	// The LOBSTER reader says best what is wrong with a file that is named like its own.
	case lobsterName.MatchString(filepath.Base(name)), lobsterRow.Match(head[:min(len(head), peekBytes)]):
		return LOBSTER, ""
	case len(head) < firstLookBytes && len(bytes.Trim(head, " \t\r\n\ufeff")) == 0:
		return Other, empty
	}
	return "", ""
}

// pcap in either byte order, in microseconds or nanoseconds, then pcapng.
var captureMagic = []string{"\xd4\xc3\xb2\xa1", "\xa1\xb2\xc3\xd4", "\x4d\x3c\xb2\xa1", "\xa1\xb2\x3c\x4d", "\n\r\r\n"}

func isCapture(head []byte) bool {
	return len(head) >= 4 && slices.Contains(captureMagic, string(head[:4]))
}
