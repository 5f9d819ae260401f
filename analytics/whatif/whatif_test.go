package whatif_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/nacre-markets/nacre/analytics/whatif"
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

// Every fill is 5¢ from the midpoint, so it earns $5 a contract. One in the sweep then loses $30.
// The maker trips on the sweep's second fill, resets 2 s later and quotes 0.5 s after that.
func sweep(y *day) {
	y.offer("1.10", 0)
	y.at("1m")
	y.buy(10, "1.10", a, b, c)
	y.at("1m10ms")
	y.away("1.30", "1.40")
	y.at("1m1s")
	y.buy(2, "1.10", d) // for a quote left stale
	y.buy(3, "1.40", d)
	y.at("1m2s")
	y.reset()
	y.at("1m2.5s")
	y.offer("1.40", 0)
}

func sweepThenCalm(y *day) {
	sweep(y)
	y.at("10m")
	y.buy(10, "1.40", a)
	y.at("10m0.2s")
	y.buy(5, "1.40", b)
	y.at("10m3s")
	y.buy(4, "1.40", c)
}

func TestFigures(t *testing.T) {
	t.Parallel()
	l := play(t, sweepThenCalm)
	s := study(t, l, percents(100, 400))
	// At 100% it trips on the first fill of the sweep, and again at 10m, missing the 5.
	// At 400% it takes the whole sweep, and its spared offer moves to 1.40 and sells 3.
	expect(t, s, "triggers volume seconds_out", "1 39 2.5", "2 24 5", "0 52 0")
	expect(t, s, "spread_income markout_loss", "195 600", "120 300", "260 900")
	// The blocks' gains at 100% are 250 and −25, and √(250² + 25²) = 251.25.
	expect(t, s, "loss_avoided spread_given_up net_gain net_noise", "0 0 0 0", "300 75 225 251.25", "-300 -65 -235 235")
	if s.Advice.Verdict != "keep" || !strings.Contains(s.Advice.Reason, "Luck") {
		t.Errorf("one sweep gave %+v", s.Advice)
	}

	// Back in 0.1 s, it has the 5 too, and with a slow reaction sells the stale 2 and 3 at 1.10, for $25 under the midpoint.
	o := percents(100, 400)
	o.Reset, o.Requote, o.React = new(50*time.Millisecond), new(50*time.Millisecond), new(5*time.Second)
	expect(t, study(t, l, o), "volume seconds_out spread_income", "39 2.5 195", "29 2.6 145", "54 0 120")

	// Customers at half weight never reach 200%. At double, each 10 does.
	o = whatif.Options{Grid: whatif.Grid{Multipliers: map[market.Origin][]int{market.OriginPriorityCustomer: {5, 20}}}}
	expect(t, study(t, l, o), "triggers volume", "1 39", "0 52", "2 24")

	// 100% and then 50% come 0.2 s apart.
	o = whatif.Options{Grid: whatif.Grid{Percents: []int{150}, Periods: []time.Duration{100 * time.Millisecond, time.Second}}}
	expect(t, study(t, l, o), "triggers", "1", "1", "2")
}

func TestAmendmentsFollowTheirTrades(t *testing.T) {
	t.Parallel()
	l := play(t, func(y *day) {
		sweepThenCalm(y)
		y.at("20m")
		for i, x := range y.execs[:10] {
			switch i / 2 {
			case 1, 2: // the sweep's second trade, which 100% never has, and the 10 at 10m, whose id shifts
				y.do(&event.Amend{Action: event.Bust, Fill: x})
			case 4: // the 4 become 3, at $10 over the midpoint
				y.do(&event.Amend{Action: event.Correction, Price: price("1.45"), Qty: 3, Fill: x})
			}
		}
	})
	expect(t, study(t, l, percents(100, 400)), "volume spread_income markout_loss", "18 105 300", "13 80 300", "31 170 600")
}

func TestAMemberThatNeverTrippedGetsTheDefaults(t *testing.T) {
	t.Parallel()
	s := study(t, play(t, func(y *day) {
		y.do(&event.SetARM2{Member: maker, Class: 1, Rate: market.Rate{Count: 3, Period: time.Hour}})
		y.offer("1.10", 0)
		for _, at := range []string{"1m", "2m", "3m", "4m", "7m"} {
			y.at(at)
			y.buy(2, "1.10", a)
		}
	}), percents(20))
	// Each trigger costs 1.01 s. The third brings ARM², 3 minutes more, and loses the fill at 4m.
	expect(t, s, "triggers arm2_triggers volume seconds_out", "0 0 10 0", "4 1 8 184.04")
	if !strings.Contains(s.Model[1], "1s (a default") {
		t.Error(s.Model[1])
	}
}

func TestASparedTriggerLeavesNoSLAPCodeHeld(t *testing.T) {
	t.Parallel()
	expect(t, study(t, play(t, func(y *day) {
		y.offer("1.10", 1)
		y.at("1m")
		y.buy(10, "1.10", a, b)
		y.do(&event.MassCancel{Member: maker, Class: 1, Scope: event.Selective, SLAP: 1}) // refused, since ARM was first
		y.at("1m2s")
		y.reset()
		y.offer("1.10", 1)
		y.at("2m")
		y.buy(7, "1.10", c)
	}), percents(400)), "triggers volume", "1 27", "0 27")
}

func TestHaltsAndTheClose(t *testing.T) {
	t.Parallel()
	o := percents(100)
	o.Reset, o.Requote = new(time.Minute), new(time.Duration)
	s := study(t, play(t, func(y *day) {
		y.offer("1.10", 0)
		y.at("1m")
		y.buy(10, "1.10", a)
		y.at("1m10s")
		y.do(&event.SetStatus{Class: 1, State: event.Halted})
		y.away("5.00", "5.10")
		y.at("1m30s")
		y.away("1.00", "1.10")
		y.do(&event.SetStatus{Class: 1, State: event.Open})
		y.offer("1.10", 0)
		y.at("6h29m55s")
		y.buy(10, "1.10", b)
		y.away("1.01", "1.11")
	}), o)
	// Out for 60 s less a halt of 20, and for the last 5. Only the last fill's midpoint moves, by a cent.
	expect(t, s, "volume seconds_out spread_income markout_loss", "20 0 100 10", "20 45 100 10")
}

func TestNothingToMark(t *testing.T) {
	t.Parallel()
	oneSided := study(t, play(t, func(y *day) {
		y.offer("1.10", 0)
		y.buy(10, "1.10", a)
		y.away("0", "1.10")
	}), percents(100))
	expect(t, oneSided, "volume marked_volume net_gain net_noise", "10 0 null null", "10 0 null null")
	idle := study(t, play(t, func(*day) {}), percents(100))
	expect(t, idle, "triggers volume net_gain seconds_out", "0 0 0 0", "0 0 0 0")
	for _, s := range []*whatif.Study{oneSided, idle} {
		if must(s.Write(t.TempDir())); s.Advice.Verdict != "keep" {
			t.Errorf("%+v", s.Advice)
		}
	}
}

// Nine times the buyer takes two quotes, after which the market jumps or does not.
// At 100% the maker is spared 10 contracts each time, which is worth $250 or −$50.
func nineTimes(jump bool) func(*day) {
	return func(y *day) {
		for range 9 {
			y.away("1.00", "1.10")
			y.offer("1.10", 0)
			y.now = y.now.Add(time.Minute)
			if y.buy(10, "1.10", a, b); jump {
				y.away("1.30", "1.40")
			}
			y.now = y.now.Add(time.Second)
			y.reset()
			y.now = y.now.Add(10 * time.Minute)
		}
	}
}

func TestAdvice(t *testing.T) {
	t.Parallel()
	toxic, benign := nineTimes(true), nineTimes(false)
	for verdict, days := range map[string]struct {
		scripts []func(*day)
		rows    []string
	}{
		"try":    {[]func(*day){toxic}, []string{"all 0 0", "all 2250 750"}},
		"change": {[]func(*day){toxic, toxic}, []string{"choose 0 0", "choose 2250 750", "holdout 0 0", "holdout 2250 750"}},
		"keep":   {[]func(*day){toxic, toxic, benign}, []string{"choose 0 0", "choose 4500 1060.66", "holdout 0 0", "holdout -450 150"}},
	} {
		s := study(t, play(t, days.scripts...), percents(100))
		if expect(t, s, "sample net_gain net_noise", days.rows...); s.Advice.Verdict != verdict {
			t.Errorf("want %s, got %+v", verdict, s.Advice)
		}
	}
}

func TestAdviceOwnsUpToHoldsTiesAndItsClass(t *testing.T) {
	t.Parallel()
	// The maker's own 200% never trips. At 100% it is spared 5 contracts nine times, and the fifth trigger brings ARM².
	toxic := func(y *day) {
		y.do(&event.SetARM2{Member: maker, Class: 1, Rate: market.Rate{Count: 5, Period: time.Hour}})
		for range 9 {
			y.away("1.00", "1.10")
			y.offer("1.10", 0)
			y.now = y.now.Add(time.Minute)
			y.buy(10, "1.10", a)
			y.buy(5, "1.10", b)
			y.away("1.30", "1.40")
			y.now = y.now.Add(10 * time.Minute)
		}
	}
	s := study(t, play(t, toxic, toxic), whatif.Options{Grid: whatif.Grid{
		Underlying: "ibm", Percents: []int{100}, Periods: []time.Duration{100 * time.Millisecond, time.Second},
	}})
	expect(t, s, "arm2_triggers net_gain", "0 0", "1 1125", "1 1125", "0 0", "1 1125", "1 1125")
	if s.Advice.Verdict != "try" || s.Advice.Headline != "Try 100% in 100ms for IBM" {
		t.Errorf("got %+v", s.Advice)
	}
	// Nine triggers of 1.01 s, and a hold of 3 minutes.
	for _, want := range []string{"go from 0 to 9", "to 3 min 9 s", "release, go from 0 to 2", "same gain came from 100% in 1s"} {
		if !strings.Contains(s.Advice.Reason, want) {
			t.Errorf("%q lacks %q", s.Advice.Reason, want)
		}
	}
}

func TestThePageNamesNobodyElse(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	html := string(must(os.ReadFile(must(study(t, play(t, sweepThenCalm), percents(100, 400)).Write(dir)))))
	for _, want := range []string{"&lt;script&gt;", "<svg", "$225.00", "200%", "Other participants do not react"} {
		if !strings.Contains(html, want) {
			t.Errorf("the page lacks %s", want)
		}
	}
	for _, file := range must(os.ReadDir(dir)) {
		if text := string(must(os.ReadFile(filepath.Join(dir, file.Name())))); strings.Contains(text, "BUYR") || strings.Contains(text, "Buyers") {
			t.Errorf("%s names the buyer", file.Name())
		}
	}
}
