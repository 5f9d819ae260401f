package listings

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/internal/textfile"
)

// usualTicks assumes the Penny Program, which holds the classes whose chains
// people download.
func usualTicks(underlying string) market.Ticks {
	switch underlying {
	case "SPY", "QQQ", "IWM":
		return market.Penny
	}
	return market.PennyNickel
}

// readTerms overrides the standard terms with those that the row states.
func (r *reader) readTerms(s *market.Instrument, root string) error {
	if cell := r.cell(ticksField); cell != "" {
		if s.Ticks = r.ticks(cell); s.Ticks == 0 {
			return fmt.Errorf("%s %s is not a tick table; write 0.01/0.01, 0.01/0.05 or 0.05/0.10", r.name(ticksField), textfile.Quote(cell))
		}
	}
	switch cell := r.cell(closingOnlyField); strings.ToLower(cell) {
	case "y", "yes", "true", "t", "1", "1.0", "x", "closing only":
		s.ClosingOnly = true
	case "n", "no", "false", "f", "0", "0.0", "-", "":
	default:
		return fmt.Errorf("%s %s is neither yes nor no; write Y or N", r.name(closingOnlyField), textfile.Quote(cell))
	}
	if cell := r.cell(deliverableField); cell != "" {
		if shares, ok := r.shares(cell); ok {
			s.Multiplier = shares
		} else {
			r.note("the deliverable does not start with a whole number of shares, so 100 is assumed")
		}
	} else if isAdjusted(root) && root != rootOf(s.Underlying) {
		r.note("the root marks an adjusted class but has no Deliverable, so 100 shares are assumed")
	}
	return nil
}

// tickTables holds the increments below and from $3, and the letters of
// MIAX's Series Update message.
var tickTables = map[string]market.Ticks{
	"0.01/0.01": market.Penny, "0.01": market.Penny, "p": market.Penny, "penny": market.Penny,
	"0.01/0.05": market.PennyNickel, "n": market.PennyNickel, "pennynickel": market.PennyNickel,
	"0.05/0.10": market.NickelDime, "0.05": market.NickelDime, "d": market.NickelDime, "nickeldime": market.NickelDime,
}

func (r *reader) ticks(cell string) market.Ticks {
	if ticks, ok := tickTables[cell]; ok {
		return ticks
	}
	steps := strings.Split(cell, "/")
	for i, step := range steps {
		price, err := r.price(step)
		if err != nil {
			return tickTables[fold(cell)]
		}
		steps[i] = price.String()
	}
	return tickTables[strings.Join(steps, "/")]
}

// It keeps price times quantity times multiplier far from overflow.
const multiplierMax = 1_000_000

var (
	leadingShares = regexp.MustCompile(`^(\d{1,3}(?:[, ]\d{3})+|\d+)(?:\.0+)?(?:[\pZ,;:]+\D|\pL)`)
	leadingCash   = regexp.MustCompile(`(?i)^[\d,. ]+(usd|cash|dollars|\$)(\PL|$)`)
	ungrouped     = strings.NewReplacer(",", "", " ", "")
)

func (r *reader) shares(deliverable string) (int64, bool) {
	if strings.HasPrefix(deliverable, "$") || leadingCash.MatchString(deliverable) {
		return 0, false
	}
	count, err := r.rows.Decimal(deliverable)
	if err != nil {
		match := leadingShares.FindStringSubmatch(deliverable)
		if match == nil {
			return 0, false
		}
		count = ungrouped.Replace(match[1])
	}
	shares, err := strconv.ParseInt(count, 10, 64)
	return shares, err == nil && shares > 0 && shares <= multiplierMax
}
