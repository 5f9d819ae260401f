package foi

import (
	"strconv"
	"time"

	"github.com/nacre-markets/nacre/engine/market"
)

// SOH ends every field.
const SOH = '\x01'

func appendTag(b []byte, tag int) []byte { return append(strconv.AppendInt(b, int64(tag), 10), '=') }

// AppendText appends a field, or nothing if the text is empty. A control
// character becomes a space, so that text can never end its field.
func AppendText(b []byte, tag int, text string) []byte {
	if text == "" {
		return b
	}
	b = appendTag(b, tag)
	for i := range len(text) {
		b = append(b, max(text[i], ' '))
	}
	return append(b, SOH)
}

// AppendCode appends a field of one character, or nothing if that is zero.
func AppendCode(b []byte, tag int, code byte) []byte {
	if code == 0 {
		return b
	}
	return append(appendTag(b, tag), code, SOH)
}

// AppendNumber appends a whole number.
func AppendNumber[N ~int | ~int64 | ~uint32 | ~uint64](b []byte, tag int, n N) []byte {
	if b = appendTag(b, tag); n < 0 {
		return append(strconv.AppendInt(b, int64(n), 10), SOH)
	}
	return append(strconv.AppendUint(b, uint64(n), 10), SOH)
}

// AppendPrice appends dollars, with two decimals or as many as it takes.
func AppendPrice(b []byte, tag int, price market.Price) []byte {
	return append(price.Append(appendTag(b, tag)), SOH)
}

// AppendTime appends a UTC timestamp, cut to the millisecond.
func AppendTime(b []byte, tag int, t market.Time) []byte {
	return append(time.Unix(0, int64(t)).UTC().AppendFormat(appendTag(b, tag), "20060102-15:04:05.000"), SOH)
}

// appendDigits appends the last digits of n, with leading zeros.
func appendDigits(b []byte, n int64, width int) []byte {
	b = append(b, "000000"[:width]...)
	for i := 1; i <= width; i, n = i+1, n/10 {
		b[len(b)-i] += byte(n % 10)
	}
	return b
}
