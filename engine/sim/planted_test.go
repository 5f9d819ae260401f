package sim

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/nacre-markets/nacre/engine"
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

// tape is what the events say of the orders of members that are not makers.
type tape struct {
	session market.Session
	orders  map[event.OrderID]*event.Accepted
	fills   map[event.OrderID][]event.Executed
	pulled  map[event.OrderID]market.Qty // by the member
	truth   *Truth
	stocks  *tape // the same of Pearl Equities
}

func newTape() *tape {
	return &tape{orders: map[event.OrderID]*event.Accepted{}, fills: map[event.OrderID][]event.Executed{}, pulled: map[event.OrderID]market.Qty{}}
}

func (p *tape) of(venue string) *tape {
	if venue == market.PearlEquities {
		return p.stocks
	}
	return p
}

func recordTape(t *testing.T, day Day) *tape {
	t.Helper()
	p := newTape()
	p.stocks = newTape()
	summary, err := Run(t.Context(), day, func(s market.Session, now market.Time, watch event.Sink) (engine.Applier, error) {
		p := p.of(s.Venue)
		p.session = s
		return engine.Launch(s, now, func(e event.Event) { p.add(e); watch(e) })
	})
	if err != nil {
		t.Fatal(err)
	}
	p.truth = summary.Truth
	return p
}

func (p *tape) add(e event.Event) {
	switch e := e.(type) {
	case *event.Accepted:
		if e.Entry != event.AutoReplace {
			p.orders[e.Order] = new(*e)
		}
	case *event.Executed:
		if e.Action == event.Trade {
			p.fills[e.Order] = append(p.fills[e.Order], *e)
		}
	case *event.Canceled:
		if p.orders[e.Order] != nil && (e.Reason == event.ByMember || e.Reason == event.ByReplace) {
			p.pulled[e.Order] += e.Qty
		}
	}
}

// acts adds up an episode's orders.
type acts struct {
	pulled, filled market.Qty
	fills          []event.Executed
	prices         map[market.Price]bool // of the pulled orders
}

func (p *tape) acts(e Episode) acts {
	a := acts{prices: map[market.Price]bool{}}
	for _, o := range e.Orders {
		if p.pulled[o.ID] > 0 {
			a.pulled += p.pulled[o.ID]
			a.prices[p.orders[o.ID].Price] = true
		}
		for _, f := range p.fills[o.ID] {
			a.filled, a.fills = a.filled+f.Qty, append(a.fills, f)
		}
	}
	return a
}

// position is what a firm had bought of a series, less what it had sold, before a time.
func (p *tape) position(firm string, id market.InstrumentID, before market.Time) (net float64) {
	for _, fills := range p.fills {
		for _, f := range fills {
			if f.Instrument == id && f.Time < before && p.session.Members[f.Member-1].Firm == firm {
				net += sign(f.Side) * float64(f.Qty)
			}
		}
	}
	return net
}

func TestWhatIsPlanted(t *testing.T) {
	day := testDay(t)
	day.Abuse, day.Events = true, usualEvents
	p := recordTape(t, day)
	planted, abusers := map[event.OrderID]bool{}, map[string]bool{}

	t.Run("the truth names real orders, once each", func(t *testing.T) {
		for _, e := range p.truth.Episodes {
			if e.Pattern == "obvious_error" {
				continue // it accuses nobody, and lists both sides of a trade
			}
			abusers[e.Firm] = abusers[e.Firm] || !e.Innocent
			for _, o := range e.Orders {
				if o.Venue != market.PearlOptions {
					continue
				}
				order := p.orders[o.ID]
				if order == nil || planted[o.ID] {
					t.Fatalf("%s: order %d is missing or listed twice", e.Variant, o.ID)
				}
				planted[o.ID] = true
				if at := time.Unix(0, int64(order.Time)); !slices.Contains(e.MPIDs, p.session.Members[order.Member-1].MPID) || at.Before(e.Starts) || at.After(e.Ends) {
					t.Errorf("%s by %v from %v to %v lists %+v", e.Variant, e.MPIDs, e.Starts, e.Ends, order)
				}
			}
		}
	})

	t.Run("abusers look like other members", func(t *testing.T) {
		ordinary := map[market.MemberID]int{}
		for id, o := range p.orders {
			if !planted[id] {
				ordinary[o.Member]++
			} else if o.ClientRef != "" || o.Account != "" {
				t.Errorf("a planted order is labeled: %+v", o)
			}
		}
		clean := 0
		for i := len(day.Config.Members); i < len(p.session.Members); i++ {
			m := p.session.Members[i]
			if abusers[m.Firm] && ordinary[market.MemberID(i+1)] < 20 {
				t.Errorf("%s hardly trades but to abuse", m.MPID)
			} else if !abusers[m.Firm] {
				clean++
			}
		}
		if clean == 0 || strings.Contains(strings.ToLower(p.session.Note+p.session.Input), "abus") {
			t.Errorf("%d added MPIDs are clean, and the session says %q", clean, p.session.Note)
		}
	})

	_, closes := day.Date.Hours()
	for pattern, isOffence := range map[string]func(Episode, acts) bool{
		"spoofing": func(_ Episode, a acts) bool { return a.filled > 0 && a.pulled > a.filled },
		"layering": func(_ Episode, a acts) bool { return a.filled > 0 && a.pulled > a.filled && len(a.prices) >= 3 },
		"quote_stuffing": func(e Episode, a acts) bool {
			return len(e.Orders) >= 100 && a.pulled > 20*a.filled
		},
		"momentum_ignition": func(_ Episode, a acts) bool {
			first := a.fills[0]
			turn := slices.IndexFunc(a.fills, func(f event.Executed) bool { return f.Side != first.Side })
			return turn > 0 && !first.Side.Reaches(first.Price, a.fills[turn-1].Price)
		},
		"marking_the_close": func(e Episode, a acts) bool {
			first := a.fills[0]
			return first.Time >= closes.Add(-5*time.Minute) && sign(first.Side)*p.of(e.Venue).position(e.Firm, first.Instrument, first.Time) > 0
		},
	} {
		t.Run(pattern, func(t *testing.T) {
			count, inStocks := map[bool]int{}, 0
			for _, e := range p.truth.Episodes {
				if e.Pattern != pattern {
					continue
				}
				if e.Venue == market.PearlEquities {
					inStocks++
				}
				if count[e.Innocent]++; !e.Innocent && !isOffence(e, p.of(e.Venue).acts(e)) {
					t.Errorf("%s by %s at %v is not the offence: %+v", e.Variant, e.Firm, e.Starts, p.of(e.Venue).acts(e))
				}
			}
			if count[false] < 5 || count[true] < 5 || inStocks == 0 {
				t.Errorf("%d offences and %d look-alikes, %d of them in stocks", count[false], count[true], inStocks)
			}
		})
	}
}

func TestAbuseCopesWithOddMarkets(t *testing.T) {
	for name, change := range map[string]func(*Day){
		"smallest day": func(d *Day) { d.Events = eventsMin },
		"no members":   func(d *Day) { d.Config.Members, d.Config.Firms, d.Config.RPM = nil, nil, nil },
		"late close":   func(d *Day) { d.Config.Venue.LateClose = []string{"ACME"} },
		"half day":     func(d *Day) { d.Date, _ = market.ParseDate("2026-11-27") },
		"names taken": func(d *Day) {
			for _, name := range firmNames {
				m := d.Config.Members[len(d.Config.Members)-1]
				m.MPID, m.Firm = name[:4], name
				d.Config.Members = append(d.Config.Members, m)
			}
		},
	} {
		t.Run(name, func(t *testing.T) {
			day := testDay(t)
			day.Abuse, day.Events = true, 100_000
			change(&day)
			seen := map[string]bool{}
			for _, m := range recordTape(t, day).session.Members {
				if seen[m.MPID] {
					t.Errorf("two members are %s", m.MPID)
				}
				seen[m.MPID] = true
			}
		})
	}
}
