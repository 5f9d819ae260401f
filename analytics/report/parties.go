package report

import (
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/nacre-markets/nacre/analytics/internal/daily"
	"github.com/nacre-markets/nacre/analytics/internal/duck"
	"github.com/nacre-markets/nacre/analytics/internal/page"
	"github.com/nacre-markets/nacre/ingest/lake"
	"github.com/nacre-markets/nacre/internal/tabular"
)

// party is whom a report is for: an MPID, a firm if it has no MPID, or the operator if it has neither.
type party struct{ firm, mpid string }

func partyOf(r page.Row) party { return party{r.Text("firm"), r.Text("mpid")} }

// members lists the MPIDs of the run's days.
func (r *run) members(ctx context.Context) (members []party, err error) {
	const query = "SELECT DISTINCT coalesce(firm, ''), mpid FROM members ORDER BY mpid, 1"
	days := *r.snapshot
	days.Streams = slices.DeleteFunc(slices.Clone(days.Streams), func(s lake.Stream) bool { return !r.covers(s) })
	db, err := daily.OpenTables(ctx, &days, r.Memory)
	if err != nil {
		return nil, err
	}
	defer db.Close()
	err = db.Scan(ctx, query, func(cells []tabular.Cell) error {
		members = append(members, party{*cells[0], *cells[1]})
		return nil
	})
	return members, err
}

// choose sets the parties that the options ask for.
func (r *run) choose(members []party) {
	mpids := map[string]int{}
	for _, m := range members {
		mpids[m.firm]++
	}
	// Case is ignored, unless it is all that tells two firms apart.
	isFirm := func(name string) bool {
		return name == r.Firm || mpids[r.Firm] == 0 && strings.EqualFold(name, r.Firm)
	}
	var firms []party
	for _, m := range members {
		if r.MPID != "" && !strings.EqualFold(m.mpid, r.MPID) || r.Firm != "" && !isFirm(m.firm) {
			continue
		}
		r.chosen = append(r.chosen, m)
		whole := party{firm: m.firm}
		if r.MPID == "" && m.firm != "" && (r.Firm != "" || mpids[m.firm] > 1) && slices.Contains(r.Kinds, Member) && !slices.Contains(firms, whole) {
			firms = append(firms, whole)
		}
	}
	r.chosen, r.firms = append(r.chosen, firms...), firms
}

// firmCondition picks the firms that are to be rolled up.
func (r *run) firmCondition() string {
	names := []string{"NULL"}
	for _, f := range r.firms {
		names = append(names, duck.Literal(f.firm))
	}
	return "firm IN (" + strings.Join(names, ", ") + ")"
}

// condition picks a party's rows of a member query.
func (p party) condition() string {
	return fmt.Sprintf("coalesce(firm, '') = %s AND coalesce(mpid, '') = %s", duck.Literal(p.firm), duck.Literal(p.mpid))
}

// folder returns where a party's report goes, within the period's folder.
func (r *run) folder(kind Kind, p party) string {
	if p.mpid == "" && p.firm != "" {
		return filepath.Join("firm", page.MemberFolder(p.firm))
	}
	if p.mpid == "" {
		return string(kind)
	}
	name := page.MemberFolder(p.mpid)
	// An MPID that changed hands during the period has a report for each firm.
	if r.roster.Where("mpid", p.mpid).Len() > 1 {
		name += "-" + page.MemberFolder(p.firm)
	}
	return filepath.Join(string(kind), name)
}
