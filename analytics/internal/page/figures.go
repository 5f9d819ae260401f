package page

import (
	"fmt"
	"math/big"
	"strconv"
	"strings"
	"time"

	"github.com/nacre-markets/nacre/engine/market"
)

const unavailable = "n/a"

func plain(s string) string { return s }

// VenueName spells out a venue, as in "Pearl Options".
func VenueName(venue string) string {
	parts := strings.Split(venue, "-")
	for i := range parts {
		parts[i] = phrase(parts[i])
	}
	return strings.Join(parts, " ")
}

// series spells out an OSI symbol, as in "ACME 18 Dec 26 182.5 call".
func series(symbol string) string {
	if len(symbol) != 21 {
		return symbol
	}
	expiry, badDate := time.Parse("060102", symbol[6:12])
	strike, badStrike := strconv.Atoi(symbol[13:])
	right := map[byte]string{'C': "call", 'P': "put"}[symbol[12]]
	if badDate != nil || badStrike != nil || right == "" {
		return symbol
	}
	return fmt.Sprint(strings.TrimSpace(symbol[:6]), expiry.Format(" 2 Jan 06 "), float64(strike)/1000, " ", right)
}

// scaled rounds in exact arithmetic, halves away from zero, and groups thousands.
func scaled(factor float64, decimals int, unit string) func(string) string {
	return func(text string) string {
		n, ok := new(big.Rat).SetString(text)
		if !ok {
			return unavailable
		}
		digits, negative := strings.CutPrefix(n.Mul(n, big.NewRat(int64(factor*10), 10)).FloatString(decimals), "-")
		point := strings.IndexByte(digits+".", '.')
		for i := point - 3; i > 0; i -= 3 {
			digits = digits[:i] + "," + digits[i:]
		}
		if negative && strings.Trim(digits, "0.") != "" {
			digits = "−" + digits
		}
		return digits + unit
	}
}

var (
	count   = scaled(1, 0, "")
	cents   = scaled(100, 2, "¢")
	percent = scaled(100, 1, "%")
)

// The word joiner keeps a line from breaking after the minus.
func money(text string) string {
	return strings.Replace("$"+scaled(1, 2, "")(text), "$−", "−\u2060$", 1)
}

func price(text string) string {
	p, err := market.ParsePrice(text)
	if err != nil {
		return text
	}
	return strings.Replace(p.String(), "-", "−", 1)
}

func duration(unit time.Duration) func(string) string {
	return func(text string) string {
		n, _ := strconv.ParseFloat(text, 64) // the column is numeric
		switch d := time.Duration(n * float64(unit)); {
		case d == 0:
			return "0 s"
		case d < time.Millisecond:
			return threeDigits(d.Seconds()*1e6) + " µs"
		case d < time.Second:
			return threeDigits(d.Seconds()*1e3) + " ms"
		case d < time.Minute:
			return threeDigits(d.Seconds()) + " s"
		default:
			seconds := int(d.Round(time.Second).Seconds())
			return strings.TrimSuffix(fmt.Sprintf("%d min %d s", seconds/60, seconds%60), " 0 s")
		}
	}
}

func parseTime(text string) time.Time {
	t, _ := time.Parse(time.DateTime, text) // the column is a timestamp
	return t.In(market.NewYork)
}

func clock(layout string) func(string) string {
	return func(text string) string { return parseTime(text).Format(layout) }
}

// LongDate spells out YYYY-MM-DD, with its weekday.
func LongDate(text string) string {
	date, err := market.ParseDate(text)
	if err != nil {
		return text
	}
	return date.UTC().Format("Monday 2 January 2006")
}

func threeDigits(n float64) string {
	n, _ = strconv.ParseFloat(fmt.Sprintf("%.3g", n), 64) // it has just been printed
	return strconv.FormatFloat(n, 'f', -1, 64)
}
