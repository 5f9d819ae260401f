package export

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/nacre-markets/nacre/analytics/export/internal/capture"
	"github.com/nacre-markets/nacre/analytics/export/internal/recorded"
	"github.com/nacre-markets/nacre/drop/feed"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/ingest/lake"
)

// spelled returns what a user typed in one case, sorted and each once.
func spelled(typed []string, inCase func(string) string) (out []string) {
	for _, word := range typed {
		out = append(out, inCase(strings.TrimSpace(word)))
	}
	slices.Sort(out)
	return slices.Compact(out)
}

// checkWire is check for the options of the venue's own protocols.
func (r *Request) checkWire(f *format) error {
	r.MPIDs, r.Feeds, r.Line = spelled(r.MPIDs, strings.ToUpper), spelled(r.Feeds, strings.ToLower), strings.ToLower(r.Line)
	if f.name == "pcap" && len(r.Feeds) == 0 {
		r.Feeds = []string{capture.Feeds[0]}
	}
	for _, name := range r.Feeds {
		if !slices.Contains(capture.Feeds, name) {
			return fmt.Errorf("there is no --feed %q: use %s", name, strings.Join(capture.Feeds, ", "))
		}
	}
	switch drop := f.name == "fixlog" || slices.Contains(r.Feeds, capture.CTD); {
	case drop && len(r.MPIDs) == 0:
		return errors.New("a drop copy is one member's: give --mpid; `nacre query \"FROM members\"` lists them")
	case !drop && len(r.MPIDs) > 0:
		return errors.New("a market data feed is the same for every member: leave out --mpid, or give --feed ctd for the member's trades")
	case r.Line != "" && !slices.Contains(capture.Lines, r.Line):
		return fmt.Errorf("there is no --line %q: use a or b, or leave it out for both", r.Line)
	case r.Line != "" && slices.Equal(r.Feeds, []string{capture.CTD}):
		return errors.New("--line chooses a copy of a feed, and ctd has only one; leave it out")
	}
	return nil
}

// matchedByPearl narrows a snapshot to the streams that the venue's protocols
// can tell of, and refuses an MPID that none of them knows.
func (r *Request) matchedByPearl(snapshot *lake.Snapshot) (*lake.Snapshot, error) {
	narrowed, venues := *snapshot, []string{market.PearlOptions, market.PearlEquities}
	venues = slices.DeleteFunc(venues, func(venue string) bool {
		has := feed.Names(venue)
		if venue == market.PearlOptions {
			has = append(has, capture.CTD)
		}
		return r.Format == "fixlog" && venue != market.PearlOptions || slices.ContainsFunc(r.Feeds, func(name string) bool { return !slices.Contains(has, name) })
	})
	if len(venues) == 0 {
		return nil, errors.New("dom is of Pearl Equities, and plf and ctd of Pearl Options; export them in turn")
	}
	narrowed.Streams = slices.DeleteFunc(slices.Clone(snapshot.Streams), func(s lake.Stream) bool {
		return !slices.Contains(venues, s.Venue) || s.Source == market.Imported
	})
	if len(narrowed.Streams) == 0 {
		return nil, fmt.Errorf("--to %s is for days that were simulated or served on %s, and none was chosen; "+
			"`nacre query \"SELECT DISTINCT date, venue, source FROM sessions\"` lists the days to give as --date", r.Format, strings.Join(venues, " or "))
	}
	var known []string
	for i := 0; i < len(narrowed.Streams) && len(r.MPIDs) > 0; i++ {
		members, err := recorded.Members(&narrowed, &narrowed.Streams[i])
		if err != nil {
			return nil, err
		}
		for _, m := range members {
			known = append(known, m.MPID)
		}
	}
	for _, mpid := range r.MPIDs {
		if !slices.Contains(known, mpid) {
			return nil, fmt.Errorf("no MPID %q is a member on the days chosen: use one of %s", mpid, strings.Join(spelled(known, strings.ToUpper), ", "))
		}
	}
	return &narrowed, nil
}

func (r *Request) noExecutions() error {
	mpids := strings.Join(r.MPIDs, " or ")
	if r.FIXOnly {
		return fmt.Errorf("no FIX order of %s traded in what was chosen; leave out --fix-only for MEO orders too", mpids)
	}
	return fmt.Errorf("no order of %s traded in what was chosen; `nacre query \"SELECT mpid, count(*) FROM executions GROUP BY ALL\"` tells whose did", mpids)
}

func (r *Request) wireNotes() (notes []string) {
	if r.Format == "fixlog" && !r.FIXOnly {
		notes = append(notes, "the log covers MEO orders too, which a live FXD port leaves out; --fix-only gives that scope.")
	}
	if len(r.Symbols)+len(r.Underlyings) > 0 && r.Format == "pcap" {
		notes = append(notes, "messages are numbered without gaps for the series chosen, so the numbers are not those of the whole feed.")
	}
	return notes
}
