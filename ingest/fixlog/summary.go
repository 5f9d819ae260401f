package fixlog

import (
	"slices"

	"github.com/nacre-markets/nacre/ingest/internal/ledger"
)

// sum joins the summaries of two ledgers that recorded one session in turn.
func sum(a, b ledger.Summary) ledger.Summary {
	b.Days = append(slices.Clone(b.Days), a.Days...)
	slices.Sort(b.Days)
	b.Days = slices.Compact(b.Days)
	b.Read, b.Recorded, b.Duplicate, b.Skipped = a.Read+b.Read, a.Recorded+b.Recorded, a.Duplicate+b.Duplicate, a.Skipped+b.Skipped
	b.Orders, b.Cancels, b.Rejects, b.Others = a.Orders+b.Orders, a.Cancels+b.Cancels, a.Rejects+b.Rejects, a.Others+b.Others
	b.Fills, b.Busts, b.Corrections = a.Fills+b.Fills, a.Busts+b.Busts, a.Corrections+b.Corrections
	b.Duplicates, b.Skips, b.Notes = sumRemarks(a.Duplicates, b.Duplicates), sumRemarks(a.Skips, b.Skips), sumRemarks(a.Notes, b.Notes)
	return b
}

func sumRemarks(earlier, later []ledger.Remark) []ledger.Remark {
	all := append([]ledger.Remark{}, earlier...)
	for _, remark := range later {
		if i := slices.IndexFunc(all, func(r ledger.Remark) bool { return r.Text == remark.Text }); i >= 0 {
			all[i].Count += remark.Count
		} else {
			all = append(all, remark)
		}
	}
	return all
}
