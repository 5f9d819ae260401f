package report

import (
	"cmp"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/nacre-markets/nacre/analytics/internal/page"
)

// entry is a party with the links to its reports, or "" for one that does not exist.
type entry struct {
	page.Row
	Member, ARM string
}

// writeIndex links the reports that are in the period's folder, whichever run wrote them.
func (r *run) writeIndex() error {
	link := func(kind Kind, p party) string {
		name := filepath.Join(r.folder(kind, p), "report.html")
		if _, err := os.Stat(filepath.Join(r.dir(), name)); err != nil {
			return ""
		}
		return filepath.ToSlash(name)
	}
	index := struct {
		Day        page.Row
		Venue, ARM string
		Parties    []entry
	}{Day: r.about, Venue: link(Venue, party{}), ARM: link(ARM, party{})}
	for _, row := range r.roster.Rows() {
		e := entry{Row: row, Member: link(Member, partyOf(row))}
		if row.Has("mpid") {
			e.ARM = link(ARM, partyOf(row))
		}
		if e.Member != "" || e.ARM != "" {
			index.Parties = append(index.Parties, e)
		}
	}
	return page.Render(filepath.Join(r.dir(), "index.html"), templates, "day.html", index)
}

// writeIndex lists the periods, with the one that ends last first.
func writeIndex(dir string) error {
	found, err := fs.Glob(os.DirFS(dir), "????-??-??*/*/index.html")
	if err != nil {
		return err
	}
	type period struct{ from, to, Dates, Venue, Path string }
	var periods []period
	for _, name := range found {
		dates, venue := path.Split(path.Dir(name))
		from, to, _ := strings.Cut(path.Clean(dates), "_")
		to = cmp.Or(to, from)
		periods = append(periods, period{from, to, page.Period(from, to), page.VenueName(venue), name})
	}
	slices.SortStableFunc(periods, func(a, b period) int { return cmp.Or(cmp.Compare(b.to, a.to), cmp.Compare(b.from, a.from)) })
	return page.Render(filepath.Join(dir, "index.html"), templates, "index.html", periods)
}
