package ledger

import (
	"cmp"
	"slices"
)

// Plus returns the summary of a live recording that went through two ledgers.
func (s Summary) Plus(later Summary) Summary {
	s.Venue, s.Files = cmp.Or(s.Venue, later.Venue), max(s.Files, later.Files)
	s.Days = slices.Compact(slices.Sorted(slices.Values(slices.Concat(s.Days, later.Days))))
	for sum, n := range map[*int64]int64{
		&s.Read: later.Read, &s.Recorded: later.Recorded, &s.Duplicate: later.Duplicate, &s.Skipped: later.Skipped,
		&s.Orders: later.Orders, &s.Cancels: later.Cancels, &s.Rejects: later.Rejects, &s.Fills: later.Fills,
		&s.Busts: later.Busts, &s.Corrections: later.Corrections, &s.Others: later.Others,
	} {
		*sum += n
	}
	s.Duplicates, s.Skips, s.Notes = merged(s.Duplicates, later.Duplicates), merged(s.Skips, later.Skips), merged(s.Notes, later.Notes)
	return s
}

func merged(first, later []Remark) []Remark {
	all := append([]Remark{}, first...)
	for _, r := range later {
		if i := slices.IndexFunc(all, func(a Remark) bool { return a.Text == r.Text }); i >= 0 {
			all[i].Count += r.Count
		} else {
			all = append(all, r)
		}
	}
	return all
}
