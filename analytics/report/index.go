package report

import (
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"

	"github.com/nacre-markets/nacre/analytics/internal/page"
)

// dayIndex links the reports that are in a day's folder, whichever run wrote them.
type dayIndex struct {
	Day     page.Row
	Members []page.Row
	dir     string
}

func (d *day) writeIndex() error {
	index := dayIndex{Day: d.tables["venue/summary"].First(), dir: d.dir()}
	for _, member := range d.tables["member/summary"].Rows() {
		if mpid := member.Text("mpid"); index.Has("member", mpid) || index.Has("arm", mpid) {
			index.Members = append(index.Members, member)
		}
	}
	return page.Render(filepath.Join(d.dir(), "index.html"), templates, "day.html", index)
}

// Has reports whether a report exists.
func (i dayIndex) Has(kind, mpid string) bool {
	_, err := os.Stat(filepath.Join(i.dir, kind, page.Folder(mpid), "report.html"))
	return err == nil
}

func writeIndex(dir string) error {
	found, err := fs.Glob(os.DirFS(dir), "????-??-??/*/index.html")
	if err != nil {
		return err
	}
	type entry struct{ Date, Venue, Path string }
	var days []entry
	for _, name := range slices.Backward(found) {
		date, venue := path.Split(path.Dir(name))
		days = append(days, entry{page.LongDate(path.Clean(date)), page.VenueName(venue), name})
	}
	return page.Render(filepath.Join(dir, "index.html"), templates, "index.html", days)
}
