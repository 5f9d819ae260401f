package fixlog

import (
	"bytes"
	"cmp"
	"fmt"
	"strings"

	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/ingest/internal/ledger"
)

// instrumentsMax bounds the cache. Beyond it an instrument is only worked out again.
const instrumentsMax = 250_000

// instrument is what one spelling of the Instrument block means. It never changes.
type instrument struct {
	market.Instrument
	legs  []ledger.Leg
	parts []*instrument // one for each leg, the stock leg too
	// doubt is an assumption that the user should hear of.
	doubt string
}

type instruments struct {
	bySpelling map[string]*instrument
	spelling   []byte
}

// instrument returns what the message names, or nil.
func (t *Translator) instrument() *instrument {
	if !t.has(symbol) && !t.has(securityID) && !t.has(noLegs) {
		return nil
	}
	c := &t.instruments
	var ticks market.Ticks
	if b := t.billingParameters(); b != nil {
		ticks = pearlTicks[b[4]]
	}
	isStrategy := t.reportsStrategy()
	key := c.spelling[:0]
	key = append(key, byte(ticks))
	for s := symbol; s <= contractMultiplier; s++ {
		if t.has(s) {
			key = append(append(key, 1, byte(s)), t.get(s)...)
		}
	}
	if isStrategy {
		key = t.spellLegs(append(key, 1))
	}
	c.spelling = key
	named := c.bySpelling[string(key)]
	if named == nil {
		if named = t.block().resolve(); isStrategy {
			named = t.strategy(named.Underlying)
		}
		if named.Ticks = ticks; c.bySpelling == nil || len(c.bySpelling) == instrumentsMax {
			c.bySpelling = map[string]*instrument{}
		}
		if len(key) <= 1024 {
			c.bySpelling[string(key)] = named
		}
		if named.doubt != "" {
			t.note(named.doubt)
		}
	}
	if named.Symbol == "" {
		return nil
	}
	return named
}

// block is the fields that name an instrument or a leg.
type block struct {
	symbol, suffix, securityID, securityType, cfi string
	monthYear, day, date, putOrCall, strike       string
	underlying, multiplier                        string
}

func trimmed(value []byte) string { return string(bytes.TrimSpace(value)) }

func (t *Translator) block() *block {
	text := func(s slot) string { return trimmed(t.get(s)) }
	return &block{
		text(symbol), text(symbolSfx), text(securityID), text(securityType), text(cfiCode),
		text(maturityMonthYear), text(maturityDay), text(maturityDate), text(putOrCall), text(strikePrice),
		text(underlyingSymbol), text(contractMultiplier),
	}
}

func (b *block) resolve() *instrument {
	name := b.symbol
	if name == "" || name == "[N/A]" {
		name = b.securityID
	}
	// A suffix tells share classes apart, but adds nothing to a symbol that is the security's own id.
	if b.suffix != "" && name != b.securityID && name != "" {
		name += "." + b.suffix
	}
	named := b.option(name)
	switch maturity := b.maturity(); {
	case named != nil:
	case b.securityType == "FUT" || strings.HasPrefix(b.cfi, "F"):
		named = &instrument{Instrument: market.Instrument{
			Symbol: strings.TrimSpace(name + " " + cmp.Or(b.monthYear, maturity)), Underlying: name, Expiry: parseDate([]byte(maturity)),
		}}
	default:
		named = &instrument{Instrument: market.Share(name)}
	}
	named.Underlying = cmp.Or(b.underlying, named.Underlying)
	if multiplier, _ := ledger.ParseQty([]byte(b.multiplier)); multiplier > 0 {
		named.Multiplier = int64(multiplier)
	} else if named.Multiplier == 0 {
		named.doubt = "future, or option on one, with no whole ContractMultiplier (231); its notional is unknown"
	}
	return named
}

// maturity returns YYYYMMDD where the fields give a day, and otherwise whatever they give.
func (b *block) maturity() string {
	if b.date == "" && len(b.monthYear) == 6 && b.day != "" {
		return fmt.Sprintf("%s%02s", b.monthYear, b.day)
	}
	return cmp.Or(b.date, b.monthYear)
}
