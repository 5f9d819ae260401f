package live

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

// Stock is what an operator says of a stock in the listing market's place. What is left out stays as it is.
type Stock struct {
	// Bands are the lower and upper, and two zeros are none.
	Bands         *[2]market.Price `json:"bands,omitempty"`
	ShortSaleTest *bool            `json:"short_sale_test,omitempty"`
	IPO           *bool            `json:"ipo,omitempty"`
	Auction       string           `json:"auction,omitempty"` // "collecting", "frozen" or "none"
	Last          market.Price     `json:"last,omitempty"`
}

// Each of these actions is for one venue alone.
var onlyFor = map[string]string{
	"luld": market.PearlOptions, "relief": market.PearlOptions, "rpm": market.PearlOptions, "list": market.PearlOptions,
	"stock": market.PearlEquities,
}

func (a *action) stock() error {
	c, err := a.class()
	if err != nil {
		return err
	}
	s, asked := c.series[0], &a.Stock
	next := s.conditions
	if b := asked.Bands; b != nil && *b != [2]market.Price{} {
		if err := errors.Join(checkPrice(b[0], s), checkPrice(b[1], s)); err != nil {
			return err
		} else if b[0] >= b[1] {
			return fmt.Errorf("the lower band, %s, must be below the upper, %s", b[0], b[1])
		}
	}
	if asked.Bands != nil {
		next.LowerBand, next.UpperBand = asked.Bands[0], asked.Bands[1]
	}
	if asked.ShortSaleTest != nil {
		next.ShortSaleTest = *asked.ShortSaleTest
	}
	if asked.IPO != nil {
		next.IPO = *asked.IPO
	}
	if i := slices.Index([]string{"none", "collecting", "frozen"}, strings.ToLower(asked.Auction)); i >= 0 {
		next.Auction = event.AuctionState(i)
	} else if asked.Auction != "" {
		return fmt.Errorf("an auction is collecting, frozen or none, not %q", asked.Auction)
	}
	// An auction that ends fills at the last sale, so that comes first.
	if asked.Last != 0 {
		if err := checkPrice(asked.Last, s); err != nil {
			return err
		}
		c.desk.send(a.now, &event.SetUnderlying{Class: c.Class, Price: asked.Last})
	}
	if next != s.conditions {
		if err := refused(c.desk.send(a.now, &event.SetConditions{Instrument: s.ID, Conditions: next})); err != nil {
			return err
		}
	}
	return a.say("%s has %s.", c.symbol, describeConditions(&next))
}

func describeConditions(c *event.Conditions) string {
	said := []string{"no bands"}
	if c.UpperBand != 0 {
		said[0] = fmt.Sprintf("bands from %s to %s", c.LowerBand, c.UpperBand)
	}
	if c.ShortSaleTest {
		said = append(said, "the short-sale price test")
	}
	if c.IPO {
		said = append(said, "an IPO in progress")
	}
	if c.Auction != 0 {
		said = append(said, fmt.Sprintf("an auction that is %v", c.Auction))
	}
	return strings.Join(said, ", ")
}

// resetStocks lifts a cumulative limit's block from a whole firm.
func (a *action) resetStocks() error {
	kind := map[string]event.ProtectionKind{"credit": event.KindCredit, "order_rate": event.KindOrderRate}[strings.ToLower(a.State)]
	if kind == 0 || a.Underlying != "" || a.Protocol != "" {
		return fmt.Errorf("on %s an operator resets credit or order_rate, for a whole firm", market.PearlEquities)
	}
	return a.release("the "+strings.ReplaceAll(kind.String(), "_", " ")+" limit", release{kind: kind, together: a.sameFirm})
}

func (a *action) sameFirm(named string, other market.Member) bool {
	k := a.desks[0]
	return k.Members[k.member(named)-1].Firm == other.Firm
}

func (d *day) stocks() bool { return d.desks[0].Venue == market.PearlEquities }

// answerRoutes plays the other exchanges where no background market does. It returns when it is next needed.
func (d *day) answerRoutes(now market.Time) market.Time {
	next := never
	for _, k := range d.desks {
		if k.away == nil {
			continue
		}
		k.away.Answer(now, func(_ market.Time, a *event.Answer) { k.send(now, a) })
		if due, owed := k.away.Next(); owed {
			next = min(next, due)
		}
	}
	return next
}
