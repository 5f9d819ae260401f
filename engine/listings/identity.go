package listings

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/internal/textfile"
)

// rowSeries returns the one or two series on the current row, without quotes.
func (r *reader) rowSeries() ([]Series, error) {
	if width := len(r.columns.names); len(r.cells) > width && strings.Join(r.cells[width:], "") != "" {
		return nil, fmt.Errorf("the row has %d cells and the header has %d; put quotes around a cell that holds the delimiter", len(r.cells), width)
	}
	found := make([]Series, 0, 2)
	for right := market.Call; right <= market.Put; right++ {
		symbol, implied := symbolField, market.PutCall(0)
		if r.columns.twoSided() {
			if symbol, implied = sides[right].symbol, right; r.cell(symbol) == "" {
				continue
			}
		}
		c, underlying, err := r.identify(symbol, implied)
		if err != nil {
			return nil, err
		}
		s := market.Series(underlying, c.root, c.expiry, cmp.Or(c.right, right), c.strike, usualTicks(underlying))
		if err := r.readTerms(&s, c.root); err != nil {
			return nil, err
		}
		found = append(found, Series{Instrument: s})
		if c.right == 0 {
			put := market.Series(underlying, c.root, c.expiry, market.Put, c.strike, s.Ticks)
			put.Multiplier, put.ClosingOnly = s.Multiplier, s.ClosingOnly
			found = append(found, Series{Instrument: put})
		}
		if implied == 0 {
			break
		}
	}
	if len(found) == 0 {
		return nil, errors.New("the row has neither a call nor a put symbol; add one or remove the row")
	}
	if len(found) == 1 && r.columns.has(callSymbolField) && r.columns.has(putSymbolField) {
		r.note("the call or the put has no symbol, so only the other is listed")
	}
	return found, nil
}

// identify combines the symbol with the columns, which must agree with it.
func (r *reader) identify(symbol field, implied market.PutCall) (c contract, underlying string, err error) {
	osi, full := parseOSI(r.cell(symbol))
	if c.root, underlying, err = r.class(symbol, osi.root); err != nil {
		return c, "", err
	}
	if !full && (!r.columns.has(expiryField) || !r.columns.has(strikeField)) {
		return c, "", fmt.Errorf("%s %s is not a full OSI symbol such as AAPL190830C00130000; write one, or give the header both Expiration Date and Strike Price",
			r.name(symbol), textfile.Quote(r.cell(symbol)))
	}
	if c.expiry, err = r.expiry(osi.expiry); err != nil {
		return c, "", fmt.Errorf("%s %w", r.name(expiryField), err)
	}
	if c.strike, err = r.strike(osi.strike); err != nil {
		return c, "", fmt.Errorf("%s %w", r.name(strikeField), err)
	}
	if c.right, err = r.right(cmp.Or(implied, osi.right)); err != nil {
		return c, "", fmt.Errorf("%s %w", r.name(rightField), err)
	}
	if full && c != osi {
		return c, "", fmt.Errorf("symbol %s is the %v %v %v, but its row says %v %v %v; correct one of them",
			textfile.Quote(r.cell(symbol)), osi.expiry, osi.strike, osi.right, c.expiry, c.strike, c.right)
	}
	return c, underlying, nil
}

// class finds the root and the underlying, each from the other if need be.
func (r *reader) class(symbol field, osiRoot string) (root, underlying string, err error) {
	root, cell := osiRoot, r.cell(symbol)
	if ticker := r.cell(underlyingField); ticker != "" || !r.columns.has(symbol) {
		if underlying, err = parseUnderlying(ticker); err != nil {
			return "", "", fmt.Errorf("%s %w", r.name(underlyingField), err)
		}
	}
	switch {
	case !r.columns.has(symbol):
		if root = rootOf(underlying); !isRoot(root) {
			return "", "", fmt.Errorf("%s is too long for an option root; add an Option Symbol column with a root of up to %d characters", underlying, rootMax)
		}
	case root == "":
		ticker, err := parseUnderlying(cell)
		if root = rootOf(ticker); err != nil || !isRoot(root) {
			return "", "", fmt.Errorf("%s %s is not an option symbol; write a root of 1 to %d letters or digits, or a full OSI symbol such as AAPL190830C00130000",
				r.name(symbol), textfile.Quote(cell), rootMax)
		}
		if underlying == "" && ticker != root {
			underlying = ticker
		}
	}
	known, seen := r.classes[root]
	switch {
	case seen && underlying != "" && underlying != known:
		return "", "", fmt.Errorf("root %s is listed under %s here and under %s above; correct one of them", root, underlying, known)
	case seen:
		return root, known, nil
	case underlying == "" && r.columns.twoSided() && r.title.ticker != "" && strings.HasPrefix(root, rootOf(r.title.ticker)):
		underlying = r.title.ticker
	case underlying == "":
		underlying = underlyingOf(root)
	}
	r.classes[root] = underlying
	return root, underlying, nil
}

// Parsing a date is slow, and real files have few of them.
const datesCachedMax = 4096

// spelling is an expiry cell with the expiry in its row's symbol, if any.
type spelling struct {
	cell     string
	inSymbol market.Date
}

func (r *reader) expiry(inSymbol market.Date) (market.Date, error) {
	key := spelling{r.cell(expiryField), inSymbol}
	if key.cell == "" && inSymbol != 0 {
		return inSymbol, nil
	}
	if day, seen := r.expiries[key]; seen {
		return day, nil
	}
	day := inSymbol
	if monthFirst, dayFirst := textfile.DateReadings(key.cell); day == 0 || day != market.DateOf(monthFirst) && day != market.DateOf(dayFirst) {
		t, err := r.rows.Date(key.cell)
		if err != nil {
			return 0, err
		}
		if t.Year() < 2000 || t.Year() > 2099 {
			return 0, fmt.Errorf("%s does not fit an OSI symbol; write a date from 2000 to 2099", textfile.Quote(key.cell))
		}
		day = market.DateOf(t)
	}
	if len(r.expiries) < datesCachedMax {
		r.expiries[key] = day
	}
	return day, nil
}

func (r *reader) strike(inSymbol market.Price) (market.Price, error) {
	cell := r.cell(strikeField)
	if cell == "" && inSymbol != 0 {
		return inSymbol, nil
	}
	strike, err := r.price(cell)
	if errors.Is(err, textfile.ErrAmbiguous) && inSymbol != 0 {
		// The cell means either its digits or a thousandth of them.
		bare, _ := r.price(strings.NewReplacer(",", "", ".", "").Replace(cell))
		if inSymbol == bare || inSymbol == bare/1000 {
			return inSymbol, nil
		}
	}
	if err == nil && (strike <= 0 || strike >= strikeLimit || strike%strikeStep != 0) {
		err = fmt.Errorf("%s does not fit an OSI symbol; write a multiple of 0.001 above 0 and below 100000", textfile.Quote(cell))
	}
	return strike, err
}

// right returns zero if the row lists both a call and a put.
func (r *reader) right(known market.PutCall) (market.PutCall, error) {
	cell := r.cell(rightField)
	if !r.columns.has(rightField) || r.columns.twoSided() || cell == "" && known != 0 {
		return known, nil
	}
	switch strings.ToLower(cell) {
	case "c", "call", "calls":
		return market.Call, nil
	case "p", "put", "puts":
		return market.Put, nil
	}
	return 0, fmt.Errorf("%s is neither call nor put; write Call, Put, C or P", textfile.Quote(cell))
}
