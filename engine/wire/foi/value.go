package foi

import (
	"bytes"
	"strconv"
	"strings"
	"time"

	"github.com/nacre-markets/nacre/engine/market"
)

func digitsOnly(v string) bool {
	for i := range len(v) {
		if v[i] < '0' || v[i] > '9' {
			return false
		}
	}
	return true
}

func isChar(v string) bool { return len(v) == 1 }

func isInt(v string) bool {
	v = strings.TrimPrefix(v, "-")
	return v != "" && digitsOnly(v)
}

func isDecimal(v string) bool {
	before, after, _ := strings.Cut(strings.TrimPrefix(v, "-"), ".")
	return len(before)+len(after) > 0 && digitsOnly(before) && digitsOnly(after)
}

// isTimestamp checks the shape YYYYMMDD-HH:MM:SS, with up to nine decimals.
func isTimestamp(v string) bool {
	v, fraction, cut := strings.Cut(v, ".")
	return len(v) == 17 && v[8] == '-' && v[11] == ':' && v[14] == ':' &&
		digitsOnly(v[:8]) && digitsOnly(v[9:11]) && digitsOnly(v[12:14]) && digitsOnly(v[15:]) &&
		cut == (fraction != "") && len(fraction) <= 9 && digitsOnly(fraction)
}

// whole reads up to nine digits.
func whole(v string) (n int, ok bool) {
	if v == "" || len(v) > 9 || !digitsOnly(v) {
		return 0, false
	}
	for i := range len(v) {
		n = n*10 + int(v[i]-'0')
	}
	return n, true
}

// decimal reads what isDecimal accepts, and counts its digits without the zeros
// that pad it. The price is right only up to nine digits and six decimals.
func decimal(v string) (price market.Price, digits, decimals int) {
	v, negative := strings.CutPrefix(v, "-")
	before, after, _ := strings.Cut(v, ".")
	before, after = strings.TrimLeft(before, "0"), strings.TrimRight(after, "0")
	dollars, _ := whole(before)
	if price = market.Price(dollars)*market.Dollar + market.Price(fractionOf(after, 6)); negative {
		price = -price
	}
	return price, len(before) + len(after), len(after)
}

// fractionOf reads the digits after a point as so many places.
func fractionOf(digits string, places int) (n int) {
	for i := range places {
		if n *= 10; i < len(digits) {
			n += int(digits[i] - '0')
		}
	}
	return n
}

// timestamp reads what isTimestamp accepts. FIX allows a leap second.
func timestamp(v string) (market.Time, bool) {
	part := func(from, to int) int { return fractionOf(v[from:to], to-from) }
	day, ok := date(part(0, 4), part(4, 6), part(6, 8))
	hour, minute, second := part(9, 11), part(12, 14), part(15, 17)
	_, fraction, _ := strings.Cut(v, ".")
	clock := time.Duration(hour*3600+minute*60+second)*time.Second + time.Duration(fractionOf(fraction, 9))
	return market.Time(day.UTC().UnixNano()).Add(clock), ok && hour < 24 && minute < 60 && second <= 60
}

func printable(v string, lengthMax int) bool {
	for i := range len(v) {
		if v[i] < ' ' || v[i] > '~' {
			return false
		}
	}
	return len(v) <= lengthMax
}

func text(to *string, v string, lengthMax int) bool {
	ok := printable(v, lengthMax)
	if ok {
		*to = v
	}
	return ok
}

// coded reads a character by the table that writes it.
func coded[T ~uint8](to *T, codes *[256]byte, v string) bool {
	i := bytes.IndexByte(codes[:], v[0])
	if len(v) != 1 || v[0] == 0 || i < 0 {
		return false
	}
	*to = T(i)
	return true
}

// numbered is coded for a FIX int, which may have leading zeros.
func numbered[T ~uint8](to *T, codes *[256]byte, v string) bool {
	n, ok := whole(v)
	return ok && coded(to, codes, strconv.Itoa(n))
}
