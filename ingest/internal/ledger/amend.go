package ledger

import (
	"cmp"
	"slices"

	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/ingest/lake"
)

const (
	noteEarly = "bust or correction of a fill that the lake does not hold; it waits in early_amendments, " +
		"and applies when the fill is imported"
	noteCaughtUp      = "a bust or correction from an earlier import was applied, now that its fill has come"
	noteLoose         = "assumed: a bust or correction was applied to that day's fill with its ExecID, symbol and side, though the order or the time is at odds"
	noteOtherCurrency = "a correction is in another currency than its fill, so its price was not applied"
)

// matching is one Commit's search for the fills that notices mean.
type matching struct {
	*Ledger
	waiting []*notice
	// The executions that have an ExecID or a TradeID which some notice gives.
	byExec, byTrade map[uint64][]fact
	searched        uint32 // how many facts have been looked at
}

// amend applies the new notices, and those in the lake whose fills are new.
func (l *Ledger) amend() error {
	if len(l.notices) == 0 && l.facts.count() == l.committed {
		return nil
	}
	snapshot, err := l.lake.Snapshot(l.ctx)
	if err != nil {
		return err
	}
	defer snapshot.Close()
	snapshot.Streams = slices.DeleteFunc(snapshot.Streams, func(s lake.Stream) bool {
		return s.Venue != l.options.Venue || !ours(&s) || l.days[s.Date] != nil && l.days[s.Date].replaces != nil
	})
	stored, err := l.shelved(snapshot)
	if err != nil {
		return err
	}
	m := &matching{Ledger: l, waiting: slices.Concat(stored, l.notices), byExec: map[uint64][]fact{}, byTrade: map[uint64][]fact{}}
	if len(m.waiting) == 0 {
		return nil
	}
	if len(l.notices) == 0 {
		m.searched = l.committed
	}
	l.notices = nil
	slices.SortStableFunc(m.waiting, func(a, b *notice) int { return cmp.Compare(a.ts, b.ts) })
	for _, n := range m.waiting {
		m.byExec[n.names], m.byTrade[n.trade] = nil, nil
	}
	delete(m.byExec, 0)
	delete(m.byTrade, 0)
	if err := m.search(snapshot); err != nil {
		return err
	}
	if err := m.match(); err != nil {
		return err
	}
	return m.shelveRest()
}

func (m *matching) offer(f *fact) {
	if f.kind != Fill && f.kind != Correction {
		return
	}
	if list, ok := m.byExec[f.key]; ok {
		m.byExec[f.key] = append(list, *f)
	}
	if list, ok := m.byTrade[f.trade]; ok && f.kind == Fill {
		m.byTrade[f.trade] = append(list, *f)
	}
}

// search looks through the days that are open, and then opens those others, latest first, that may hold a better match.
func (m *matching) search(snapshot *lake.Snapshot) error {
	gather := func() error {
		first := m.searched
		m.searched = m.facts.count()
		return m.facts.each(first, m.offer)
	}
	if err := gather(); err != nil {
		return err
	}
	corrections := map[uint64]bool{}
	for _, n := range m.waiting {
		corrections[n.key] = corrections[n.key] || n.kind == Correction && n.key != n.names
	}
	for _, s := range slices.Backward(snapshot.Streams) {
		wanted := m.days[s.Date] == nil && slices.ContainsFunc(m.waiting, func(n *notice) bool {
			if s.Date < n.date-daysBack || s.Date > n.date+daysAhead || s.Opens > n.ts+clockSlack || corrections[n.names] {
				return false
			}
			best := m.targets(n, slices.Concat(m.byExec[n.names], m.byTrade[n.trade]), m.fits)
			return len(best) == 0 && !n.stored || len(best) > 0 && best[0].date < s.Date
		})
		if !wanted {
			continue
		}
		if found, err := m.mentions(snapshot, &s); err != nil {
			return err
		} else if !found {
			continue
		}
		if _, err := m.open(s.Date, false); err != nil {
			return err
		}
		if err := gather(); err != nil {
			return err
		}
	}
	return nil
}

// mentions reports whether a day has an id that is sought. It keeps nothing, so searching a month takes no memory.
func (m *matching) mentions(snapshot *lake.Snapshot, s *lake.Stream) (found bool, err error) {
	err = m.read(snapshot, s, executions, []string{"exec_ref", "trade_ref", "native"}, func(c *cursor) error {
		native := c.number(executions.native) != 0
		_, exec := m.byExec[hashID(c.text(executions.execRef), native)]
		_, trade := m.byTrade[hashID(c.text(executions.tradeRef), native)]
		found = found || exec || trade
		return nil
	})
	return found, err
}

// targets returns the executions that fit best. There are several if the
// notice leaves open which side of a trade it means, or a bust which leg.
func (m *matching) targets(n *notice, candidates []fact, fits func(*notice, *fact) bool) (best []fact) {
	top := 0
	for i := range candidates {
		c := &candidates[i]
		if !fits(n, c) {
			continue
		}
		switch rank := m.likeness(n, c); {
		case rank > top:
			top, best = rank, append(best[:0], *c)
		case rank == top && (n.kind == Bust || c.symbol == best[0].symbol) &&
			!slices.ContainsFunc(best, func(b fact) bool { return b.side == c.side && b.symbol == c.symbol }):
			best = append(best, *c)
		}
	}
	return best
}

// match tries the surest way until it finds no more, since a correction once applied can be what another names.
func (m *matching) match() error {
	ways := []func(*notice) []fact{
		func(n *notice) []fact { return m.targets(n, m.byExec[n.names], m.fits) },
		func(n *notice) []fact { return m.targets(n, m.byTrade[n.trade], m.fits) },
		func(n *notice) []fact { return m.targets(n, m.byExec[n.names], m.nearlyFits) },
	}
	for way := 0; way < len(ways); way++ {
		rest := m.waiting[:0]
		for _, n := range m.waiting {
			if targets := ways[way](n); len(targets) == 0 {
				rest = append(rest, n)
			} else if err := m.settle(n, targets); err != nil {
				return err
			}
		}
		if len(rest) < len(m.waiting) {
			way = -1
		}
		m.waiting = rest
	}
	return nil
}

func (m *matching) settle(n *notice, targets []fact) error {
	repeat := repeatSame
	for i := range targets {
		if a := m.apply(n, &targets[i]); a != nil {
			if repeat = ""; !m.fits(n, &targets[i]) {
				remark(&m.summary.Notes, noteLoose, n.at)
			}
			m.offer(a)
			if err := m.keepUp(m.days[a.date]); err != nil {
				return err
			}
		}
	}
	if !n.stored {
		m.tally(n, repeat)
		return nil
	}
	if m.settled[n.identity()] = true; repeat == "" {
		remark(&m.summary.Notes, noteCaughtUp, n.at)
	}
	return nil
}

func (m *matching) shelveRest() error {
	held := map[uint64]bool{}
	for _, n := range m.waiting {
		if n.stored {
			held[n.identity()] = true
		}
	}
	for _, n := range m.waiting {
		switch {
		case n.stored:
		case held[n.identity()]:
			m.tally(n, repeatSame)
		default:
			held[n.identity()] = true
			m.tally(n, "")
			remark(&m.summary.Notes, noteEarly, n.at)
			if err := m.shelve(n); err != nil {
				return err
			}
		}
	}
	return nil
}

func (l *Ledger) tally(n *notice, repeat string) {
	switch l.count(repeat, n.further, n.at); {
	case repeat != "":
	case n.kind == Bust:
		l.summary.Busts++
	default:
		if l.summary.Corrections++; len(n.exactPrice) > 0 {
			remark(&l.summary.Notes, notePriceRounded, n.at)
		}
	}
}

// shelved returns the notices that earlier imports could not apply, and that can reach an open day.
func (l *Ledger) shelved(snapshot *lake.Snapshot) (stored []*notice, err error) {
	reaches := func(date market.Date) bool {
		for d := date - daysBack; d <= date+daysAhead; d++ {
			if l.days[d] != nil {
				return true
			}
		}
		return false
	}
	files := map[string]int{}
	for i := range snapshot.Streams {
		s := &snapshot.Streams[i]
		if s.Rows(early.Name) == 0 || !reaches(s.Date) {
			continue
		}
		err := l.read(snapshot, s, early, nil, func(c *cursor) error {
			r := c.record()
			f := l.factOf(r, s.Date)
			n := l.noticeOf(r, &f)
			if l.settled[n.identity()] {
				return nil
			}
			n.stored, n.at.File = true, string(c.text(early.file))
			if files[n.at.File] == 0 {
				l.lastFile++
				files[n.at.File] = l.lastFile
			}
			n.file, stored = files[n.at.File], append(stored, n)
			return nil
		})
		if err != nil {
			return nil, err
		}
	}
	return stored, nil
}
