package capture

import (
	"time"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/engine/wire/mach"
	"github.com/nacre-markets/nacre/engine/wire/meo"
	"github.com/nacre-markets/nacre/engine/wire/optfeed"
	"github.com/nacre-markets/nacre/ingest/internal/ledger"
	"github.com/nacre-markets/nacre/ingest/pcap"
)

// reference translates the messages that every options feed has. A feed's translator embeds it.
type reference struct {
	*recorder
	// skews holds, by flow, how far the venue's clock was last seen to lead the capture's.
	skews map[int]market.Time
	// day is that of the latest message, and lasts from starts until ends.
	day          market.Date
	starts, ends market.Time
}

func newReference(r *recorder) translator { return referenceOf(r) }

func referenceOf(r *recorder) *reference {
	return &reference{recorder: r, skews: map[int]market.Time{}}
}

// when is a message's own time. From the start or a gap until the next System Time it has none, and the capture's clock stands in.
func (f *reference) when(m *pcap.Message) market.Time {
	if m.Sent == 0 {
		return m.Time + f.skews[m.Flow.ID]
	}
	f.skews[m.Flow.ID] = m.Sent - m.Time
	return m.Sent
}

func (f *reference) outlet(m *pcap.Message) outlet {
	if now := f.when(m); now < f.starts || now >= f.ends {
		f.day = dayOf(now)
		f.starts, f.ends = f.day.At(0), (f.day + 1).At(0)
	}
	return outletOf(m, f.day)
}

// record dates a record and adds it.
func (f *reference) record(r *ledger.Record, m *pcap.Message) {
	if m.Sent == 0 {
		f.note("A feed message with no System Time before it is timed by the capture's clock.", m.Place)
	}
	r.Time = f.when(m)
	f.add(r, m.Place)
}

func (f *reference) listed(m *pcap.Message, s *optfeed.SeriesUpdate) *market.Instrument {
	return f.list(f.outlet(m), s.ProductID, listing{
		underlying: s.Underlying.String(), root: meo.Trim(s.Security[:]), expiry: string(s.Expiration[:]),
		strike: s.Strike, right: s.CallPut, increment: s.PostingIncrement, closingOnly: s.Restricted == meo.Yes,
	})
}

func (f *reference) survey(m *pcap.Message) {
	if s, ok := m.Body.(*optfeed.SeriesUpdate); ok {
		f.listed(m, s)
	}
}

func (f *reference) take(m *pcap.Message) {
	switch body := m.Body.(type) {
	case *optfeed.SeriesUpdate:
		if in := f.listed(m, body); in == nil {
			f.skip(badListing, m.Place)
		} else {
			f.record(&ledger.Record{Kind: ledger.Other, Instrument: in, Event: new(event.Listed)}, m)
		}
	case *optfeed.UnderlyingStatus:
		expected := market.Time(body.ExpectedSeconds)*market.Time(time.Second) + market.Time(body.ExpectedNanos)
		f.classStatus(body.Underlying, body.Status, body.Reason, f.when(m), expected, m.Place)
	case *mach.SystemTime:
		f.when(m)
		f.skip("System Time, which only dates the messages after it", m.Place)
	default:
		f.skip(systemState, m.Place)
	}
}

func (*reference) finish() {}
