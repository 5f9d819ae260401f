package source

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
	"unicode/utf16"

	"github.com/klauspost/compress/zstd"
)

const (
	heartbeat   = "8=FIX.4.2\x019=5\x0135=0\x0110=161\x01"
	lobsterRows = "34200.01,1,11,100,2238100,1\n34200.02,4,11,100,2238100,1\n"
	lobsterFile = "AMZN_2012-06-21_34200000_57600000_message_1.csv"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func through(text string, open func(io.Writer) io.WriteCloser) string {
	var out strings.Builder
	w := open(&out)
	must(io.WriteString(w, text))
	must(0, w.Close())
	return out.String()
}

func gzipped(text string) string {
	return through(text, func(w io.Writer) io.WriteCloser { return gzip.NewWriter(w) })
}

func zstded(text string) string {
	return through(text, func(w io.Writer) io.WriteCloser { return must(zstd.NewWriter(w, zstd.WithEncoderConcurrency(1))) })
}

func zipped(members map[string]string) string {
	var out strings.Builder
	z := zip.NewWriter(&out)
	for _, name := range slices.Backward(slices.Sorted(maps.Keys(members))) {
		must(io.WriteString(must(z.Create(name)), members[name]))
	}
	must(0, z.Close())
	return out.String()
}

func wide(text string, order binary.AppendByteOrder) string {
	var p []byte
	for _, unit := range utf16.Encode([]rune(text)) {
		p = order.AppendUint16(p, unit)
	}
	return string(p)
}

// write makes a folder of files the working directory.
func write(t *testing.T, files map[string]string) {
	t.Chdir(t.TempDir())
	for name, content := range files {
		must(0, os.MkdirAll(filepath.Dir(name), 0o755))
		must(0, os.WriteFile(name, []byte(content), 0o644))
	}
}

func list(t *testing.T, stdin string, args ...string) *Set {
	t.Helper()
	s, err := List(t.Context(), args, iotest.HalfReader(strings.NewReader(stdin)))
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { must(0, s.Close()) })
	return s
}

func content(in *Input) string {
	r := must(in.Open())
	defer r.Close()
	return string(must(io.ReadAll(r)))
}

// drain returns the first error in listing and reading, and how much was read until then.
func drain(ctx context.Context, stdin string, args ...string) (read int64, err error) {
	s, err := List(ctx, args, strings.NewReader(stdin))
	if err != nil {
		return 0, err
	}
	defer s.Close()
	for _, in := range s.Of(FIXLog) {
		r, err := in.Open()
		if err != nil {
			return read, err
		}
		n, err := io.Copy(io.Discard, r)
		r.Close()
		if read += n; err != nil {
			return read, err
		}
	}
	return read, nil
}

func TestEveryPackingGivesTheSameLog(t *testing.T) {
	var log string
	for i := range 400 {
		log += fmt.Sprintf("Zürich %d : %s\r\n", i, heartbeat)
	}
	for name, packed := range map[string]string{
		"plain":                log,
		"gzip":                 gzipped(log),
		"joined gzip":          gzipped(log[:100]) + gzipped(log[100:]),
		"zstd":                 zstded(log),
		"joined zstd":          "\x50\x2a\x4d\x18\x02\x00\x00\x00ab" + zstded(log[:100]) + zstded(log[100:]),
		"zip":                  zipped(map[string]string{"a/b.log": log}),
		"gzip in zip":          zipped(map[string]string{"b.log.gz": gzipped(log)}),
		"gzip in zstd":         zstded(gzipped(log)),
		"UTF-16LE":             wide("\ufeff"+log, binary.LittleEndian),
		"UTF-16BE":             wide("\ufeff"+log, binary.BigEndian),
		"UTF-16LE with no BOM": wide(log, binary.LittleEndian),
		"UTF-16BE with no BOM": wide(log, binary.BigEndian),
		"UTF-16 in gzip":       gzipped(wide("\ufeff"+log, binary.LittleEndian)),
		"UTF-16 in zip":        zipped(map[string]string{"b": wide("\ufeff"+log, binary.LittleEndian)}),
	} {
		t.Run(name, func(t *testing.T) {
			write(t, map[string]string{"logs/misnamed.pcap": packed})
			for _, arg := range []string{"logs/misnamed.pcap", "logs", "-"} {
				s := list(t, packed, arg)
				if arg != "-" && s.Progress() != 0 {
					t.Errorf("%s: progress starts at %v", arg, s.Progress())
				}
				if len(s.Inputs) != 1 || s.Inputs[0].Kind != FIXLog || content(s.Inputs[0]) != log {
					t.Errorf("%s: the log came out changed", arg)
				}
				if arg != "-" && s.Progress() != 1 {
					t.Errorf("%s: progress ends at %v", arg, s.Progress())
				}
			}
		})
	}
}

func TestAFolderAccountsForEveryFile(t *testing.T) {
	var tarred bytes.Buffer
	w := tar.NewWriter(&tarred)
	must(0, w.WriteHeader(&tar.Header{Name: "a.log", Size: int64(len(heartbeat))}))
	must(io.WriteString(w, heartbeat))
	// Its zeros alternate as those of UTF-16 do.
	capture := "\xd4\xc3\xb2\xa1" + strings.Repeat("a\x00", 100) + heartbeat
	write(t, map[string]string{
		"d/.git/x": heartbeat, "d/a/deep.log": heartbeat, "d/b.pcap": capture, "d/c.gz": gzipped("\n\r\r\n...."), "d/empty.log": "\n",
		"d/event.log": "Created session FIX.4.2:A->B\n", "d/flow.csv": lobsterRows, "d/g.tgz": gzipped(tarred.String()),
		"d/h.zip":    zipped(map[string]string{"2.log": heartbeat, "1.txt": "notes", "__MACOSX/._2.log": "x", "z.zip": zipped(nil), "dir/": ""}),
		"d/i.xlsx":   zipped(map[string]string{"[Content_Types].xml": ""}),
		"d/late.log": strings.Repeat("starting\n", sniffBytes/8) + heartbeat, "d/m.bin": strings.Repeat("\x00", sniffBytes+1),
		"d/nacre-data/lake/catalog.sql": "", "d/nacre-data/session": heartbeat,
	})
	s := list(t, "", "d")
	want := []string{
		"d/.git: it is hidden", "d/a/deep.log: FIX log", "d/b.pcap: capture", "d/c.gz: capture", "d/empty.log: it is empty",
		"d/event.log: it holds no FIX", "d/flow.csv: LOBSTER", "d/g.tgz: it is a tar", "d/h.zip/1.txt: it holds no FIX",
		"d/h.zip/2.log: FIX log", "d/h.zip/__MACOSX/._2.log: it is hidden", "d/h.zip/z.zip: it is a zip", "d/i.xlsx: it is an .xlsx",
		"d/late.log: FIX log", "d/m.bin: it is binary", "d/nacre-data: it is a data directory",
	}
	var got []string
	for _, in := range s.Inputs {
		got = append(got, filepath.ToSlash(in.Name)+": "+strings.TrimPrefix(string(in.Kind)+in.Why, string(Other)))
	}
	if !slices.EqualFunc(got, want, strings.HasPrefix) {
		t.Fatalf("got %q\nwant %q", got, want)
	}
	if content(s.Of(Capture)[0]) != capture {
		t.Error("the capture came out changed")
	}
}

func TestBadSourcesSayWhy(t *testing.T) {
	var log string
	for i := range 2000 {
		log += fmt.Sprint(i*7919, heartbeat, "\n")
	}
	half := func(s string) string { return s[:len(s)/2] }
	flipped := func(s string) string { return half(s) + "\xff\xff" + s[len(s)/2+2:] }
	locked := []byte(zipped(map[string]string{"a": log}))
	locked[bytes.LastIndex(locked, []byte("PK\x01\x02"))+8] |= 1
	files := map[string]string{
		"ok": log, "notes": "hello", "nothing": "", "texts/a": "a", "texts/b": "b", "xz": "\xfd7zXZ\x00",
		"half.gz": half(gzipped(log)), "half.zst": half(zstded(log)), "half.zip": half(zipped(map[string]string{"a": log})),
		"bad.gz": flipped(gzipped(log)), "bad.zip": flipped(zipped(map[string]string{"a": log})), "locked.zip": string(locked),
		"onion": gzipped(gzipped(gzipped(gzipped(log)))), "window.zst": "\x28\xb5\x2f\xfd\x00\xa8\x01\x00\x00",
	}
	write(t, files)
	for args, want := range map[string]string{
		"absent": "absent: file does not exist", "ok notes": "notes: it holds no FIX message", "nothing": "nothing: it is empty",
		"texts": "none of the 2 files", "xz": "unpack it first", "half.gz": "truncated", "half.zst": "truncated", "half.zip": "damaged",
		"bad.gz": "damaged", "bad.zip": "damaged", "locked.zip": "password", "onion": "limit of 3 times", "window.zst": "limit of 128 MiB",
		"- -": "named twice",
	} {
		if _, err := drain(t.Context(), log, strings.Fields(args)...); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", args, err, want)
		}
	}
	if _, err := drain(t.Context(), "", "ok", "nothing"); err != nil {
		t.Errorf("an empty file beside a log: %v", err)
	}
}

func TestBombsAreRefusedAtTheLimit(t *testing.T) {
	const pieceBytes = 8 << 20
	piece := heartbeat + strings.Repeat("\n", pieceBytes)
	gz, zst := gzipped(piece), zstded(piece)
	many := map[string]string{}
	for i := range 20 {
		many[fmt.Sprint(i)] = zst
	}
	bombs := map[string]string{
		"gzip": strings.Repeat(gz, 100), "zstd": strings.Repeat(zst, 1000), "gzip in gzip": gzipped(strings.Repeat(gz, 100)),
		"zip": zipped(map[string]string{"a": strings.Repeat(piece, 12)}), "many small ones": zipped(many),
	}
	write(t, bombs)
	for name, bomb := range bombs {
		for _, arg := range []string{name, "-"} {
			if read, err := drain(t.Context(), bomb, arg); !errors.Is(err, ErrBomb) || read > 2*ExcessBytesMax {
				t.Errorf("%s as %s: got %v after %d bytes", name, arg, err, read)
			}
		}
	}
	if read, err := drain(t.Context(), zst, "-"); err != nil || read != int64(len(piece)) {
		t.Errorf("a small file that packs well: got %v after %d bytes", err, read)
	}
}

func TestFileCopiesOnlyWhatItMust(t *testing.T) {
	book := strings.Replace(lobsterFile, "message", "orderbook", 1)
	write(t, map[string]string{
		lobsterFile + ".gz": gzipped(lobsterRows), lobsterFile + ".zst": zstded(lobsterRows),
		"z/a.zip": zipped(map[string]string{"../" + lobsterFile: lobsterRows, "../" + book: lobsterRows}),
	})
	s := list(t, "", lobsterFile+".gz", lobsterFile+".zst", "z/a.zip")
	var paths []string
	for _, in := range s.Of(LOBSTER) {
		paths = append(paths, must(in.File(t.Context())))
	}
	if len(paths) != 4 || paths[0] != lobsterFile+".gz" || filepath.Base(paths[1]) != lobsterFile || paths[3] != filepath.Join(filepath.Dir(paths[2]), book) {
		t.Fatalf("got %q", paths)
	}
	for _, path := range paths[1:] {
		if !strings.HasPrefix(path, s.scratch) || string(must(os.ReadFile(path))) != lobsterRows {
			t.Errorf("%s is not a private copy", path)
		}
	}
	must(0, s.Close())
	if _, err := os.Stat(s.scratch); !os.IsNotExist(err) {
		t.Errorf("the copies outlive Close: %v", err)
	}
}

func TestASilentPipeDoesNotHoldUpCanceling(t *testing.T) {
	silent, writer := io.Pipe()
	defer writer.Close()
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := List(ctx, []string{"-"}, silent); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func FuzzList(f *testing.F) {
	for _, seed := range []string{
		heartbeat, gzipped(heartbeat), zstded(heartbeat), zipped(map[string]string{"a": gzipped(heartbeat)}), wide(heartbeat, binary.BigEndian),
	} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, stdin string) {
		// Leaving UTF-16 can make two bytes three.
		if read, _ := drain(t.Context(), stdin, "-"); read > 2*int64(ExcessBytesMax+ExpansionMax*len(stdin)) {
			t.Errorf("%d bytes gave %d", len(stdin), read)
		}
	})
}
