package listings

import (
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/internal/textfile"
)

const (
	rootMax       = 6
	underlyingMax = 11
	osiTail       = len("190830C00130000")
	strikeStep    = market.Dollar / 1000
	strikeLimit   = 100_000 * market.Dollar

	digits       = "0123456789"
	alphanumeric = "ABCDEFGHIJKLMNOPQRSTUVWXYZ" + digits
)

// contract is what is known of a series. Zero means not stated.
type contract struct {
	root   string
	expiry market.Date
	strike market.Price
	right  market.PutCall
}

// parseOSI reads a full symbol, with or without the spaces that pad its root.
func parseOSI(cell string) (c contract, ok bool) {
	text := strings.TrimPrefix(strings.ToUpper(cell), "O:")
	split := len(text) - osiTail
	if split < 1 {
		return contract{}, false
	}
	root, tail := strings.TrimSpace(text[:split]), text[split:]
	day, dayErr := time.Parse("20060102", "20"+tail[:6])
	right := strings.IndexByte("CP", tail[6])
	strike, strikeErr := strconv.ParseUint(tail[7:], 10, 32)
	if !isRoot(root) || dayErr != nil || right < 0 || strikeErr != nil || strike == 0 {
		return contract{}, false
	}
	return contract{root, market.DateOf(day), market.Price(strike) * strikeStep, market.Call + market.PutCall(right)}, true
}

func isRoot(text string) bool {
	return text != "" && len(text) <= rootMax && strings.Trim(text, alphanumeric) == ""
}

var shareClassMarks = strings.NewReplacer("-", ".", "/", ".")

// parseUnderlying drops the mark that vendors put before an index, and writes
// BRK-B and BRK/B as BRK.B.
func parseUnderlying(cell string) (string, error) {
	text := shareClassMarks.Replace(strings.TrimLeft(strings.ToUpper(cell), "^$."))
	blank := isBlank(cell) && !isRoot(cell) // NA and NAN are real tickers
	if blank || text == "" || len(text) > underlyingMax || strings.Trim(text, ".") != text || strings.Trim(text, alphanumeric+".") != "" {
		return "", fmt.Errorf("%s is not a ticker; write 1 to %d letters, digits or dots", textfile.Quote(cell), underlyingMax)
	}
	return text, nil
}

func rootOf(underlying string) string { return strings.ReplaceAll(underlying, ".", "") }

var indexRoots = map[string]string{"SPXW": "SPX", "VIXW": "VIX", "NDXP": "NDX", "RUTW": "RUT"}

// underlyingOf serves files that name no underlying.
func underlyingOf(root string) string {
	if index, ok := indexRoots[root]; ok {
		return index
	}
	if isAdjusted(root) {
		return root[:len(root)-1]
	}
	return root
}

// isAdjusted looks for the final digit that a class gains in a corporate action.
func isAdjusted(root string) bool {
	return len(root) > 1 && strings.Contains(digits, root[len(root)-1:])
}
