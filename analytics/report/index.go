package report

import (
	"os"
	"path/filepath"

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
		Alerts     string
		Parties    []entry
	}{Day: r.about, Venue: link(Venue, party{}), ARM: link(ARM, party{})}
	if _, err := os.Stat(filepath.Join(r.dir(), "..", page.Surveillance, "index.html")); err == nil {
		index.Alerts = "../" + page.Surveillance + "/index.html"
	}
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
