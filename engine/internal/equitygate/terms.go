package equitygate

import (
	"bytes"
	"cmp"
	"strings"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/engine/wire/meoeq"
)

// These turn the wire's terms into the engine's and back. Which terms go together is for the engine to say.

// letters holds the wire's letter for each of the engine's codes, from code 1.
type letters string

const (
	tifs       = letters(meoeq.RegularHours) + letters(meoeq.IOC)
	types      = letters(meoeq.Limit) + letters(meoeq.Market) + letters(meoeq.MidpointPeg) + letters(meoeq.PrimaryPeg)
	slidings   = letters(meoeq.NoSliding) + letters(meoeq.SlideOnce) + letters(meoeq.SlideOnceUnlessCrossed) + letters(meoeq.SlideOften)
	capacities = letters(meoeq.Agency) + letters(meoeq.Principal) + letters(meoeq.RisklessPrincipal)

	lowerCase = 'a' - 'A'
)

func (l letters) code(letter byte) uint8 { return uint8(strings.IndexByte(string(l), letter) + 1) }

func (l letters) letter(code uint8) byte {
	if code == 0 || int(code) > len(l) {
		return 0
	}
	return l[code-1]
}

// The instructions that are one bit on both sides.
var bits = [...]struct {
	wire        meoeq.Instructions
	instruction event.Instructions
	flag        event.EquityFlags
}{
	{meoeq.PostOnly, event.PostOnly, 0}, {meoeq.ISO, event.ISO, 0},
	{meoeq.LocateRequired, 0, event.LocateRequired}, {meoeq.Retail, 0, event.Retail},
	{meoeq.MinQtySingle, 0, event.MinQtyEach}, {meoeq.SetterOnly, 0, event.SetterOnly},
}

var routings = [...]meoeq.Routing{
	0:                    meoeq.DoNotRoute,
	event.RouteOnce:      meoeq.RouteOnce | meoeq.OrderProtection,
	event.Reroutable:     meoeq.Reroutable | meoeq.OrderProtection,
	event.PrimaryAuction: meoeq.Reroutable | meoeq.PrimaryAuction,
}

// readTerms fills in all that it can, so that a refusal is recorded with them.
func (g *Gateway) readTerms(w *meoeq.Terms, t *event.Terms) event.RejectReason {
	kind := w.Type
	if kind == meoeq.MidpointPegUnlocked || kind == meoeq.PrimaryPegUnlocked {
		kind, t.Flags = kind-lowerCase, event.NotWhenLocked
	}
	t.Entry, t.Side, t.Qty = event.Standard, market.Buy, market.Qty(w.Size)
	t.Type, t.TIF = event.OrderType(types.code(kind)), event.TIF(tifs.code(w.TIF))
	t.Sliding, t.Capacity = event.Sliding(slidings.code(w.Sliding)), event.Capacity(capacities.code(w.Capacity))
	t.ShortSale, t.Attribution = event.ShortSale(w.Instructions.Mark()), event.Attribution(w.Instructions.Attribution())
	t.SelfTradeLevel, t.SelfTrade = event.SelfTradeLevel(w.SelfTrade.Level()), event.SelfTrade(w.SelfTrade.Instruction())
	t.SelfTradeGroup, t.PurgeGroup = readGroup(w.SelfTradeGroup), readGroup(w.PurgeGroup)
	t.MinQty, t.MaxFloor, t.DisplayRange = w.MinQty, w.MaxFloor, w.DisplayRange
	t.Account, t.ClearingAccount, t.Locate = g.text(w.Account[:]), g.text(w.ClearingAccount[:]), w.LocateAccount
	if t.PegOffset = market.Price(w.PegOffset); w.Instructions&meoeq.Sell != 0 {
		t.Side = market.Sell
	}
	if w.Instructions&meoeq.Displayed == 0 {
		t.Instructions = event.Hidden
	}
	for _, b := range bits {
		if w.Instructions&b.wire != 0 {
			t.Instructions, t.Flags = t.Instructions|b.instruction, t.Flags|b.flag
		}
	}
	if t.Type == event.Market && w.Collar >= 0 {
		t.Flags, t.Collar = t.Flags|event.OwnCollar, min(market.Price(w.Collar), priceMax)
	}
	const minQtyKinds = meoeq.MinQtySingle | meoeq.MinQtyMultiple
	minQtyKind := w.Instructions & minQtyKinds
	return cmp.Or(checkShared(w.Price, t), readRouting(w.Routing, t),
		unless(t.Type != 0, event.InvalidType), unless(t.TIF != 0, event.InvalidTIF), unless(t.Capacity != 0, event.InvalidCapacity),
		unless(t.Sliding != 0 || w.Sliding == meoeq.SlidingNotApplicable, event.InvalidSliding),
		unless(t.Type == event.Market || w.Collar == 0, event.InvalidCollar),
		unless(minQtyKind != minQtyKinds && (minQtyKind == 0) == (w.MinQty == 0), event.InvalidMinQty),
		unless(validString(w.Account[:]), event.InvalidAccount), unless(validString(w.ClearingAccount[:]), event.InvalidClearingAccount))
}

// A price above this is not even recorded: the lake's decimals could not hold them all.
const priceMax = 1_000_000_000 * market.Dollar

// checkShared takes the price, and checks what an order and a modify both have.
func checkShared(price meoeq.Price, t *event.Terms) event.RejectReason {
	if price > meoeq.Price(priceMax) {
		return event.InvalidPrice
	}
	t.Price = market.Price(price)
	return cmp.Or(unless((t.Side == market.Sell) == (t.ShortSale != 0), event.InvalidShortSale), unless(validString(t.Locate[:]), event.InvalidLocateAccount))
}

func readRouting(r meoeq.Routing, t *event.Terms) event.RejectReason {
	if r.Instruction() > meoeq.DoNotRoute {
		return event.InvalidRouting
	}
	if r < meoeq.DoNotRoute {
		r |= meoeq.OrderProtection // the default strategy
	}
	for code, wire := range routings {
		if r == wire {
			t.Routing = event.Routing(code)
			return 0
		}
	}
	return event.InvalidRouteStrategy
}

func readGroup(g byte) byte {
	if g == ' ' {
		return 0
	}
	return g
}

// wireTerms is the usual way to ask for an order. Others differ in what has no effect.
func wireTerms(c *event.Enter) meoeq.Terms {
	w := meoeq.Terms{
		ClientOrderID: meoeq.NewClientOrderID(c.ClientRef), SymbolID: uint32(c.Instrument), Price: meoeq.Price(c.Price), Size: uint32(c.Qty),
		Instructions: meoeq.Instructions(c.ShortSale)*meoeq.SellLong | meoeq.Instructions(c.Attribution)*meoeq.AttributeMPID,
		TIF:          tifs.letter(uint8(c.TIF)), Type: types.letter(uint8(c.Type)), Capacity: capacities.letter(uint8(c.Capacity)),
		Sliding:        cmp.Or(slidings.letter(uint8(c.Sliding)), meoeq.SlidingNotApplicable),
		SelfTrade:      meoeq.SelfTrade(c.SelfTradeLevel) | meoeq.SelfTrade(c.SelfTrade)*meoeq.CancelNewest,
		SelfTradeGroup: cmp.Or(c.SelfTradeGroup, ' '), PurgeGroup: cmp.Or(c.PurgeGroup, ' '),
		Routing: routings[min(c.Routing, event.PrimaryAuction)], Collar: meoeq.SignedPrice(c.Collar), PegOffset: meoeq.SignedPrice(c.PegOffset),
		MinQty: c.MinQty, MaxFloor: c.MaxFloor, DisplayRange: c.DisplayRange, LocateAccount: c.Locate,
	}
	copy(w.Account[:], c.Account)
	copy(w.ClearingAccount[:], c.ClearingAccount)
	for _, b := range bits {
		if c.Instructions&b.instruction != 0 || c.Flags&b.flag != 0 {
			w.Instructions |= b.wire
		}
	}
	if c.Side == market.Sell {
		w.Instructions |= meoeq.Sell
	}
	if c.Instructions&event.Hidden == 0 {
		w.Instructions |= meoeq.Displayed
	}
	if c.MinQty > 0 && c.Flags&event.MinQtyEach == 0 {
		w.Instructions |= meoeq.MinQtyMultiple
	}
	if c.Flags&event.NotWhenLocked != 0 {
		w.Type += lowerCase
	}
	return w
}

func readModify(r *meoeq.Modify, t *event.Terms) event.RejectReason {
	t.Entry, t.Qty, t.ShortSale = event.Standard, market.Qty(r.Size), event.ShortSale(r.Instructions.Mark())
	t.MinQty, t.MaxFloor, t.Locate = r.MinQty, r.MaxFloor, r.LocateAccount
	if r.Instructions&meoeq.ModifyLocateRequired != 0 {
		t.Flags = event.LocateRequired
	}
	return checkShared(r.Price, t)
}

// wireModify leaves out what the target order knows.
func wireModify(c *event.Replace) meoeq.Modify {
	return meoeq.Modify{
		ClientOrderID: meoeq.NewClientOrderID(c.ClientRef), Price: meoeq.Price(c.Price), Size: uint32(c.Qty),
		Instructions: meoeq.ModifyInstructions(c.ShortSale), MinQty: c.MinQty, MaxFloor: c.MaxFloor, LocateAccount: c.Locate,
	}
}

// unfilled returns a string field up to its first character that is not allowed, which should begin the filling.
func unfilled(field []byte) []byte {
	for i, c := range field {
		if c < '!' || c > '~' || c == '|' {
			return field[:i]
		}
	}
	return field
}

func validString(field []byte) bool {
	return len(bytes.TrimLeft(field[len(unfilled(field)):], "\x00")) == 0
}

func validID(id *meoeq.ClientOrderID) bool { return id[0] != 0 && validString(id[:]) }
