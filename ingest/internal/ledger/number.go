package ledger

import "github.com/nacre-markets/nacre/engine/market"

// Reasons to skip a message whose numbers the lake cannot hold.
const (
	BadPrice      = "price that is not a number of up to 12 whole digits"
	BadQty        = "quantity that is not a number from 0 to 999,999,999,999"
	FractionalQty = "fractional quantity, which the lake cannot hold"
)

const wholeMax = 999_999_999_999

// SetPrice reads a plain decimal, and reports whether it could. One with more than six
// decimals is rounded, half away from zero; Add then keeps its digits and notes it.
func (r *Record) SetPrice(text []byte) bool {
	price, exact, ok := millionths(text)
	r.Price, r.Priced, r.ExactPrice = market.Price(price), ok, nil
	if ok && !exact {
		r.ExactPrice = text
	}
	return ok
}

// ParseQty reads a quantity such as 100 or 100.00. If it cannot, it returns the reason to skip the message.
func ParseQty(text []byte) (qty market.Qty, reason string) {
	switch n, exact, ok := millionths(text); {
	case !ok || n < 0:
		return 0, BadQty
	case !exact || n%1e6 != 0:
		return 0, FractionalQty
	default:
		return market.Qty(n / 1e6), ""
	}
}

func millionths(text []byte) (n int64, exact, ok bool) {
	negative := len(text) > 0 && text[0] == '-'
	if negative || len(text) > 0 && text[0] == '+' {
		text = text[1:]
	}
	i := 0
	for ; i < len(text) && text[i] != '.'; i++ {
		digit := text[i] - '0'
		if n = 10*n + int64(digit); digit > 9 || n > wholeMax {
			return 0, false, false
		}
	}
	fraction := text[min(i+1, len(text)):]
	n, exact = n*1e6, true
	for place, c := range fraction {
		switch digit := c - '0'; {
		case digit > 9:
			return 0, false, false
		case place < len(placeValues):
			n += int64(digit) * placeValues[place]
		case digit > 0:
			if exact = false; place == len(placeValues) && digit >= 5 {
				n++
			}
		}
	}
	if i+len(fraction) == 0 || n >= (wholeMax+1)*1e6 {
		return 0, false, false
	}
	if negative {
		n = -n
	}
	return n, exact, true
}

var placeValues = [...]int64{1e5, 1e4, 1e3, 100, 10, 1}
