package page

import (
	"cmp"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
)

// Surveillance names the folder of a date's alerts, which lies beside its venues' and in no member's.
const Surveillance = "surveillance"

// WriteIndex lists the periods, with the one that ends last first.
func WriteIndex(dir string) error {
	found, err := fs.Glob(os.DirFS(dir), "????-??-??*/*/index.html")
	if err != nil {
		return err
	}
	type period struct {
		from, to, Dates, Venue, Path string
		Alerts                       bool
	}
	var periods []period
	for _, name := range found {
		dates, venue := path.Split(path.Dir(name))
		from, to, _ := strings.Cut(path.Clean(dates), "_")
		to = cmp.Or(to, from)
		periods = append(periods, period{from, to, Period(from, to), VenueName(venue), name, venue == Surveillance})
	}
	slices.SortStableFunc(periods, func(a, b period) int { return cmp.Or(cmp.Compare(b.to, a.to), cmp.Compare(b.from, a.from)) })
	return Render(filepath.Join(dir, "index.html"), Templates(shared, "templates/index.html"), "index.html", periods)
}
