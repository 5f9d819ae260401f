package surveil

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/nacre-markets/nacre/analytics/internal/daily"
	"github.com/nacre-markets/nacre/analytics/internal/page"
	"github.com/nacre-markets/nacre/analytics/surveil/internal/casepage"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/ingest/lake"
)

// QueuePage returns the path of the page that lists a date's alerts, in a folder of reports.
func QueuePage(reports string, date market.Date) string {
	return filepath.Join(reports, date.String(), page.Surveillance, "index.html")
}

// WritePages writes the cases of a saved day's 500 highest alerts and sets their Page. It then refreshes the queue.
func (s *Store) WritePages(ctx context.Context, date *lake.Snapshot, day *Day, reports string, memory int64) error {
	dir := filepath.Dir(QueuePage(reports, day.Date))
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	alerts, cases := day.Alerts[:min(len(day.Alerts), casepage.CasesMax)], &casepage.Day{Date: day.Date}
	for _, a := range alerts {
		c := a.asCase()
		if i := slices.IndexFunc(day.Ran, func(p *Pattern) bool { return p.Name == a.Pattern }); i >= 0 {
			c.About = day.Ran[i].about()
		}
		cases.Alerts = append(cases.Alerts, c)
	}
	if len(alerts) > 0 {
		db, err := daily.OpenTables(ctx, date, cmp.Or(memory, DefaultMemory))
		if err != nil {
			return err
		}
		if err := errors.Join(casepage.Write(ctx, db, dir, cases), db.Close()); err != nil {
			return err
		}
	}
	for _, a := range alerts {
		a.Page = casepage.Path(dir, a.ID)
	}
	return s.RefreshPages(ctx, day.Date, reports)
}

// RefreshPages makes a date's queue and cases, if they were ever written, show the stored alerts and dispositions.
func (s *Store) RefreshPages(ctx context.Context, date market.Date, reports string) error {
	dir := filepath.Dir(QueuePage(reports, date))
	if _, err := os.Stat(dir); errors.Is(err, os.ErrNotExist) {
		return nil
	}
	return s.locked(ctx, func() error {
		day, err := s.Day(date)
		if err != nil {
			return err
		}
		queue := &casepage.Day{Date: date}
		for _, a := range day.Alerts {
			queue.Alerts = append(queue.Alerts, a.asCase())
		}
		for _, a := range day.Lapsed {
			c := a.asCase()
			c.Lapsed, queue.Lapsed = true, append(queue.Lapsed, c)
		}
		for _, skip := range day.Skipped {
			where := ""
			if skip.Venue != "" {
				where = " on " + page.VenueName(skip.Venue)
			}
			queue.Skipped = append(queue.Skipped, fmt.Sprintf("%s could not run%s: the data does not show %s.", page.Show("pattern", skip.Pattern), where, skip.Lacks))
		}
		for _, name := range day.broken {
			queue.Failed = append(queue.Failed, page.Show("pattern", name))
		}
		if err := casepage.Queue(dir, queue); err != nil {
			return err
		}
		return page.WriteIndex(reports)
	})
}

// about returns the paragraphs that open the pattern's file: its summary, and what follows up to the first key.
func (p *Pattern) about() []string {
	var lines []string
	for line := range strings.Lines(p.sql) {
		line = strings.TrimSpace(line)
		key := headerLine.FindStringSubmatch(line)
		if !strings.HasPrefix(line, "--") || key != nil && slices.Contains(headerKeys, key[1]) {
			break
		}
		if text := strings.TrimSpace(line[2:]); text != p.Summary {
			lines = append(lines, text)
		}
	}
	return []string{p.Summary, strings.Join(lines, " ")}
}

func (a *Alert) asCase() *casepage.Alert {
	c := &casepage.Alert{
		ID: a.ID, Pattern: a.Pattern, Venue: a.Venue, Conduct: a.Kind != "market", Firm: a.Firm, OtherFirm: a.OtherFirm,
		Underlying: a.Underlying, Symbol: a.Symbol, Starts: market.Time(a.Starts.UnixNano()), Ends: market.Time(a.Ends.UnixNano()),
		Score: float64(a.Score), Explanation: a.Explanation, Status: a.Latest().Status, Grown: a.Grown(), Stale: a.Stale,
	}
	own, others := []string{a.MPID}, []string{a.OtherMPID}
	for _, e := range a.Episodes {
		episode := casepage.Episode{Starts: market.Time(e.Starts.UnixNano()), Ends: market.Time(e.Ends.UnixNano()), Score: float64(e.Score), Explanation: e.Explanation}
		for _, v := range e.Events {
			episode.Events = append(episode.Events, casepage.Event(v))
		}
		c.Episodes, own, others = append(c.Episodes, episode), append(own, e.MPID), append(others, e.OtherMPID)
	}
	list := func(mpids []string) string {
		return strings.TrimPrefix(strings.Join(slices.Compact(slices.Sorted(slices.Values(mpids))), ", "), ", ")
	}
	c.MPIDs, c.OtherMPIDs = list(own), list(others)
	for _, t := range a.Thresholds {
		c.Thresholds = append(c.Thresholds, casepage.Threshold{Name: t.Name, Value: t.Value, Default: t.Default, Meaning: t.Meaning})
	}
	for _, d := range slices.Backward(a.History) {
		c.History = append(c.History, casepage.Disposition{Status: d.Status, Note: d.Note, By: d.By, At: d.At.In(market.NewYork).Format("2 January 2006 at 15:04")})
	}
	return c
}
