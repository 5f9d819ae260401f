package rerun_test

import (
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/nacre-markets/nacre/engine"
	"github.com/nacre-markets/nacre/engine/config"
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/journal"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/engine/rerun"
	"github.com/nacre-markets/nacre/engine/sim"
	"github.com/nacre-markets/nacre/internal/testenv"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

type journaled struct {
	*journal.Writer
	engine *engine.Engine
}

func (j *journaled) Apply(now market.Time, c event.Command) {
	j.Command(now, c)
	j.engine.Apply(now, c)
}

// simulate journals a day, and shows each of its events to see.
func simulate(t *testing.T, seed uint64, see func(*market.Session, event.Event)) (dir string) {
	dir = t.TempDir()
	var engines []*journaled
	day := sim.Day{Config: must(config.Load("")), Date: must(market.ParseDate("2026-03-16")), Seed: seed, Events: 150_000}
	must(sim.Run(t.Context(), day, func(s market.Session, now market.Time, watch event.Sink) (_ engine.Applier, err error) {
		path := filepath.Join(dir, journal.Path(s.Stream))
		must(0, os.MkdirAll(filepath.Dir(path), 0o777))
		file := must(os.Create(path))
		t.Cleanup(func() { file.Close() })
		j := &journaled{Writer: journal.NewWriter(file)}
		engines = append(engines, j)
		j.engine, err = engine.New(s, now, func(e event.Event) { j.Event(e); see(&s, e); watch(e) })
		return j, err
	}))
	for _, j := range engines {
		must(0, j.Seal())
	}
	return dir
}

func open(t *testing.T, dir, mpid string) *rerun.Day {
	day := must(rerun.Open(dir, journal.List(dir), mpid))
	t.Cleanup(day.Close)
	must(day.Survey(t.Context()))
	return day
}

func armTriggers(o *rerun.Outcome) (n int) {
	for _, trigger := range o.Triggers {
		if trigger.Kind == event.KindARM {
			n++
		}
	}
	return n
}

func TestOwnSettingsReproduceSimulatedDays(t *testing.T) {
	covered := map[string]bool{}
	for seed := range uint64(8) {
		mpid := []string{"ALPA", "BRVO", "CHLY", "DLTA"}[seed%4]
		var triggers int
		var volume market.Qty
		day := open(t, simulate(t, seed, func(s *market.Session, e event.Event) {
			switch e := e.(type) {
			case *event.Protection:
				covered[e.Kind.String()] = true
				if e.Kind == event.KindARM && e.Action == event.Trigger && s.Members[e.Member-1].MPID == mpid {
					triggers++
				}
			case *event.Executed:
				if covered[e.Action.String()] = true; s.Members[e.Member-1].MPID == mpid {
					volume += e.Qty * map[event.ExecAction]market.Qty{event.Trade: 1, event.Bust: -1}[e.Action]
				}
			}
		}), mpid)

		own := must(day.Run(t.Context(), rerun.Options{Horizon: time.Second}))
		for _, f := range own.Fills {
			volume -= f.Qty
		}
		if own.Departs != 0 || armTriggers(own) != triggers || volume != 0 {
			t.Errorf("seed %d: departs at %d, with %d triggers for %d and %d contracts missing", seed, own.Departs, armTriggers(own), triggers, volume)
		}
		tight := must(day.Run(t.Context(), rerun.Options{Change: rerun.Change{Percent: 5}}))
		if tight.Departs == 0 || armTriggers(tight) <= triggers {
			t.Errorf("seed %d: 5%% departs at %d, with %d triggers against %d", seed, tight.Departs, armTriggers(tight), triggers)
		}
		if off := must(day.Run(t.Context(), rerun.Options{Change: rerun.Change{Percent: 65535}})); armTriggers(off) != 0 {
			t.Errorf("seed %d: the member's own settings got through", seed)
		}
	}
	for _, want := range []string{"arm", "arm2_class", "arm2_firm", "rpm", "ssp", "disconnect", "bust", "correction"} {
		if !covered[want] {
			t.Errorf("no day had a %s", want)
		}
	}
}

func fixture(name string) string {
	return filepath.Join(testenv.Root(), "cmd/nacre/testdata/format1", name)
}

func TestOwnSettingsReproduceAServedDay(t *testing.T) {
	dir, fills := fixture("served"), 0
	for _, m := range must(journal.ReadSession(dir, journal.List(dir)[0])).Members {
		own := must(open(t, dir, m.MPID).Run(t.Context(), rerun.Options{}))
		if fills += len(own.Fills); own.Departs != 0 {
			t.Errorf("%s: departs at %d", m.MPID, own.Departs)
		}
	}
	if fills == 0 {
		t.Error("the day has no fills")
	}
}

// That day's engine canceled the orders that today's manages.
func TestADayMatchedUnderOtherRulesDeparts(t *testing.T) {
	if must(open(t, fixture("data"), "MAKR").Run(t.Context(), rerun.Options{})).Departs == 0 {
		t.Error("no difference was seen")
	}
}
