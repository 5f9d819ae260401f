package surveil

import (
	"cmp"
	"encoding/json"
	"flag"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/nacre-markets/nacre/engine"
	"github.com/nacre-markets/nacre/engine/config"
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/engine/sim"
	"github.com/nacre-markets/nacre/ingest/lake"
	"github.com/nacre-markets/nacre/ingest/record"
)

var firstSeed = flag.Uint64("first-seed", 1, "the first of the ten seeds of the prepared lake")

func TestTradeThroughsOnAPreparedLake(t *testing.T) {
	patterns, broken, err := Load(config.Surveillance{}, "trade_through")
	if err != nil || len(broken) > 0 {
		t.Fatal(err, broken)
	}
	var card Scorecard
	variants := map[string]int{}
	for seed := *firstSeed; seed < *firstSeed+10; seed++ {
		l := sure(lake.Open(t.TempDir(), ""))
		for _, e := range prepareDay(t, l, seed) {
			variants[e.Variant]++
		}
		snapshot := sure(l.Snapshot(t.Context()))
		day := sure(Run(t.Context(), snapshot, Options{Patterns: patterns}))
		snapshot.Close()
		if err := card.Add(l.Dir(), day); err != nil || len(day.Ran) != 1 {
			t.Fatalf("seed %d: %v %v %v", seed, err, day.Failed, day.Skipped)
		}
	}
	for _, kind := range throughKinds {
		if variants[kind.variant] < 5 {
			t.Errorf("only %d episodes of %s were written in", variants[kind.variant], kind.variant)
		}
	}
	for _, m := range card.Mistakes {
		t.Logf("missed: %v, %s in %s at %s", m.Alert == nil, m.Cause, m.Symbol, m.Starts)
	}
	s := card.Scores[0]
	t.Logf("%+v of %v", *s, variants)
	if s.Planted < 50 || 10*s.Found < 9*s.Planted || 10*s.Right < 9*s.Alerts {
		t.Errorf("found %d of %d, and %d of %d alerts are right", s.Found, s.Planted, s.Right, s.Alerts)
	}
}

// prepareDay commits a simulated day with trade-throughs written in, and its truth.
func prepareDay(t *testing.T, l *lake.Lake, seed uint64) []sim.Episode {
	t.Helper()
	var streams []*preparedStream
	day := sim.Day{Config: sure(config.Load("")), Date: scenarioDate, Seed: seed, Events: 100_000}
	sure(sim.Run(t.Context(), day, func(session market.Session, now market.Time, watch event.Sink) (engine.Applier, error) {
		p := &preparedStream{session: session, listed: map[market.InstrumentID]market.Instrument{}, quoted: map[market.InstrumentID]*event.BBO{}}
		streams = append(streams, p)
		started, err := engine.Launch(session, now, func(e event.Event) { p.keep(e); watch(e) })
		return openingCrosser{started, p}, err
	}))
	truth := sim.Truth{Format: 1, Date: day.Date, Seed: seed, Episodes: plantThroughs(rand.New(rand.NewPCG(seed, 0)), streams)}

	txn := sure(l.Begin())
	defer txn.Close()
	err := txn.Put(sim.TruthPath(day.Date), sure(json.Marshal(truth)))
	for _, p := range streams {
		err = cmp.Or(err, record.Events(txn, p.session.Stream, p.emit))
	}
	if err = cmp.Or(err, txn.Commit(t.Context())); err != nil {
		t.Fatal(err)
	}
	return truth.Episodes
}

// openingCrosser has two customers' orders waiting at each opening, because a small day seldom trades then.
type openingCrosser struct {
	engine.Applier
	*preparedStream
}

func (o openingCrosser) Apply(now market.Time, command event.Command) {
	if status, ok := command.(*event.SetStatus); ok && status.State == event.Open && now == o.session.Opens {
		o.cross(now, o.session.Underlyings[status.Class-1])
	}
	o.Applier.Apply(now, command)
}

func (o openingCrosser) cross(now market.Time, underlying string) {
	broker := market.MemberID(slices.IndexFunc(o.session.Members, func(m market.Member) bool { return m.Role == market.EEM }))
	for _, id := range slices.Sorted(maps.Keys(o.quoted)) {
		in, national := o.listed[id], o.quoted[id].National
		if in.Underlying != underlying || national.Ask-national.Bid < 5*in.Ticks.At(national.Ask) {
			continue
		}
		for side := market.Buy; side <= market.Sell; side++ {
			far, _ := national.Best(side.Opposite())
			o.Applier.Apply(now, &event.Enter{Member: broker + market.MemberID(side), Instrument: id, Terms: event.Terms{
				ClientID: 1_000_000 + uint64(id), Side: side, Price: far, Qty: 10, Type: event.Limit,
				TIF: event.Day, Entry: event.Standard, Origin: market.OriginPriorityCustomer, OpenClose: event.Opening,
			}})
		}
		return
	}
}
