package textfile

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
	"unicode"
)

// ErrAmbiguous matches the error for a number or date with two meanings.
var ErrAmbiguous = errors.New("ambiguous")

// Enough for any float64, and it bounds the zeros that an exponent can add.
const exponentMax = 330

// Decimal rewrites a number such as "$1,234.50", "1.234,5" or "1.2345E+3" in the
// plain form "1234.5": an optional minus, no grouping and no needless zeros.
// Other cells of the file settle whether "1,234" has a decimal comma.
// The error quotes the cell; the caller adds the place with Errorf.
func (r *Rows) Decimal(cell string) (string, error) {
	point, comma := NumberReadings(cell)
	switch {
	case point == "" && comma == "":
		return "", fmt.Errorf("%s is not a number such as 1234.5", Quote(cell))
	case comma == "" || comma == point:
		return point, nil
	case point == "":
		return comma, nil
	}
	points, commas := r.survey(&r.marks, func(cell string) (bool, bool) {
		return plainNumber(cell, ".") != "", plainNumber(cell, ",") != ""
	})
	// A stray number in a title or remark does not outweigh the table.
	const majority = 10
	switch {
	case commas > majority*points:
		return comma, nil
	case points > majority*commas, commas == 0 && r.delimiter != ';' && strings.Contains(cell, "."):
		return point, nil
	}
	return "", fmt.Errorf("%s is %w: it can mean %s or %s; remove the mark if it separates thousands, or add a final zero if it is a decimal mark",
		Quote(cell), ErrAmbiguous, point, comma)
}

// NumberReadings returns text in Decimal's plain form, as read with a decimal
// point and with a decimal comma. An impossible reading is empty.
func NumberReadings(text string) (point, comma string) {
	return plainNumber(text, "."), plainNumber(text, ",")
}

// Quote is strconv.Quote for messages: it cuts a long cell short.
func Quote(cell string) string {
	const runesMax = 40
	if runes := []rune(cell); len(runes) > runesMax {
		cell = string(runes[:runesMax]) + "..."
	}
	return strconv.Quote(cell)
}

// plainNumber returns "" unless text is a number with the given decimal mark.
func plainNumber(text, mark string) string {
	sign, text := cutSign(text)
	shift := 0
	if i := strings.IndexAny(text, "eE"); i >= 0 {
		var err error
		if shift, err = strconv.Atoi(text[i+1:]); err != nil || shift < -exponentMax || shift > exponentMax {
			return ""
		}
		text = text[:i]
	}
	whole, fraction, _ := strings.Cut(text, mark)
	if !allDigits(whole) && shift == 0 {
		whole = ungroup(whole)
	}
	digits := whole + fraction
	if digits == "" || !allDigits(digits) {
		return ""
	}
	point := len(whole) + shift
	digits = strings.Repeat("0", max(-point, 0)) + digits + strings.Repeat("0", max(point-len(digits), 0))
	point = max(point, 0)
	whole, fraction = strings.TrimLeft(digits[:point], "0"), strings.TrimRight(digits[point:], "0")
	switch {
	case whole == "" && fraction == "":
		return "0"
	case fraction == "":
		return sign + whole
	case whole == "":
		return sign + "0." + fraction
	}
	return sign + whole + "." + fraction
}

// cutSign removes a dollar sign and any of the ways to write plus or minus.
func cutSign(text string) (sign, rest string) {
	bare := func(s string) string {
		return trim(strings.TrimSuffix(strings.TrimPrefix(trim(s), "$"), "$"))
	}
	text = bare(text)
	if strings.HasPrefix(text, "(") && strings.HasSuffix(text, ")") {
		return "-", bare(text[1 : len(text)-1])
	}
	for _, minus := range [...]string{"-", "\u2212"} {
		if rest, found := strings.CutPrefix(text, minus); found {
			return "-", bare(rest)
		}
	}
	return "", bare(strings.TrimPrefix(text, "+"))
}

// ungroup removes one kind of separator from between groups of three digits.
// It returns any other text unchanged.
func ungroup(whole string) string {
	rest := strings.TrimLeft(whole, "0123456789")
	if lead := len(whole) - len(rest); lead < 1 || lead > 3 || whole[0] == '0' {
		return whole
	}
	separator := []rune(rest)[0]
	if !strings.ContainsRune(",.'\u2019", separator) && !unicode.IsSpace(separator) {
		return whole
	}
	groups := strings.Split(whole, string(separator))
	for _, group := range groups[1:] {
		if len(group) != 3 {
			return whole
		}
	}
	return strings.Join(groups, "")
}

func allDigits(text string) bool {
	for i := range len(text) {
		if !isDigit(text[i]) {
			return false
		}
	}
	return true
}
