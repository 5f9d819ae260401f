// Package report writes a day's member, ARM and venue reports. Each is one
// self-contained HTML page, with the same figures beside it as JSON and CSV:
//
//	index.html
//	DATE/VENUE/index.html
//	DATE/VENUE/member/MPID/report.html, report.json, summary.csv, ...
//	DATE/VENUE/arm/MPID/...     and arm/ itself, for all MPIDs
//	DATE/VENUE/venue/...
//
// An MPID's folder says nothing of any other member, so it can be sent as it
// is. All figures come from package queries; this package only presents them.
package report

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/nacre-markets/nacre/analytics"
	"github.com/nacre-markets/nacre/analytics/internal/page"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/ingest/lake"
)

// Kind names a report.
type Kind string

// The reports.
const (
	Member Kind = "member"
	ARM    Kind = "arm"
	Venue  Kind = "venue"
)

// Options say what to write, and where.
type Options struct {
	Kinds []Kind
	MPID  string // if set, write for this member only
	Dir   string
	// Progress, if set, is told what fraction of a day's reports is done.
	Progress func(fraction float64)
}

// Page is a report that was written.
type Page struct {
	Kind  Kind
	Date  market.Date
	Venue string
	MPID  string // empty for a page about the whole venue
	Path  string
}

// Write writes the reports of every day and venue in the snapshot, then the indexes.
func Write(ctx context.Context, snapshot *lake.Snapshot, o Options) (pages []Page, err error) {
	o.MPID = strings.ToUpper(o.MPID)
	var mpids []string
	for rest := snapshot.Streams; len(rest) > 0; {
		one, n := *snapshot, 1
		for n < len(rest) && rest[n].Date == rest[0].Date && rest[n].Venue == rest[0].Venue {
			n++
		}
		one.Streams, rest = rest[:n], rest[n:]
		d, err := writeDay(ctx, &one, o)
		if err != nil {
			return nil, err
		}
		pages = append(pages, d.pages...)
		for _, member := range d.tables["member/summary"].Rows() {
			mpids = append(mpids, member.Text("mpid"))
		}
	}
	switch {
	case len(pages) > 0:
		return pages, writeIndex(o.Dir)
	case len(mpids) == 0:
		return nil, errors.New("this day's data names no members, as is usual for imported market data; try `nacre report venue`")
	case o.MPID != "" && !slices.Contains(mpids, o.MPID):
		return nil, fmt.Errorf("there is no MPID %q on this day; there are %s", o.MPID, strings.Join(mpids, ", "))
	}
	return nil, errors.New("ARM covered no such member on this day; try `nacre report member`")
}

// day is the reporting of one venue's day.
type day struct {
	Options
	stream market.Stream
	db     *analytics.DB
	tables map[string]page.Table // by query name
	pages  []Page
	input  string // identifies the data reported on
}

var queriesOf = map[Kind][]string{
	Member: {"member/summary", "member/classes", "member/fees", "member/timeline", "member/markouts",
		"member/cancels", "member/rejects", "member/protections", "member/protection_totals", "member/amendments", "member/halts"},
	ARM: {"arm/summary", "arm/triggers", "arm/fills", "arm/pulled", "arm/settings", "arm/arm2_triggers", "arm/arm2_settings"},
	Venue: {"venue/summary", "venue/underlyings", "venue/timeline",
		"venue/cancels", "venue/rejects", "venue/protections", "venue/amendments", "venue/halts"},
}

// The costly views that several of a report's queries read.
var sharedViews = map[Kind][]string{ARM: {"arm_fills", "arm_triggers"}, Venue: {"spreads"}}

func writeDay(ctx context.Context, snapshot *lake.Snapshot, o Options) (_ *day, err error) {
	d := &day{Options: o, stream: snapshot.Streams[0].Stream, tables: map[string]page.Table{}}
	for _, s := range snapshot.Streams {
		d.input += s.Input + "\n"
	}
	if d.db, err = analytics.Open(ctx, snapshot); err != nil {
		return nil, err
	}
	defer d.db.Close()
	if err := d.db.Keep(ctx, "class_days", "phases", "triggers", "amendments", "fills", "fill_costs", "markouts", "trades"); err != nil {
		return nil, err
	}
	if err := d.load(ctx, "venue/summary", "member/summary"); err != nil {
		return nil, err
	}
	for i, kind := range o.Kinds {
		if o.Progress != nil {
			o.Progress(float64(i+1) / float64(len(o.Kinds)+1))
		}
		if err := d.db.Keep(ctx, sharedViews[kind]...); err != nil {
			return nil, err
		}
		if err := d.load(ctx, queriesOf[kind]...); err != nil {
			return nil, err
		}
		if err := d.write(kind); err != nil {
			return nil, err
		}
	}
	if len(d.pages) == 0 {
		return d, nil
	}
	return d, d.writeIndex()
}

func (d *day) load(ctx context.Context, names ...string) error {
	for _, name := range names {
		if d.tables[name].Table != nil {
			continue
		}
		result, err := d.db.Named(ctx, name)
		if err != nil {
			return err
		}
		d.tables[name] = page.Table{Table: result}
	}
	return nil
}

func (d *day) dir() string { return filepath.Join(d.Dir, d.stream.Date.String(), d.stream.Venue) }

func (d *day) write(kind Kind) error {
	all := map[string]page.Table{}
	for _, name := range queriesOf[kind] {
		all[filepath.Base(name)] = d.tables[name]
	}
	if kind == Venue {
		all["members"] = d.tables["member/summary"]
		return d.writePage(kind, "", "venue.html", all)
	}
	if kind == ARM && d.MPID == "" && all["summary"].Len() > 0 {
		if err := d.writePage(kind, "", "arm_all.html", all); err != nil {
			return err
		}
	}
	byMPID := map[string]page.Groups{}
	for name, t := range all {
		byMPID[name] = t.By("mpid")
	}
	for _, member := range all["summary"].Rows() {
		mpid, own := member.Text("mpid"), map[string]page.Table{}
		if d.MPID != "" && d.MPID != mpid {
			continue
		}
		for name := range all {
			own[name] = byMPID[name].Of(mpid)
		}
		if err := d.writePage(kind, mpid, string(kind)+".html", own); err != nil {
			return err
		}
	}
	return nil
}
