package journal

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

type memoryFile struct{ bytes.Buffer }

func (*memoryFile) Sync() error { return nil }

// scramble sets every field, leaving some zero, so a field that the codec forgets fails the round trip.
func scramble(r *rand.Rand, v reflect.Value) {
	if v.Kind() != reflect.Struct && r.IntN(4) == 0 {
		v.SetZero()
		return
	}
	switch v.Kind() {
	case reflect.Struct:
		for i := range v.NumField() {
			scramble(r, v.Field(i))
		}
	case reflect.Slice:
		v.Set(reflect.MakeSlice(v.Type(), 2, 2))
		fallthrough
	case reflect.Array:
		for i := range v.Len() {
			scramble(r, v.Index(i))
		}
	case reflect.String:
		v.SetString(strings.Repeat("é", r.IntN(100)) + "\x00")
	case reflect.Bool:
		v.SetBool(true)
	case reflect.Int, reflect.Int32, reflect.Int64:
		v.SetInt(int64(r.Uint64()) >> r.IntN(64))
	default:
		v.SetUint(r.Uint64() >> r.IntN(64))
	}
}

// readAll returns each record as text, and the Reader where it stopped.
func readAll(data []byte) (records []string, r *Reader, err error) {
	r = NewReader(bytes.NewReader(data), "test.journal")
	r.OnCommand = func(now market.Time, c event.Command) { records = append(records, fmt.Sprintf("%d %#v", now, c)) }
	for err == nil {
		err = r.Next(func(e event.Event) { records = append(records, fmt.Sprintf("%#v", e)) })
	}
	return records, r, err
}

func TestEveryFieldOfEveryRecordSurvives(t *testing.T) {
	r, file := rand.New(rand.NewPCG(1, 1)), new(memoryFile)
	w := NewWriter(file)
	var want []string
	var seq uint64
	for range 50 {
		events, commands := newRecords()
		for i, e := range events {
			if c := commands[i]; c != nil {
				scramble(r, reflect.ValueOf(c).Elem())
				now := market.Time(r.Int64())
				w.Command(now, c)
				want = append(want, fmt.Sprintf("%d %#v", now, c))
			}
			if e == nil {
				continue
			}
			if start, ok := e.(*event.Start); ok {
				start.Members = []market.Member{{MPID: "A", Firm: "<é>", Role: market.EEM}}
				start.Fees = []market.FeeRate{{Origin: market.OriginFirm, Maker: -250_000}}
			} else {
				scramble(r, reflect.ValueOf(e).Elem())
			}
			seq++
			e.Header().Seq = seq
			w.Event(e)
			want = append(want, fmt.Sprintf("%#v", e))
		}
		if err := w.Commit(); err != nil {
			t.Fatal(err)
		}
	}
	got, _, err := readAll(file.Bytes())
	if !errors.Is(err, io.EOF) || len(got) != len(want) {
		t.Fatalf("read %d of %d records: %v", len(got), len(want), err)
	}
	for i := range want {
		if got[i] != want[i] {
			t.Fatalf("\n got %s\nwant %s", got[i], want[i])
		}
	}
}

// sample has three frames of one event each and a seal, and says where each frame ends.
func sample(t testing.TB) (data []byte, ends []int) {
	file := new(memoryFile)
	w := NewWriter(file)
	for seq := range uint64(3) {
		w.Event(&event.Underlying{Head: event.Head{Seq: seq + 1, Time: 5}, Class: 1, Price: market.Dollar})
		if err := w.Commit(); err != nil {
			t.Fatal(err)
		}
		ends = append(ends, file.Len())
	}
	if err := w.Seal(); err != nil {
		t.Fatal(err)
	}
	return file.Bytes(), ends
}

func TestATornTailIsCutOffAndTheJournalGoesOn(t *testing.T) {
	data, ends := sample(t)
	for cut := range len(data) {
		for _, padding := range []int{0, 64} { // a crash can also leave zeros
			if padding > 0 && cut > 0 && cut < fileHeaderSize {
				continue // a disk does not tear within a sector's first bytes
			}
			whole := 0
			for whole < len(ends) && ends[whole] <= cut {
				whole++
			}
			torn := append(bytes.Clone(data[:cut]), make([]byte, padding)...)
			got, r, err := readAll(torn)
			if len(got) != whole || !errors.Is(err, io.EOF) || r.Sealed() {
				t.Fatalf("cut at %d: read %d events, want %d: %v", cut, len(got), whole, err)
			}
			if got := resume(t, r, torn); got != whole+1 {
				t.Fatalf("cut at %d: read %d events after resuming, want %d", cut, got, whole+1)
			}
		}
	}
}

func resume(t *testing.T, r *Reader, torn []byte) (events int) {
	path := filepath.Join(t.TempDir(), "journal")
	file, err := os.OpenFile(path, os.O_CREATE|os.O_WRONLY|os.O_APPEND, 0o666)
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	if _, err := file.Write(torn); err != nil {
		t.Fatal(err)
	}
	w, err := r.Resume(unsynced{file})
	if err != nil {
		t.Fatal(err)
	}
	w.Event(&event.Status{Head: event.Head{Seq: r.LastSeq() + 1}})
	if err := w.Seal(); err != nil {
		t.Fatal(err)
	}
	data, _ := os.ReadFile(path)
	got, r, err := readAll(data)
	if !r.Sealed() {
		t.Fatal(err)
	}
	return len(got)
}

type unsynced struct{ *os.File }

func (unsynced) Sync() error { return nil }

func TestDamageNamesFileAndOffset(t *testing.T) {
	data, ends := sample(t)
	start := fileHeaderSize
	for _, end := range ends {
		for at := start; at < end; at++ {
			damaged := bytes.Clone(data)
			damaged[at] ^= 0x10
			if _, _, err := readAll(damaged); !strings.Contains(err.Error(), fmt.Sprintf("test.journal is damaged at offset %d", start)) {
				t.Fatalf("byte %d: %v", at, err)
			}
		}
		start = end
	}
	if _, _, err := readAll(append(bytes.Clone(data), 0)); !strings.Contains(err.Error(), "after the seal") {
		t.Errorf("a byte too many: %v", err)
	}
	missing := append(bytes.Clone(data[:ends[0]]), data[ends[1]:]...)
	if _, _, err := readAll(missing); !strings.Contains(err.Error(), "event 3 follows event 1") {
		t.Errorf("a missing frame: %v", err)
	}
}

func TestOtherFilesAreRefused(t *testing.T) {
	for data, want := range map[string]string{"NACREJNL\x02\x00\x00\x00": "upgrade Nacre", "symbol,price,size": "not a Nacre journal"} {
		if _, _, err := readAll([]byte(data)); !strings.Contains(err.Error(), want) {
			t.Errorf("%q: %v", data, err)
		}
	}
}

func TestAGapIsNotWritten(t *testing.T) {
	file := new(memoryFile)
	w := NewWriter(file)
	w.Event(&event.Status{Head: event.Head{Seq: 2}})
	if err := w.Commit(); err == nil || file.Len() > 0 {
		t.Errorf("wrote %d bytes: %v", file.Len(), err)
	}
}

// FuzzDecode goes behind the checksums, which would otherwise stop every mutation.
func FuzzDecode(f *testing.F) {
	data, ends := sample(f)
	f.Add(data[ends[0]+frameHeaderSize : ends[1]])
	f.Fuzz(func(t *testing.T, payload []byte) {
		r, events := NewReader(nil, ""), uint64(0)
		r.OnCommand = func(market.Time, event.Command) {}
		_ = r.decode(payload, func(event.Event) { events++ })
		if r.LastSeq() != events {
			t.Errorf("%d events moved the sequence to %d", events, r.LastSeq())
		}
	})
}

func TestAFieldThatRunsPastItsRecordIsDamage(t *testing.T) {
	for name, payload := range map[string][]byte{
		"size":   {kindBBO, 9, 0},
		"time":   {kindBBO, 1, 0x80},
		"number": {kindCanceled, 3, 0, 1, 0x80},
		"text":   append(append([]byte{kindAccepted, 18}, make([]byte, 16)...), 2, 'a'),
	} {
		if err := NewReader(nil, "").decode(payload, func(event.Event) { t.Error(name, "gave an event") }); !errors.Is(err, errMalformed) {
			t.Errorf("%s: %v", name, err)
		}
	}
}
