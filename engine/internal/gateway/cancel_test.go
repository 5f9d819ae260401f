package gateway_test

import (
	"strings"
	"testing"

	"github.com/nacre-markets/nacre/engine/event"
	. "github.com/nacre-markets/nacre/engine/internal/floor/floortest"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/engine/wire/meo"
)

func reasons(c *Client) (letters string) {
	for _, m := range c.Heard() {
		if x, ok := m.(*meo.CancelNotification); ok {
			letters += string(rune(x.Reason))
		}
	}
	return letters
}

// loses gives why the market maker's bid of $0.90, with SLAP code 1, is canceled.
func loses(want string, act func(*scene)) story {
	return story{want, func(s *scene) string {
		s.alpha.Place(Order("ALPA", 1, 'B', 5, 90, slap(1)))
		act(s)
		return reasons(s.alpha)
	}}
}

func purge(kind event.ProtectionKind) func(*scene) {
	return func(s *scene) { s.Apply(&event.Purge{Member: ALPA, Kind: kind}) }
}

func TestEveryCancelReason(t *testing.T) {
	cover(t, "LBUROTFACDJMPSQGHIZ*", map[rune]string{'Z': "every cancel has a letter of its own", '*': downgraded}, []story{
		{"L", func(s *scene) string {
			other := s.Login("LIMIT", 0) // in another group
			s.bid()
			_ = s.beta.Close()
			s.AwaitDisconnect("BETA")
			return reasons(other)
		}},
		loses("B", purge(event.KindOperator)),
		loses("B", purge(event.KindKillSwitch)),
		loses("B", func(s *scene) { s.Apply(&event.SetSeries{Instrument: IBM50Call, State: event.Inactive}) }),
		loses("U", func(s *scene) { s.alpha.Ask(MassCancel("ALPA", "IBM", 'D', 0)) }),
		loses("R", func(s *scene) { s.tripARM("IBM", IBM60Call) }),
		loses("O", func(s *scene) { s.rpm(ALPA, market.RPMCancel, event.OrdersEntered) }),
		loses("T", func(s *scene) { s.rpm(ALPA, market.RPMCancel, event.ContractsTraded) }),
		loses("F", purge(event.KindARM2Firm)),
		{"A", func(s *scene) string {
			s.alpha.Place(Order("ALPA", 1, 'S', 1, 90), Order("ALPB", 2, 'S', 1, 100))
			s.beta.Place(Order("BETA", 1, 'B', 2, 100, func(u *meo.Unit) { u.MVP = 2 }))
			return reasons(s.beta)
		}},
		loses("C", func(s *scene) { s.alpha.Place(Order("ALPC", 2, 'S', 1, 90)) }),
		{"D", func(s *scene) string {
			s.away(100, 105)
			s.bid(atMarket)
			s.state(event.StraddleState)
			return reasons(s.beta)
		}},
		loses("J", func(s *scene) { s.alpha.Place(Cancel("ALPA", 1)) }),
		loses("M", func(s *scene) {
			s.rpm(ALPA, market.RPMBlock, event.OrdersEntered)
			s.alpha.Submit(Order("ALPA", 2, 'B', 5, 91, Replacing(1)))
		}),
		{"P", func(s *scene) string {
			s.away(90, 100)
			s.bid() // managed, since it would lock the away offer
			s.alpha.Place(Order("ALPA", 1, 'S', 1, 100, instruction('P')))
			return reasons(s.alpha)
		}},
		{"S", func(s *scene) string { s.bid(IOC); return reasons(s.beta) }},
		{"Q", func(s *scene) string {
			s.alpha.Place(Order("ALPB", 1, 'S', 1, 110))
			s.tripSide()
			return reasons(s.alpha)
		}},
		{"GG", func(s *scene) string {
			// The engine refuses the first replacement, and the gateway the second.
			s.bid(Auto)
			s.bid(Auto, func(u *meo.Unit) { u.Price++ })
			s.bid(Auto)
			s.bid(Auto, instruction('?'))
			return reasons(s.beta)
		}},
		loses("H", func(s *scene) { s.alpha.Ask(MassCancel("ALPA", "IBM", 'S', 1)) }),
		loses("I", func(s *scene) {
			s.alpha.Ask(MassCancel("ALPA", "IBM", 'S', 2))
			s.alpha.Submit(Order("ALPA", 2, 'B', 5, 90, Replacing(1), slap(2)))
		}),
	})
}

// The table under the Cancel Notification, row by row.
func TestCancelNotificationTable(t *testing.T) {
	standard, auto := Order("ALPB", 1, 'S', 10, 110, slap(1)), Order("ALPB", 1, 'S', 10, 110, Auto, slap(1))
	place := func(u meo.Unit) func(*scene) { return func(s *scene) { s.alpha.Place(u) } }
	ask := func(r meo.Request) func(*scene) { return func(s *scene) { s.alpha.Ask(r) } }
	cross := place(Order("ALPA", 9, 'B', 1, 110))
	helpDesk := func(s *scene) { s.Apply(&event.Purge{Member: ALPB, Kind: event.KindOperator}) }
	for _, row := range []struct {
		name         string
		resting      meo.Unit
		act          func(*scene)
		limited, all string
	}{
		{"firm replaces standard", standard, place(Order("ALPB", 2, 'S', 5, 111, Replacing(1))), "", ""},
		{"and nothing remains", standard, func(s *scene) {
			s.beta.Place(Order("BETA", 1, 'B', 6, 110))
			s.alpha.Place(Order("ALPB", 2, 'S', 5, 111, Replacing(1)))
		}, "XN 1 x4 J", "XN 1 x4 J"},
		{"firm cancels standard", standard, place(Cancel("ALPB", 1)), "", "XN 1 x10 J"},
		{"system cancels standard", standard, cross, "XN 1 x10 C", "XN 1 x10 C"},
		{"firm replaces A-R", auto, place(Order("ALPB", 1, 'S', 5, 111, Auto)), "", ""},
		{"firm cancels A-R", auto, place(Order("ALPB", 1, 'S', 0, 0, Auto)), "", ""},
		{"system cancels A-R", auto, cross, "XN 1 x10 C", "XN 1 x10 C"},
		{"firm mass cancels standard", standard, ask(MassCancel("ALPB", "IBM", 'A', 0)), "QP ALPB IBM U", "QP ALPB IBM U; XN 1 x10 U"},
		{"firm mass cancels A-R", auto, ask(MassCancel("ALPB", "IBM", 'D', 0)), "QP ALPB IBM U", "QP ALPB IBM U"},
		{"system mass cancels standard", standard, helpDesk, "QP ALPB IBM B; QP ALPB SPY B", "QP ALPB IBM B; XN 1 x10 B; QP ALPB SPY B"},
		{"system mass cancels A-R", auto, helpDesk, "QP ALPB IBM B; QP ALPB SPY B", "QP ALPB IBM B; QP ALPB SPY B"},
		{"SLAP takes standard", standard, ask(MassCancel("ALPB", "IBM", 'S', 1)), "SL ALPB IBM 1 of 1", "SL ALPB IBM 1 of 1; XN 1 x10 H"},
		{"SLAP takes A-R", auto, ask(MassCancel("ALPB", "IBM", 'S', 1)), "SL ALPB IBM 1 of 1", "SL ALPB IBM 1 of 1"},
		{"single side takes standard", standard, (*scene).tripSide, "XN 1 x10 Q", "XN 1 x10 Q"},
		{"single side takes A-R", auto, (*scene).tripSide, "XN 1 x10 Q", "XN 1 x10 Q"},
	} {
		for own, want := range map[string]string{market.NotifyOriginator: row.all, market.NotifyLimitedOriginator: row.limited} {
			t.Run(row.name+"/"+own, func(t *testing.T) {
				t.Parallel()
				var triggers []string
				for _, line := range strings.Split(row.all, "; ") {
					if !strings.HasPrefix(line, "XN") {
						triggers = append(triggers, line)
					}
				}
				none := strings.Join(triggers, "; ")
				others := []struct{ port, setting, want string }{
					{"ALL", market.NotifyAll, row.all}, {"LTD", market.NotifyLimited, row.limited}, {"NONE", market.NotifyNever, none},
					{"ORIG", market.NotifyOriginator, none}, {"LORIG", market.NotifyLimitedOriginator, none},
				}
				setup := guarded(t)
				setup.Ports[0].Cancels = own
				for _, o := range others {
					p := Port("ALPHA", o.port)
					p.Cancels = o.setting
					setup.Ports = append(setup.Ports, p)
				}
				s := open(t, setup)
				var clients []*Client
				for _, o := range others {
					clients = append(clients, s.Login(o.port, 0))
				}
				s.alpha.Place(row.resting)
				row.act(s)
				s.alpha.Hears(want, "XN", "QP", "SL")
				for i, o := range others {
					clients[i].Hears(o.want, "XN", "QP", "SL")
				}
			})
		}
	}
}

func TestTheLastRequestMakesTheOriginator(t *testing.T) {
	setup := New(t, Port("ALPHA", "TWO"), Port("ALPHA", "NEVER"))
	for i, setting := range map[int]string{0: market.NotifyOriginator, 3: market.NotifyOriginator, 4: market.NotifyNever} {
		p := &setup.Ports[i]
		p.Executions, p.Orders, p.Cancels, p.DoneForDay = setting, setting, setting, setting
	}
	s := open(t, setup)
	two, never := s.Login("TWO", 0), s.Login("NEVER", 0)
	s.alpha.Place(Order("ALPA", 1, 'S', 10, 100), Order("ALPA", 2, 'S', 10, 120), Order("ALPA", 3, 'S', 10, 130))
	two.Submit(Order("ALPA", 4, 'B', 10, 100, Replacing(1))) // refused, so nothing moves
	s.beta.Place(Order("BETA", 1, 'B', 1, 100))
	two.Place(Order("ALPA", 4, 'S', 10, 100, Replacing(1)), Cancel("ALPA", 2))
	s.beta.Place(Order("BETA", 2, 'B', 2, 100))
	s.state(event.Closed)
	s.system(event.OrdersClosed)
	s.alpha.Hears("ON 1; ON 2; ON 3; EN 1 x1 @1.00 'M'; SN L; DD 3 x10")
	two.Hears("ON 4; XN 2 x10 J; EN 4 x2 @1.00 'M'; SN L; DD 4 x7")
	never.Hears("SN L")
}

func TestSequencedCancelsAreReplayed(t *testing.T) {
	away := Port("BETA", "AWAY")
	away.SequencedCancels = true
	s := open(t, New(t, away, Port("BETA", "PLAIN")))
	s.bid(IOC)
	s.Login("AWAY", 1).Hears("XN 1 x1 S", "XN", "ON")
	s.Login("PLAIN", 1).Hears("", "XN", "ON")
}
