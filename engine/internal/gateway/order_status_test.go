package gateway_test

import (
	"testing"

	"github.com/nacre-markets/nacre/engine/event"
	. "github.com/nacre-markets/nacre/engine/internal/floor/floortest"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/engine/wire/meo"
)

// bid submits a customer's bid for 1 at $1.00, with edits.
func (s *scene) bid(edits ...func(*meo.Unit)) string {
	return s.beta.Submit(Order("BETA", 1, 'B', 1, 100, edits...))
}

func edited(want string, edits ...func(*meo.Unit)) story {
	return story{want, func(s *scene) string { return s.bid(edits...) }}
}

func atMarket(u *meo.Unit) { u.Price = 0 }

func TestEveryOrderStatus(t *testing.T) {
	never := map[rune]string{'9': "any other Covered value is ignored", 'Z': undefined, '*': downgraded}
	cover(t, " ABCEFGHIJKLNOPQRSTUVWXY1234567890abcefghstuvZ*", never, []story{
		edited(" "),
		edited(" ", func(u *meo.Unit) { u.Covered, u.CMTA = '?', 99999 }),
		edited(" ", func(u *meo.Unit) { copy(u.AdditionalText[:], "\x00a b\xff"); copy(u.Account[:], "A 1\x00\x00") }),
		edited(" ", func(u *meo.Unit) { u.Origin, u.OpenClose = '5', '?'; copy(u.ClearingAccount[:], "AWAY ") }),
		{" ", func(s *scene) string {
			return s.beta.Ask(&meo.Bulk{Units: []meo.Unit{Order("BETA", 1, 'B', 1, 100)}}) // an EEM needs no send time
		}},
		{"A", func(s *scene) string { s.away(100, 105); s.state(event.LimitState); return s.bid(atMarket) }},
		{"B", func(s *scene) string {
			s.alpha.Place(Order("ALPA", 1, 'S', 1, 100))
			return s.beta.Submit(Order("BETA", 1, 'S', 1, 0))
		}},
		{"C", func(s *scene) string { s.state(event.Closed); return s.bid() }},
		{"E", func(s *scene) string { s.away(100, 700); return s.bid(atMarket) }},
		{"F", func(s *scene) string { s.away(10, 20); return s.bid() }},
		{"  G", func(s *scene) string {
			return s.gamma.Submit(Order("GAMA", 1, 'B', 1, 100), Order("GAMA", 2, 'B', 1, 100), Order("GAMA", 3, 'B', 1, 100))
		}},
		{" H", func(s *scene) string {
			return s.gamma.Submit(Order("GAMA", 1, 'B', 100, 100), Order("GAMA", 2, 'B', 51, 100))
		}},
		{"I", func(s *scene) string { s.state(event.Halted); return s.bid(IOC) }},
		{"J", func(s *scene) string { s.state(event.Halted); return s.bid(instruction('S')) }},
		{"K", func(s *scene) string { return s.alpha.Submit(Order("ALPA", 1, 'B', 0, 0, Auto)) }},
		{"L", func(s *scene) string { s.system(event.OrdersClosed); return s.bid() }},
		edited("N", func(u *meo.Unit) { u.ClientOrderID = 0 }),
		edited("N", Auto, func(u *meo.Unit) { u.ClientOrderID = 4 }),
		edited("N", func(u *meo.Unit) { u.Type, u.ClientOrderID = 'C', 0 }),
		edited("O", In(1<<32-1)),
		edited("P", func(u *meo.Unit) { u.Price++ }),
		edited("P", In(IBM50Put), func(u *meo.Unit) { u.Price = 51_0000 }),
		edited("Q", func(u *meo.Unit) { u.Size = 1_000_000 }),
		{"Q", func(s *scene) string { return s.gamma.Submit(Order("GAMA", 1, 'B', 101, 100)) }},
		{"R", func(s *scene) string { s.beta.Ask(MassCancel("BETA", "IBM", 'A', 0)); return s.bid(IOC) }},
		edited("S", func(u *meo.Unit) { u.Side = 'X' }),
		edited("T", Replacing(7)),
		edited("U", func(u *meo.Unit) { u.MPID = meo.NewMPID("GAMA") }),
		{"V", func(s *scene) string { s.bid(); return s.beta.Submit(Order("BETA", 2, 'S', 1, 100, Replacing(1))) }},
		{"W", func(s *scene) string { s.bid(In(IBM60Call)); return s.beta.Submit(Cancel("BETA", 1)) }},
		{"X", func(s *scene) string { return s.Login("LIMIT", 0).Submit(Order("BETA", 1, 'B', 1, 100)) }},
		{"Y", func(s *scene) string {
			return s.alpha.Ask(&meo.Bulk{Units: []meo.Unit{Order("ALPA", 1, 'B', 1, 100)}}) // a market maker does
		}},
		edited("1", func(u *meo.Unit) { u.Origin = '3' }),
		edited("2", func(u *meo.Unit) { u.TIF = 'G' }),
		edited("2", Auto, IOC),
		{"3", func(s *scene) string {
			s.Apply(&event.SetSeries{Instrument: IBM50Call, State: event.Restricted})
			return s.bid()
		}},
		{"4", func(s *scene) string {
			s.Apply(&event.SetSeries{Instrument: IBM50Call, State: event.Inactive})
			return s.bid()
		}},
		{"5", func(s *scene) string { return s.alpha.Submit(Order("ALPA", 1, 'B', 1, 0)) }},
		edited("6", IOC, instruction('P')),
		edited("7", instruction('?')),
		edited("7", Auto, instruction('S')),
		edited("8", func(u *meo.Unit) { u.OpenClose = 'N' }),
		edited("0", func(u *meo.Unit) { u.MVP = 21 }),
		edited("a", func(u *meo.Unit) { u.Origin = '5' }),
		edited("a", func(u *meo.Unit) { u.Origin = '4' }),
		{"b", func(s *scene) string { s.Apply(&event.Purge{Member: BETA, Kind: event.KindKillSwitch}); return s.bid() }},
		{"c", func(s *scene) string { s.rpm(BETA, market.RPMBlock, event.OrdersEntered); return s.bid() }},
		{"e", func(s *scene) string { s.bid(); return s.bid() }},
		edited("f", func(u *meo.Unit) { copy(u.Account[:], "A\xffB") }),
		edited("g", func(u *meo.Unit) { u.Type = '?' }),
		edited("h", func(u *meo.Unit) { u.CMTA = 100_000 }),
		{"ssT", func(s *scene) string {
			s.tripSide()
			return s.alpha.Submit(Order("ALPB", 1, 'S', 1, 100), Order("ALPB", 1, 'S', 0, 0, Auto), Cancel("ALPB", 50))
		}},
		edited("t", func(u *meo.Unit) { copy(u.AdditionalText[:], "A B     ") }),
		{"u", func(s *scene) string { s.beta.Ask(MassCancel("BETA", "IBM", 'S', 2)); return s.bid(slap(3)) }},
		edited("v", IOC, slap(1)),
	})
}

// The three examples under the Bulk Liquidity Message Response.
func TestOpenSize(t *testing.T) {
	for _, c := range []struct {
		first, second meo.Unit
		want          uint32
	}{
		{Order("ALPA", 1, 'S', 100, 100), Order("ALPA", 2, 'S', 60, 100, Replacing(1)), 10},
		{Order("ALPA", 1, 'S', 100, 100), Order("ALPA", 2, 'S', 40, 100, Replacing(1)), 0},
		{Order("ALPA", 1, 'S', 100, 100, Auto), Order("ALPA", 1, 'S', 40, 100, Auto), 40},
	} {
		s := open(t, New(t))
		result := func(u meo.Unit) meo.Result {
			s.alpha.Raw(Frame(s.alpha.Bulk(u)))
			return s.alpha.Response().(*meo.BulkResponse).Results[0]
		}
		first := result(c.first)
		s.beta.Place(Order("BETA", 1, 'B', 50, 100))
		second := result(c.second)
		if first.OpenSize != 100 || second.OpenSize != c.want || first.EngineSeq == 0 || second.EngineSeq <= first.EngineSeq {
			t.Errorf("got %+v and then %+v, want open sizes 100 and %d and rising sequence numbers", first, second, c.want)
		}
	}
}
