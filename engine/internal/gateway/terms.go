package gateway

import (
	"bytes"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/engine/wire/meo"
)

// A letter that is not in its table gives zero.
var (
	sides   = [256]market.Side{meo.Buy: market.Buy, meo.Sell: market.Sell}
	tifs    = [256]event.TIF{meo.Day: event.Day, meo.IOC: event.IOC}
	effects = [256]event.OpenClose{meo.Open: event.Opening, meo.Close: event.Closing}
	covers  = [256]event.Covered{meo.Covered: event.IsCovered, meo.Uncovered: event.Uncovered}
	origins = [256]market.Origin{
		meo.OriginPriorityCustomer:    market.OriginPriorityCustomer,
		meo.OriginFirm:                market.OriginFirm,
		meo.OriginBrokerDealer:        market.OriginBrokerDealer,
		meo.OriginMarketMaker:         market.OriginMarketMaker,
		meo.OriginAwayMarketMaker:     market.OriginAwayMarketMaker,
		meo.OriginNonPriorityCustomer: market.OriginNonPriorityCustomer,
	}

	sideLetters, tifLetters, originLetters = letters(&sides), letters(&tifs), letters(&origins)
	effectLetters, coverLetters            = letters(&effects), letters(&covers)
)

// letters turns a table round. A code with no letter is "not applicable".
func letters[T ~uint8](codes *[256]T) (table [256]byte) {
	for code := range table {
		table[code] = meo.NotApplicable
	}
	for letter, code := range codes {
		if code != 0 {
			table[code] = byte(letter)
		}
	}
	return table
}

// readTerms translates an order's letters. Whether they go together is for the engine to say.
func readTerms(u *meo.Unit, t *event.Terms) event.RejectReason {
	t.Type, t.TIF, t.Origin = event.Limit, tifs[u.TIF], origins[u.Origin]
	t.OpenClose, t.Covered, t.SLAP = effects[u.OpenClose], covers[u.Covered], event.SLAPCodes(u.SLAP)
	if u.Price == 0 {
		t.Type = event.Market
	}
	if u.MVP >= 0 {
		t.MVP, t.OwnMVP = uint8(u.MVP), true
	}
	switch {
	case u.Instruction == meo.PostOnly:
		t.Instructions = event.PostOnly
	case u.Instruction == meo.ISO && u.Type != meo.UnitAutoReplace:
		t.Instructions = event.ISO
	case u.Instruction != meo.Regular:
		return event.InvalidInstruction
	}
	switch {
	case t.TIF == 0:
		return event.InvalidTIF
	case t.Origin == 0:
		return event.InvalidOrigin
	}
	return 0
}

const cmtaMax = 99_999

// readClearing takes the fields that pass through to clearing. They may be
// padded with zero bytes as well as spaces.
func (b *bulk) readClearing(u *meo.Unit, t *event.Terms, maker bool) event.RejectReason {
	clearing, account, text := unpadded(u.ClearingAccount[:]), unpadded(u.Account[:]), unpadded(u.AdditionalText[:])
	if maker {
		clearing = nil
	}
	if u.AdditionalText[0] == 0 {
		text = nil
	}
	needsClearing := !maker && (t.Origin == market.OriginMarketMaker || t.Origin == market.OriginAwayMarketMaker)
	switch {
	case !printable(clearing), needsClearing && len(clearing) == 0:
		return event.InvalidClearingAccount
	case u.CMTA > cmtaMax:
		return event.InvalidCMTA
	}
	t.CMTA, t.ClearingAccount = u.CMTA, b.intern(clearing)
	switch {
	case !printable(account):
		return event.InvalidAccount
	case !printable(text), bytes.IndexByte(text, ' ') >= 0:
		return event.InvalidText
	}
	t.Account, t.Text = b.intern(account), b.intern(text)
	return 0
}

func unpadded(field []byte) []byte {
	n := len(field)
	for n > 0 && (field[n-1] == ' ' || field[n-1] == 0) {
		n--
	}
	return field[:n]
}

func printable(field []byte) bool {
	for _, c := range field {
		if c < ' ' || c > '~' {
			return false
		}
	}
	return true
}

// Firms reuse a few accounts. One that does not costs an allocation an order, and no more memory.
const textsMax = 1 << 14

func (b *bulk) intern(field []byte) string {
	if len(field) == 0 {
		return ""
	}
	text, ok := b.texts[string(field)]
	if !ok {
		if len(b.texts) == textsMax {
			clear(b.texts)
		}
		text = string(field)
		b.texts[text] = text
	}
	return text
}

// wireTerms gives an accepted order's terms as notifications show them.
func (g *Gateway) wireTerms(t *event.Terms) meo.Terms {
	w := meo.Terms{
		TIF: tifLetters[t.TIF], Instruction: meo.Regular, Origin: originLetters[t.Origin], MVP: int8(t.MVP),
		Price: wirePrice(t.Price), Size: uint32(t.Qty), Side: sideLetters[t.Side],
		OpenClose: effectLetters[t.OpenClose], Covered: coverLetters[t.Covered], CMTA: t.CMTA,
	}
	if !t.OwnMVP {
		w.MVP = int8(g.session.Rules.MVPDefault)
	}
	if t.Instructions&event.ISO != 0 {
		w.Instruction = meo.ISO
	} else if t.Instructions&event.PostOnly != 0 {
		w.Instruction = meo.PostOnly
	}
	meo.Pad(w.ClearingAccount[:], t.ClearingAccount)
	return w
}
