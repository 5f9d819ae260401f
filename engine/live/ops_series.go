package live

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

// compact writes an OSI symbol as it is easiest to type.
func compact(symbol string) string { return strings.ToUpper(strings.ReplaceAll(symbol, " ", "")) }

func (a *action) series() (*series, error) {
	s := a.bySymbol[compact(a.Series)]
	if id, err := strconv.ParseUint(a.Series, 10, 32); err == nil {
		s = a.byID[market.InstrumentID(id)]
	}
	if s == nil {
		return nil, fmt.Errorf("there is no series %q; `nacre ops status series` gives their symbols and product ids", a.Series)
	}
	return s, nil
}

var osi = regexp.MustCompile(`^([A-Z0-9]{1,6})(\d\d)(\d\d)(\d\d)([CP])(\d{8})$`)

func (a *action) listSeries() error {
	symbol := compact(a.Series)
	part := osi.FindStringSubmatch(symbol)
	if part == nil {
		return fmt.Errorf("%q is not an OSI symbol; the call on ACME at 185 for 15 January 2027 is ACME270115C00185000", a.Series)
	}
	a.Underlying = cmp.Or(a.Underlying, part[1])
	c, err := a.class()
	if err != nil {
		return err
	}
	expiry, err := market.ParseDate("20" + strings.Join(part[2:5], "-"))
	thousandths, _ := strconv.Atoi(part[6]) // eight digits
	switch {
	case err != nil:
		return err
	case expiry < a.date:
		return fmt.Errorf("%s expired on %s, before the trading day %s", symbol, expiry, a.date)
	case thousandths == 0:
		return errors.New("a series needs a strike above zero")
	case a.bySymbol[symbol] != nil:
		return fmt.Errorf("%s is listed already, as product %d", symbol, a.bySymbol[symbol].ID)
	}
	right := market.Call + market.PutCall(strings.Index("CP", part[5]))
	in := market.Series(c.symbol, part[1], expiry, right, market.Price(thousandths)*market.Dollar/1000, c.series[0].Ticks)
	if err := refused(a.list(a.now, in)); err != nil {
		return err
	}
	return a.say("Listed %s as product %d on engine %d.", symbol, a.lastID, c.desk.Engine)
}

func (a *action) setSeries() error {
	s, err := a.series()
	if err != nil {
		return err
	}
	state := map[string]event.State{"active": event.Active, "inactive": event.Inactive, "restricted": event.Restricted}[a.State]
	if state == 0 {
		return fmt.Errorf("a series is active, inactive or restricted, not %q", a.State)
	}
	if err := refused(s.class.desk.send(a.now, &event.SetSeries{Instrument: s.ID, State: state})); err != nil {
		return err
	}
	return a.say("%s is %s.", compact(s.Symbol), state)
}

func (a *action) away() error {
	s, err := a.series()
	if err != nil {
		return err
	}
	var sides [2]string
	for side := market.Buy; side <= market.Sell; side++ {
		price, qty := a.Quote.Best(side)
		if sides[side-1] = "nothing"; price == 0 && qty == 0 {
			continue
		}
		if err := cmp.Or(checkPrice(price, s), checkQty(qty)); err != nil {
			return err
		}
		sides[side-1] = fmt.Sprintf("%d at %s", qty, price)
	}
	if err := refused(s.class.desk.send(a.now, &event.SetAway{Instrument: s.ID, Quote: a.Quote})); err != nil {
		return err
	}
	return a.say("The away market in %s bids %s and offers %s.", compact(s.Symbol), sides[0], sides[1])
}

func checkPrice(price market.Price, s *series) error {
	switch most := s.class.desk.Rules.PriceMax; {
	case price <= 0 || price > most:
		return fmt.Errorf("a price is above 0 and at most %s, not %s", most, price)
	case s.Ticks.Floor(price) != price:
		return fmt.Errorf("%s is not a price of %s, which moves by %s there", price, compact(s.Symbol), s.Ticks.At(price))
	}
	return nil
}

func checkQty(qty market.Qty) error {
	const most = 999_999 // as for an order
	if qty < 1 || qty > most {
		return fmt.Errorf("a size is from 1 to %d, not %d", most, qty)
	}
	return nil
}
