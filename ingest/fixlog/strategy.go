package fixlog

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/ingest/internal/ledger"
	"github.com/nacre-markets/nacre/internal/fixscan"
)

const (
	tagNoLegs     = 555
	tagLegRatio   = 623
	tagLegSide    = 624
	tagLegLastPx  = 637
	tagLegLastQty = 1418
)

// spellLegs adds to a key the fields that define a strategy's legs.
func (t *Translator) spellLegs(key []byte) []byte {
	for _, f := range t.message.Fields {
		if f.Tag >= 600 && f.Tag <= tagLegSide || f.Tag == 1358 {
			key = append(append(key, 1, byte(f.Tag)), t.message.Value(f)...)
		}
	}
	return key
}

func legBlock(leg *fixscan.Message) *block {
	text := func(tag int32) string { return trimmed(leg.Get(tag)) }
	return &block{
		symbol: text(600), suffix: text(601), securityID: text(602), cfi: text(608), securityType: text(609),
		monthYear: text(610), date: text(611), strike: text(612), multiplier: text(614), putOrCall: text(1358),
	}
}

// strategy names a strategy by its legs, as in "XYZ: +1 XYZ   260417C00050000 -100 XYZ",
// since Symbol (55) is often only the underlying.
func (t *Translator) strategy(underlying string) *instrument {
	named := &instrument{Instrument: market.Instrument{Product: market.Strategy, Underlying: underlying}}
	var words []string
	for entry := range t.group(tagNoLegs) {
		b := legBlock(&entry)
		if b.symbol == "" && b.securityID == "" {
			b.symbol = underlying
		}
		part := b.resolve()
		ratio, _ := ledger.ParseQty(entry.Get(tagLegRatio))
		leg := ledger.Leg{Instrument: &part.Instrument, Side: sides[codeOf(entry.Get(tagLegSide))], Ratio: max(int64(ratio), 1)}
		if part.Product == market.Stock {
			leg.Instrument = nil
		} else {
			named.Multiplier = cmp.Or(named.Multiplier, part.Multiplier)
		}
		named.Underlying, named.legs = cmp.Or(named.Underlying, part.Underlying), append(named.legs, leg)
		named.parts = append(named.parts, part)
		words = append(words, fmt.Sprintf("%c%d %s", "?+-"[leg.Side], leg.Ratio, part.Symbol))
	}
	if named.Underlying != "" {
		named.Symbol = named.Underlying + ": " + cmp.Or(strings.Join(words, " "), "multileg")
	}
	return named
}
