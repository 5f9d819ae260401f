package report

import (
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
)

// dayIndex links the reports that are in a day's folder, whichever run wrote them.
type dayIndex struct {
	Day     row
	Members []row
	dir     string
}

func (d *day) writeIndex() error {
	index := dayIndex{Day: d.tables["venue/summary"].First(), dir: d.dir()}
	for _, member := range d.tables["member/summary"].Rows() {
		if mpid := member.Text("mpid"); index.Has("member", mpid) || index.Has("arm", mpid) {
			index.Members = append(index.Members, member)
		}
	}
	return render(filepath.Join(d.dir(), "index.html"), "day.html", index)
}

// Has reports whether a report exists.
func (i dayIndex) Has(kind, mpid string) bool {
	_, err := os.Stat(filepath.Join(i.dir, kind, folder(mpid), "report.html"))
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
		days = append(days, entry{longDate(path.Clean(date)), venueName(venue), name})
	}
	return render(filepath.Join(dir, "index.html"), "index.html", days)
}
