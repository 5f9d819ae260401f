package ingest

import (
	"archive/zip"
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"unicode/utf16"

	"github.com/klauspost/compress/zstd"

	"github.com/nacre-markets/nacre/ingest/internal/source"
	"github.com/nacre-markets/nacre/ingest/lake"
	"github.com/nacre-markets/nacre/internal/fixscan"
	"github.com/nacre-markets/nacre/internal/fixsession"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func message(fields string) string {
	return string(fixsession.Frame(nil, []byte(strings.ReplaceAll(fields, ",", "\x01")+"\x01")))
}

func fill(id, day int, more string) string {
	return message(fmt.Sprintf("35=8,49=BROKER,56=FUND,52=202603%d-15:00:00,37=O%d,17=E%d,150=2,39=2,55=0700,54=1,32=100,31=1.05%s", day, id, id, more))
}

// twoDays has a request and four fills, one of them resent. A fifth is only quoted in a data field.
func twoDays() []string {
	quoted := fill(9, 16, "")
	return []string{
		message("35=D,49=FUND,56=BROKER,52=20260316-14:59:59,11=C1,55=0700,54=1,38=100,40=1"),
		fill(1, 16, ",58=px=1.05|done"), fill(2, 16, fmt.Sprintf(",212=%d,213=%s", len(quoted), quoted)),
		fill(1, 16, ",43=Y"), fill(3, 17, ""), fill(4, 17, ""),
	}
}

func packed(text string, open func(io.Writer) io.WriteCloser) string {
	var out strings.Builder
	w := open(&out)
	must(io.WriteString(w, text))
	must(0, w.Close())
	return out.String()
}

func gzipped(text string) string {
	return packed(text, func(w io.Writer) io.WriteCloser { return gzip.NewWriter(w) })
}

func zipped(name, text string) string {
	var out strings.Builder
	z := zip.NewWriter(&out)
	must(io.WriteString(must(z.Create(name)), text))
	must(0, z.Close())
	return out.String()
}

func newLake(t *testing.T) *lake.Lake { return must(lake.Open(filepath.Join(t.TempDir(), "data"), "")) }

func save(t *testing.T, files map[string]string) (dir string) {
	dir = t.TempDir()
	for name, text := range files {
		must(0, os.WriteFile(filepath.Join(dir, name), []byte(text), 0o644))
	}
	return dir
}

func streams(t *testing.T, l *lake.Lake) int {
	s := must(l.Snapshot(t.Context()))
	defer s.Close()
	return len(s.Streams)
}

func TestEverySpellingOfALogHoldsTheSameFills(t *testing.T) {
	log := strings.Join(twoDays(), "\n") + "\n"
	var wide bytes.Buffer
	must(0, binary.Write(&wide, binary.LittleEndian, utf16.Encode([]rune("\ufeff"+log))))
	shared := newLake(t)
	must(Import(t.Context(), shared, []string{"-"}, Options{Stdin: strings.NewReader(log)}))
	for name, text := range map[string]string{
		"SOH": log, "pipe": strings.ReplaceAll(log, "\x01", "|"), "caret": strings.ReplaceAll(log, "\x01", "^A"),
		"semicolon": strings.ReplaceAll(log, "\x01", ";"), "no newlines": strings.Join(twoDays(), ""),
		"CRLF": strings.Join(twoDays(), "\r\n"), "prefixes": "09:30 INFO in: " + strings.Join(twoDays(), "\n09:31 INFO out: "),
		"UTF-16": wide.String(), "gzip": gzipped(log), "zip": zipped("a.log", log),
		"zstd": packed(log, func(w io.Writer) io.WriteCloser { return must(zstd.NewWriter(w)) }),
	} {
		t.Run(name, func(t *testing.T) {
			dir := save(t, map[string]string{"log": text})
			s := must(Import(t.Context(), newLake(t), []string{filepath.Join(dir, "log")}, Options{})).Summary
			if s.Read != 6 || s.Fills != 4 || s.Duplicate != 1 || len(s.Days) != 2 || s.Read != s.Recorded+s.Duplicate+s.Skipped {
				t.Errorf("into a new lake: %+v", s)
			}
			for _, path := range []string{dir, "-"} {
				s := must(Import(t.Context(), shared, []string{path}, Options{Stdin: strings.NewReader(text)})).Summary
				if s.Read != 6 || s.Fills != 0 || s.Duplicate != 5 {
					t.Errorf("%s, into a lake that has the fills: %+v", path, s)
				}
			}
		})
	}
}

func TestARefusedImportRecordsNothing(t *testing.T) {
	good := strings.Join(twoDays(), "\n")
	dir := save(t, map[string]string{
		"good": good, "endless": good + strings.Repeat("x", fixscan.BytesMax+1), "cut.gz": gzipped(good)[:100],
		"bomb.gz": gzipped(good) + strings.Repeat(gzipped(strings.Repeat(strings.Repeat("x", 1<<20)+"\n", 4)), 40),
		"prose":   strings.Repeat("no message here\n", 100_000), "blank": strings.Repeat("\n", 2<<20), "flow.csv": "34200.01,1,11,100,2238100,1\n",
	})
	t.Chdir(dir)
	l := newLake(t)
	for paths, want := range map[string]string{
		"good endless": "endless: line 6: more than the limit of 4 MiB", "good cut.gz": "cut.gz: the compressed data is truncated",
		"good bomb.gz": "bomb.gz: " + source.ErrBomb.Error(), "prose": "prose: it holds no FIX message",
		"blank": "blank: it holds no FIX message", "good flow.csv": "rename it",
	} {
		_, err := Import(t.Context(), l, strings.Fields(paths), Options{})
		if err == nil || !strings.Contains(err.Error(), want) || streams(t, l) != 0 {
			t.Errorf("%s: got %v and %d streams, want %q", paths, err, streams(t, l), want)
		}
	}
}

func TestALogOfOneBustIsALog(t *testing.T) {
	log := strings.NewReader("started\n" + fill(2, 16, ",20=1,19=E1"))
	if s := must(Import(t.Context(), newLake(t), []string{"-"}, Options{Stdin: log})).Summary; s.Busts != 1 || s.Skipped != 1 {
		t.Errorf("got %+v", s)
	}
}

func TestAFolderOfEverything(t *testing.T) {
	const name = "ACME_2012-06-21_34200000_37800000_message_1.csv"
	dir := save(t, map[string]string{
		"fix.log": fill(1, 16, ""), "notes.txt": "hello",
		"flow.zip": zipped(name, "34200.01,1,11,100,2238100,1\n34200.02,4,11,60,2238100,1\n"),
	})
	r := must(Import(t.Context(), newLake(t), []string{dir}, Options{}))
	if r.Summary.Fills != 1 || len(r.LeftOut) != 1 || !strings.Contains(r.LeftOut[0], "notes.txt") ||
		len(r.LOBSTER) != 1 || r.LOBSTER[0].Shares != 60 || r.LOBSTER[0].File != filepath.Join(dir, "flow.zip")+"/"+name {
		t.Errorf("got %+v with %+v", r, r.Summary)
	}
}

func TestImportsSideBySideCountEachFillOnce(t *testing.T) {
	l, fills, errs := newLake(t), make([]int64, 4), make([]error, 4)
	var all sync.WaitGroup
	for i := range fills {
		dir := save(t, map[string]string{"log": fill(100, 16, "") + fill(i, 16, "")})
		all.Go(func() {
			r, err := Import(t.Context(), l, []string{dir}, Options{})
			if errs[i] = err; err == nil {
				fills[i] = r.Summary.Fills
			}
		})
	}
	all.Wait()
	if slices.Sort(fills); errors.Join(errs...) != nil || !slices.Equal(fills, []int64{1, 1, 1, 2}) {
		t.Errorf("got %v, %v", fills, errs)
	}
}
