package textfile

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"unicode/utf16"
)

func save(t testing.TB, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "f.csv")
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func gzipped(text string) string {
	var b bytes.Buffer
	w := gzip.NewWriter(&b)
	_, _ = w.Write([]byte(text))
	w.Close()
	return b.String()
}

func wide(order binary.AppendByteOrder, text string) string {
	var p []byte
	for _, unit := range utf16.Encode([]rune(text)) {
		p = order.AppendUint16(p, unit)
	}
	return string(p)
}

func wantError(t *testing.T, err error, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if err == nil || !strings.Contains(err.Error(), part) {
			t.Errorf("got error %v, want one with %q", err, part)
		}
	}
}

func TestEveryEncodingGivesTheSameText(t *testing.T) {
	// An odd length, repeated, puts every character across a buffer's edge.
	const line, repeats = "café €50\nb\n\n", 9000
	crlf := strings.Repeat(strings.ReplaceAll(line, "\n", "\r\n")+"x", repeats)
	want := strings.Repeat(line+"x", repeats)
	for name, content := range map[string]string{
		"utf-8":         want,
		"bom":           "\ufeff" + want,
		"crlf":          crlf,
		"cr":            strings.ReplaceAll(want, "\n", "\r"),
		"windows-1252":  strings.NewReplacer("é", "\xe9", "€", "\x80").Replace(want),
		"utf-16le":      wide(binary.LittleEndian, crlf),
		"utf-16be":      wide(binary.BigEndian, want),
		"utf-16le bom":  wide(binary.LittleEndian, "\ufeff"+want),
		"utf-16be bom":  wide(binary.BigEndian, "\ufeff"+want),
		"gzip":          gzipped(want),
		"gzip utf-16":   gzipped(wide(binary.LittleEndian, "\ufeff"+crlf)),
		"joined, gzips": gzipped("\ufeff"+want[:3]) + gzipped("\ufeff"+want[3:]),
	} {
		if got, err := ReadAll(save(t, content), 1<<20); err != nil || string(got) != want {
			t.Errorf("%s: got %.30q, %v", name, got, err)
		}
	}
}

func TestUnreadableFilesAreExplained(t *testing.T) {
	long := gzipped(strings.Repeat("1,2,3\n", 50_000))
	for _, c := range []struct{ content, want string }{
		{"PK\x03\x04\x14\x00", "save the sheet as CSV"},
		{"\x7fELF\x02\x01\x01\x00\x00\x00", "NUL bytes"},
		{strings.Repeat("a\n", 5000) + "\x00", "NUL bytes"},
		{long[:5], "truncated"},
		{long[:len(long)-20], "truncated"},
		{long[:len(long)-8] + "12345678", "damaged"},
	} {
		_, err := ReadAll(save(t, c.content), 1<<20)
		wantError(t, err, "f.csv: ", c.want)
	}
	_, err := Open(t.TempDir())
	wantError(t, err, "is a folder")
	if _, err := Open(filepath.Join(t.TempDir(), "absent")); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("missing file: got %v", err)
	}
}

func TestLimitAppliesAfterDecompression(t *testing.T) {
	path := save(t, gzipped(strings.Repeat("a", 1000)))
	if _, err := ReadAll(path, 1000); err != nil {
		t.Error(err)
	}
	_, err := ReadAll(path, 999)
	wantError(t, err, "limit of 999 bytes")
}

func TestProgressCountsBytesOnDisk(t *testing.T) {
	content := gzipped(strings.Repeat("a", 1000))
	f, err := Open(save(t, content))
	if err != nil {
		t.Fatal(err)
	}
	defer f.Close()
	if _, err := io.Copy(io.Discard, f); err != nil {
		t.Fatal(err)
	}
	if read, size := f.Progress(); read != size || size != int64(len(content)) {
		t.Errorf("got %d of %d, want all of %d", read, size, len(content))
	}
}
