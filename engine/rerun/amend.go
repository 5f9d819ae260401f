package rerun

import "github.com/nacre-markets/nacre/engine/event"

// tradeSide names one side of a recorded trade.
type tradeSide struct {
	trade uint64
	sideKey
}

func sideOf(x *event.Executed) tradeSide {
	return tradeSide{x.Trade, sideKey{x.Member, x.Instrument, x.Side}}
}

// trades groups a step's executions, whose sides are adjacent.
func trades(execs []event.Executed) (all [][]event.Executed) {
	for len(execs) > 0 {
		n := 1
		if len(execs) > 1 && execs[1].Trade == execs[0].Trade {
			n = 2
		}
		all, execs = append(all, execs[:n]), execs[n:]
	}
	return all
}

func sameOrders(a, b []event.Executed) bool {
	same := len(a) == len(b)
	for i := 0; same && i < len(a); i++ {
		x, y := &a[i], &b[i]
		same = x.Member == y.Member && x.Instrument == y.Instrument && x.Side == y.Side && x.ClientID == y.ClientID && x.Price == y.Price
	}
	return same
}

// pair finds again the trades of this step that will be busted or corrected.
// Ids shift once a day departs from the record, so a trade is known by its
// command, its orders and its price.
func (v *venue) pair() {
	for _, was := range trades(v.execs[recorded]) {
		if was[0].Action != event.Trade || !v.day.amended[was[0].Trade] {
			continue
		}
		for _, is := range trades(v.execs[replayed]) {
			if sameOrders(was, is) {
				for i := range was {
					v.twins[sideOf(&was[i])] = is[i]
				}
				break
			}
		}
	}
}

// amend busts or corrects a recorded fill's twin, if it has one.
func (v *venue) amend(c event.Amend) {
	key := sideOf(&c.Fill)
	twin, ok := v.twins[key]
	if !ok {
		return
	}
	if c.Qty == c.Fill.Qty || c.Qty > twin.Qty && c.Qty < c.Fill.Qty {
		c.Qty = twin.Qty // a correction of price alone, or to more than now traded
	}
	c.Fill = twin
	if v.send(&c); len(v.execs[replayed]) > 0 {
		v.twins[key] = v.execs[replayed][0]
	}
}
