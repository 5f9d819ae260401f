package surveil

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/nacre-markets/nacre/engine"
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/ingest/lake"
	"github.com/nacre-markets/nacre/ingest/record"
	"github.com/nacre-markets/nacre/queries"
)

var (
	mpidWord       = regexp.MustCompile(`^(?:against=)?((MM\d|[A-Z])[A-Z0-9]*)$`)
	instrumentWord = regexp.MustCompile(`^stock$|^([\d.]+)([CP])(?:\+(\d+))?$`)
)

// stage is one engine of each venue, on which all the cases play at once.
type stage struct {
	scenarioStep    // the one being played
	options, stocks *stageVenue
	members         map[string]market.MemberID
	serial          uint64 // the last id made up
	label           string // of the order being entered
	refusal         event.RejectReason
	times           map[stagedEvent]market.Time
}

type stagedEvent struct {
	venue string
	seq   uint64
}

type stageVenue struct {
	name        string
	engine      *engine.Engine
	emit        event.Sink
	instruments map[string]market.InstrumentID
	tops        map[market.InstrumentID]event.Top
	seqs        []uint64 // the lake's for each of the engine's, since prepared trades come between
}

// playScenarios records the cases as one day. Rename can change a firm's name.
func playScenarios(t *testing.T, all []*scenario, rename *strings.Replacer) (*lake.Snapshot, *stage) {
	t.Helper()
	st := &stage{members: map[string]market.MemberID{}, times: map[stagedEvent]market.Time{}, serial: 1e6}
	session := market.Session{Source: market.Simulated, Rules: market.Rules{PriceMax: 9999 * market.Dollar, AutoReplaceMax: 9, ARM: market.ARMRules{
		Default: market.ARMSetting{Percent: 60000, Period: time.Second, Multipliers: market.Unweighted()}, MultiplierMax: 100,
	}}}
	session.Opens, session.Closes = scenarioDate.Hours()
	var steps []scenarioStep
	for _, s := range all {
		session.Underlyings, steps = append(session.Underlyings, s.own("IBM")), append(steps, s.steps...)
		for _, name := range s.named(mpidWord) {
			match := mpidWord.FindStringSubmatch(name)
			m := market.Member{MPID: s.own(match[1] + "~"), Firm: rename.Replace(s.own(match[2] + "~")), Role: market.EEM}
			if strings.HasPrefix(m.MPID, "MM") {
				m.Role = market.MarketMaker
			}
			if st.members[m.MPID] == 0 {
				session.Members = append(session.Members, m)
				st.members[m.MPID] = market.MemberID(len(session.Members))
			}
		}
	}
	slices.SortStableFunc(steps, func(a, b scenarioStep) int { return cmp.Compare(a.at, b.at) })

	l := sure(lake.Open(t.TempDir(), queries.Views()))
	txn := sure(l.Begin())
	defer txn.Close()
	stream := func(venue string) market.Stream { return market.Stream{Date: scenarioDate, Venue: venue, Engine: 1} }
	sure(0, record.Events(txn, stream(market.PearlOptions), func(options event.Sink) error {
		return record.Events(txn, stream(market.PearlEquities), func(stocks event.Sink) error {
			st.options = st.open(session, stream(market.PearlOptions), options, all)
			st.stocks = st.open(session, stream(market.PearlEquities), stocks, all)
			for _, st.scenarioStep = range steps {
				st.try(st.words, st.play)
			}
			for _, s := range all {
				st.scenario = s
				for _, v := range []*stageVenue{st.options, st.stocks} {
					v.engine.Apply(session.Closes, &event.SetStatus{Class: market.ClassID(s.number), State: event.Closed})
				}
			}
			return nil
		})
	}))
	sure(0, txn.Commit(t.Context()))
	snapshot := sure(l.Snapshot(t.Context()))
	t.Cleanup(func() { snapshot.Close() })
	return snapshot, st
}

// named returns the different words of a kind in a case's lines.
func (s *scenario) named(kind *regexp.Regexp) (names []string) {
	for _, step := range s.steps {
		for _, word := range step.words {
			if !slices.Contains(names, word) && kind.MatchString(word) {
				names = append(names, word)
			}
		}
	}
	return names
}

func (st *stage) open(session market.Session, stream market.Stream, emit event.Sink, all []*scenario) *stageVenue {
	v := &stageVenue{name: stream.Venue, instruments: map[string]market.InstrumentID{}, tops: map[market.InstrumentID]event.Top{}, seqs: []uint64{0}}
	v.emit = func(e event.Event) {
		emit(e)
		st.note(v, e)
	}
	session.Stream = stream
	v.engine = sure(engine.New(session, session.Opens, v.relay))
	for _, s := range all {
		for _, name := range append(s.named(instrumentWord), "50C") {
			if in := s.instrument(name); (name == "stock") == (v.name == market.PearlEquities) && v.instruments[in.Symbol] == 0 {
				v.instruments[in.Symbol] = market.InstrumentID(len(v.instruments) + 1)
				v.engine.Apply(session.Opens, &event.List{ID: v.instruments[in.Symbol], Instrument: in})
			}
		}
		v.engine.Apply(session.Opens, &event.SetStatus{Class: market.ClassID(s.number), State: event.Open})
	}
	return v
}

// relay records an engine's event under the lake's numbers, and hands it back as it was.
func (v *stageVenue) relay(e event.Event) {
	own, cited := e.Header().Seq, new(uint64)
	switch e := e.(type) {
	case *event.Canceled:
		cited = &e.Cause
	case *event.Protection:
		cited = &e.Since
	}
	ownCited := *cited
	*cited = v.seqs[ownCited]
	v.emit(e)
	v.seqs = append(v.seqs, e.Header().Seq)
	e.Header().Seq, *cited = own, ownCited
}

func (st *stage) note(v *stageVenue, e event.Event) {
	st.times[stagedEvent{v.name, e.Header().Seq}] = e.Header().Time
	switch e := e.(type) {
	case *event.BBO:
		v.tops[e.Instrument] = e.Top
	case *event.Rejected:
		st.refusal = e.Reason
	case *event.Accepted:
		st.labels[venueOrder{v.name, e.Order}] = st.label
	case *event.Executed:
		if len(st.trade) > 0 && (st.traded != v || st.trade[0].Trade != e.Trade) {
			st.trade = nil
		}
		if e.Action == event.Trade {
			st.trade, st.traded = append(st.trade, *e), v
		}
	}
}

func (st *stage) play() {
	words, expected := st.words, st.words[len(st.words)-1] == "refused"
	if st.refusal = 0; expected {
		words = words[:len(words)-1]
	}
	if mpidWord.MatchString(words[0]) {
		st.memberActs(words)
	} else {
		st.venueActs(words)
	}
	if st.refusal != 0 && !expected {
		panic(fmt.Sprint("the engine refused it: ", st.refusal))
	} else if st.refusal == 0 && expected {
		panic("the engine did not refuse it")
	}
}
