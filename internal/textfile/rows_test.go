package textfile

import (
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"
)

func openRows(t testing.TB, content string) *Rows {
	t.Helper()
	r, err := OpenRows(save(t, content))
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { r.Close() })
	return r
}

// drain writes each row as line:cell/cell.
func drain(r *Rows) (string, error) {
	var rows []string
	for {
		cells, err := r.Next()
		if errors.Is(err, io.EOF) {
			return strings.Join(rows, " "), nil
		} else if err != nil {
			return "", err
		}
		rows = append(rows, fmt.Sprintf("%d:%s", r.Line(), strings.Join(cells, "/")))
	}
}

func TestRows(t *testing.T) {
	for content, want := range map[string]string{
		"":                                 "",
		"a,b\n1,2":                         "1:a/b 2:1/2",
		"1,5;2,5\n3,5;4,5\n":               "1:1,5/2,5 2:3,5/4,5",
		"a\t\tb\n\t1,5\t2\n":               "1:a//b 2:/1,5/2",
		"a|b\n":                            "1:a/b",
		"a,\tb\n1,\t2\n":                   "1:a/b 2:1/2",
		"sep=;\na,b,c;d\n":                 "2:a,b,c/d",
		"Flow; day 1\n1,2,3,4\n5,6,7,8\n":  "1:Flow; day 1 2:1/2/3/4 3:5/6/7/8",
		"Flow, day 1\n1;2;3\n":             "1:Flow, day 1 2:1/2/3",
		"\n , ,\n\u00a0a , b\u00a0,\n\x1a": "3:a/b/",
		`"a;b;c;d", "say ""hi""" ,="007"`:  `1:a;b;c;d/say "hi"/007`,
		"\"a\nb\",\"c\"\nd,5\" disk\n":     "1:a\nb/c 3:d/5\" disk",
	} {
		if got, err := drain(openRows(t, content)); err != nil || got != want {
			t.Errorf("%q: got %q, %v; want %q", content, got, err, want)
		}
	}
}

func TestBrokenRowsNameTheirLine(t *testing.T) {
	for _, c := range []struct{ content, want string }{
		{"a\n\"b,c\nd\n", "f.csv:2: a quote opens"},
		{"a\n\"b,c\n\"d\",e\n", "f.csv:2: a quote opens"},
		{"a\n" + strings.Repeat("x", rowBytesMax+1), "f.csv:2: the row is longer than 64 KiB"},
		{"a\n\"" + strings.Repeat("\n", 2*rowBytesMax), "f.csv:2: the row is longer than 64 KiB"},
	} {
		_, err := drain(openRows(t, c.content))
		wantError(t, err, c.want)
	}
}

func TestLongLineIsRefusedWithoutReadingIt(t *testing.T) {
	r := openRows(t, strings.Repeat("x", 8<<20))
	_, err := r.Next()
	wantError(t, err, "longer than")
	if read, _ := r.Progress(); read > 256<<10 {
		t.Errorf("read %d bytes", read)
	}
}

const numericRow = "34200.017459617,1,11885113,21,2238100,-1\n"

func TestARowCostsOneAllocation(t *testing.T) {
	r := openRows(t, strings.Repeat(numericRow, 5000))
	if n := testing.AllocsPerRun(4000, func() { _, _ = r.Next() }); n != 1 {
		t.Errorf("Next allocates %v times", n)
	}
}

func BenchmarkRows(b *testing.B) {
	r := openRows(b, strings.Repeat(numericRow, b.N))
	b.SetBytes(int64(len(numericRow)))
	b.ResetTimer()
	for range b.N {
		if _, err := r.Next(); err != nil {
			b.Fatal(err)
		}
	}
}
