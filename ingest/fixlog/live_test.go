package fixlog

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/nacre-markets/nacre/ingest/internal/ledger"
	"github.com/nacre-markets/nacre/ingest/lake"
	"github.com/nacre-markets/nacre/internal/fixscan"
)

func TestALiveCommitIsRepeatedWhenAnotherImportGetsInFirst(t *testing.T) {
	must := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	to, err := lake.Open(t.TempDir(), "")
	must(err)
	start := func() *recorder {
		r := &recorder{translator: &Translator{}, open: func() (*ledger.Ledger, error) { return ledger.Open(t.Context(), to, ledger.Options{}) }}
		must(r.reopen())
		t.Cleanup(func() { r.ledger.Close() })
		return r
	}
	take := func(r *recorder, bodies ...string) {
		for _, body := range bodies {
			var m fixscan.Message
			must(m.Parse([]byte(logOf("35=8|150=F|55=A|54=1|32=1|31=1|" + body))))
			must(r.Take(&m))
		}
	}
	live, other := start(), start()
	take(live, "17=a", "17=a")
	must(live.Commit())
	take(live, "17=b", "17=c")
	take(other, "17=c")
	must(other.Commit())
	must(live.Commit())
	s := live.earlier.Plus(live.committed)
	if s.Read != 4 || s.Fills != 2 || s.Duplicate != 2 || len(s.Days) != 1 || len(s.Duplicates) != 1 || s.Duplicates[0].Count != 2 {
		t.Errorf("a and b are the session's, and a and c came twice: %+v", s)
	}

	if take(live, "17=d|442=3"); live.Settled() {
		t.Error("a multileg trade would be committed before its legs could come")
	}
}

func TestThePasswordsSource(t *testing.T) {
	path := filepath.Join(t.TempDir(), "secret")
	for _, c := range []struct{ variable, file, want, refusal string }{
		{variable: "a b", want: "a b"}, {file: "a=b\r\n", want: "a=b"},
		{variable: "a", file: "b", refusal: "both set"}, {file: "user\nsecret\n", refusal: "one line"},
	} {
		t.Setenv("NACRE_FIX_PASSWORD", c.variable)
		if t.Setenv("NACRE_FIX_PASSWORD_FILE", ""); c.file != "" {
			t.Setenv("NACRE_FIX_PASSWORD_FILE", path)
			_ = os.WriteFile(path, []byte(c.file), 0o600)
		}
		if got, err := password(); got != c.want || (err == nil) != (c.refusal == "") || err != nil && !strings.Contains(err.Error(), c.refusal) {
			t.Errorf("%+v: %q, %v", c, got, err)
		}
	}
}
