package fixlog

import (
	"cmp"
	"regexp"
	"strings"

	"github.com/nacre-markets/nacre/engine/market"
)

const (
	strikeStep = market.Dollar / 1000
	strikeMax  = 100_000 * market.Dollar
)

var (
	osiSymbol = regexp.MustCompile(`^(?:O:)?([A-Z0-9]{1,6}) *(\d{6})([CP])(\d{8})$`)
	osiRoot   = regexp.MustCompile(`^[A-Z0-9]{1,6}$`)
	rights    = map[string]market.PutCall{"0": market.Put, "P": market.Put, "OP": market.Put, "1": market.Call, "C": market.Call, "OC": market.Call}
)

// option returns the option that the block names, by an OSI symbol or by its tags, or nil.
func (b *block) option(name string) *instrument {
	for _, text := range []string{b.symbol, b.securityID} {
		if found := osiSymbol.FindStringSubmatch(strings.ToUpper(text)); found != nil {
			expiry, strike := parseDate([]byte("20"+found[2])), market.Price(number([]byte(found[4])))*strikeStep
			if expiry != 0 && strike > 0 {
				return series(found[1], expiry, rights[found[3]], strike)
			}
		}
	}
	right := cmp.Or(rights[b.putOrCall], rights[b.cfi[:min(2, len(b.cfi))]])
	strike, _ := market.ParsePrice(b.strike)
	onFuture := b.securityType == "FOP" || b.securityType == "OOF"
	// Some engines fill every tag of a stock's report, with zeros.
	if b.securityType != "OPT" && !onFuture && !strings.HasPrefix(b.cfi, "O") && (right == 0 || strike <= 0) {
		return nil
	}
	expiry := parseDate([]byte(b.maturity()))
	if osiRoot.MatchString(name) && !onFuture && expiry != 0 && right != 0 && strike > 0 && strike < strikeMax && strike%strikeStep == 0 {
		return series(name, expiry, right, strike)
	}

	// Series must stay apart even where OSI cannot spell them.
	spelled := b.strike
	if strike != 0 {
		spelled = strike.String()
	}
	named := &instrument{
		Instrument: market.Instrument{
			Product: market.Option, Symbol: strings.Join(strings.Fields(name+" "+b.maturity()+" "+" CP"[right:right+1]+" "+spelled), " "),
			Underlying: name, Expiry: expiry, PutCall: right, Strike: strike,
		},
		doubt: "option whose tags make no OSI symbol; it is named by what they give",
	}
	if !onFuture {
		named.Multiplier = 100
	}
	return named
}

// series takes the underlying from the root, less the digit that marks an adjusted contract.
func series(root string, expiry market.Date, right market.PutCall, strike market.Price) *instrument {
	underlying := root
	if stem := root[:len(root)-1]; stem != "" && root[len(stem)] <= '9' && !strings.ContainsAny(stem, "0123456789") {
		underlying = stem
	}
	return &instrument{Instrument: market.Series(underlying, root, expiry, right, strike, 0)}
}
