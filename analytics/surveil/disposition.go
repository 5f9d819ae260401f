package surveil

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/nacre-markets/nacre/engine/market"
)

// Statuses returns what an analyst can decide. An alert starts with the first.
func Statuses() []string { return []string{"open", "reviewing", "escalated", "dismissed"} }

// Disposition is a decision about an alert. It is never changed, only followed by another.
type Disposition struct {
	Alert  string    `json:"alert"`
	Status string    `json:"status"`
	Note   string    `json:"note,omitempty"`
	By     string    `json:"by"`
	At     time.Time `json:"at"`
	// The rest is the alert as it then stood.
	Pattern  string  `json:"pattern"`
	Episodes int     `json:"episodes"`
	About    Episode `json:"about"`
}

type dispositionFile struct {
	Format       int           `json:"format"`
	Dispositions []Disposition `json:"dispositions"`
}

const noteMax, nameMax = 4000, 100

// Latest returns the disposition in force. Only its status is set if nobody has made one.
func (a *Alert) Latest() Disposition {
	if len(a.History) == 0 {
		return Disposition{Status: Statuses()[0]}
	}
	return a.History[len(a.History)-1]
}

// Grown reports whether the alert has gained episodes since its latest disposition.
func (a *Alert) Grown() bool { return len(a.History) > 0 && len(a.Episodes) > a.Latest().Episodes }

// Find returns a stored alert, and whether it is still raised.
func (s *Store) Find(id string) (_ *Alert, raised bool, _ error) {
	id = strings.ToLower(strings.TrimSpace(id))
	day, _, _ := strings.Cut(id, "-")
	date, err := time.Parse(idDate, day)
	if err != nil {
		return nil, false, fmt.Errorf("%q is not an alert's id; copy one from `nacre surveil`", id)
	}
	file, err := s.read(market.DateOf(date))
	if err != nil {
		return nil, false, err
	}
	var ids []string
	for i, a := range slices.Concat(file.Alerts, file.Retired) {
		if ids = append(ids, a.ID); a.ID == id {
			return a, i < len(file.Alerts), nil
		}
	}
	if near := nearest(id, ids, 2); near != "" {
		return nil, false, fmt.Errorf("there is no alert %s; did you mean %s?", id, near)
	}
	return nil, false, fmt.Errorf("there is no alert %s; `nacre surveil --date %s` lists and stores that day's", id, market.DateOf(date))
}

// Dispose records the Alert, Status, Note, By and At of a disposition, which lasts once this returns.
func (s *Store) Dispose(ctx context.Context, d Disposition) (*Alert, error) {
	switch d.Status = strings.ToLower(d.Status); {
	case !slices.Contains(Statuses(), d.Status):
		return nil, fmt.Errorf("there is no status %q; %s", d.Status, suggest(d.Status, Statuses()))
	case strings.TrimSpace(d.By) == "":
		return nil, errors.New("a disposition needs the name of who made it; give --by")
	case !utf8.ValidString(d.Note + d.By):
		return nil, errors.New("the note or the name is not UTF-8 text; check the terminal's encoding")
	case utf8.RuneCountInString(d.Note) > noteMax || utf8.RuneCountInString(d.By) > nameMax:
		return nil, fmt.Errorf("a note may have %d characters and a name %d; shorten it", noteMax, nameMax)
	}
	a, _, err := s.Find(d.Alert) // before locking, so that a mistyped directory is not created
	if err != nil {
		return nil, err
	}
	d.Alert, d.At, d.Pattern, d.Episodes, d.About = a.ID, d.At.UTC(), a.Pattern, len(a.Episodes), a.Episode
	a.History = append(a.History, d)
	return a, s.locked(ctx, func() error {
		path, file := s.path("dispositions", a.Date), dispositionFile{Format: format}
		if err := readJSON(path, &file); err != nil {
			return err
		}
		file.Dispositions = append(file.Dispositions, d)
		return s.write(path, file)
	})
}
