package listings

import (
	"errors"
	"slices"
	"strings"
	"unicode"

	"github.com/nacre-markets/nacre/engine/market"
)

type field int

const (
	underlyingField field = iota
	symbolField
	looseSymbolField // "Symbol", which means whichever of the two above is missing
	expiryField
	strikeField
	rightField
	deliverableField
	closingOnlyField
	ticksField
	spotField
	bidField
	askField
	asOfField
	lastTradeField
	yearsLeftField
	callSymbolField
	callBidField
	callAskField
	putSymbolField
	putBidField
	putAskField
	fieldCount
)

// aliases holds each field's column names as fold gives them, best first.
var aliases = [fieldCount][]string{
	underlyingField:  {"underlyingsymbol", "underlyingticker", "underlying", "ticker"},
	symbolField:      {"contractsymbol", "osisymbol", "occsymbol", "optionsymbol", "contractname", "optionroot", "root"},
	looseSymbolField: {"symbol"},
	expiryField:      {"expirationdate", "expirydate", "expiration", "expiry", "expdate"},
	strikeField:      {"strikeprice", "strike"},
	rightField:       {"callput", "putcall", "callorput", "putorcall", "cp", "pc", "cpflag", "right", "optiontype", "type"},
	deliverableField: {"deliverable", "deliverables", "multiplier"},
	closingOnlyField: {"closingonly"},
	ticksField:       {"minimumpricevariation", "mpv"},
	spotField:        {"underlyingprice", "spotprice", "spot", "underlyinglast", "stockprice"},
	bidField:         {"bid", "bidprice"},
	askField:         {"ask", "askprice", "offer"},
	asOfField:        {"asof", "asofdate", "quotedate"},
	lastTradeField:   {"lasttradedate"},
	yearsLeftField:   {"timetomaturity"},
	callSymbolField:  {"calls", "callsymbol"},
	callBidField:     {"callbid"},
	callAskField:     {"callask"},
	putSymbolField:   {"puts", "putsymbol"},
	putBidField:      {"putbid"},
	putAskField:      {"putask"},
}

// sides holds the fields of a row that has both a call and a put.
var sides = [...]struct{ symbol, bid, ask field }{
	market.Call: {callSymbolField, callBidField, callAskField},
	market.Put:  {putSymbolField, putBidField, putAskField},
}

// fold keeps a name's letters and digits, without a remark such as "(USD)" or
// the ".1" that pandas adds to a repeated name.
func fold(name string) string {
	name, _, _ = strings.Cut(strings.TrimSuffix(name, ".1"), "(")
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, name)
}

// columns is a header row, understood.
type columns struct {
	names []string
	at    [fieldCount][]int // every column that has the field's best name
}

func columnsOf(header []string) *columns {
	c := &columns{names: slices.Clone(header)}
	byName := map[string][]int{}
	for i, name := range header {
		name = fold(name)
		byName[name] = append(byName[name], i)
	}
	for f, names := range aliases {
		if i := slices.IndexFunc(names, func(name string) bool { return byName[name] != nil }); i >= 0 {
			c.at[f] = byName[names[i]]
		}
	}
	if !c.has(symbolField) {
		c.at[symbolField] = c.at[looseSymbolField]
	} else if !c.has(underlyingField) {
		c.at[underlyingField] = c.at[looseSymbolField]
	}
	return c
}

func (c *columns) has(f field) bool { return len(c.at[f]) > 0 }

func (c *columns) twoSided() bool { return c.has(callSymbolField) || c.has(putSymbolField) }

// missing returns the columns that the row needs in order to be a header.
// A symbol column is enough, since an OSI symbol says everything.
func (c *columns) missing() (names []string) {
	if c.has(symbolField) || c.twoSided() {
		return nil
	}
	for f, name := range [...]string{underlyingField: "Underlying Symbol", expiryField: "Expiration Date", strikeField: "Strike Price"} {
		if name != "" && !c.has(field(f)) {
			names = append(names, name)
		}
	}
	return names
}

// resolveRepeats gives each Bid and Ask to the Calls or Puts column in its half
// of the row, and refuses any other name that is used twice.
func (c *columns) resolveRepeats() error {
	if c.has(callSymbolField) && c.has(putSymbolField) {
		left, right := sides[market.Call], sides[market.Put]
		if c.at[right.symbol][0] < c.at[left.symbol][0] {
			left, right = right, left
		}
		leftEnd, rightStart := c.at[left.symbol][0], c.at[right.symbol][0]
		for _, f := range [...]struct{ both, left, right field }{{bidField, left.bid, right.bid}, {askField, left.ask, right.ask}} {
			if at := c.at[f.both]; len(at) == 2 {
				c.at[f.left], c.at[f.right], c.at[f.both] = at[:1], at[1:], nil
				leftEnd, rightStart = max(leftEnd, at[0]), min(rightStart, at[1])
			}
		}
		if leftEnd > rightStart {
			return errors.New("the call and put columns are mixed together; name the quotes Call Bid, Call Ask, Put Bid and Put Ask")
		}
	}
	for _, at := range c.at {
		if len(at) > 1 {
			return errors.New("more than one column is named " + c.names[at[0]] + "; remove or rename the others")
		}
	}
	return nil
}
