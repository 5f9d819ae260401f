package export_test

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/nacre-markets/nacre/analytics/export"
	"github.com/nacre-markets/nacre/ingest/lobster"
)

// A stock that was both imported and replayed is on two venues, and LOBSTER's names have none.
func TestManifest(t *testing.T) {
	l, path := newLake(t), filepath.Join(t.TempDir(), "X_2012-06-21_34200000_36000000_message_1.csv")
	must(0, os.WriteFile(path, []byte("34200.1,1,11,50,100000,1\n34200.2,4,11,20,100000,1\n"), 0o666))
	must(lobster.Import(t.Context(), l, []string{path}, lobster.Options{}))
	must(lobster.Replay(t.Context(), l, path, lobster.Options{}))
	dir := open(t, l).export(export.Request{Format: "lobster"})

	var m struct {
		Days []struct {
			Venue   string
			Streams []struct {
				Source string
				Seed   *uint64
			}
		}
		Files []struct {
			Path, SHA256 string
			Rows, Bytes  int
		}
	}
	must(0, json.Unmarshal(must(os.ReadFile(filepath.Join(dir, "manifest.json"))), &m))
	if got := fmt.Sprint(m.Days); got != "[{nasdaq [{imported <nil>}]} {pearl-equities [{replayed <nil>}]}]" {
		t.Errorf("the days are %s", got)
	}
	if len(m.Files) != 4 || len(glob(dir, "*/*")) != 4 {
		t.Errorf("the manifest lists %v, and the folder has %v", m.Files, glob(dir, "*/*"))
	}
	for _, f := range m.Files {
		data := must(os.ReadFile(filepath.Join(dir, f.Path)))
		if f.SHA256 != fmt.Sprintf("%x", sha256.Sum256(data)) || f.Bytes != len(data) || f.Rows != strings.Count(string(data), "\n") {
			t.Errorf("%+v does not describe\n%s", f, data)
		}
	}
}
