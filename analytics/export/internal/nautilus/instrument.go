package nautilus

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/apache/arrow-go/v18/arrow"

	"github.com/nacre-markets/nacre/analytics/export/internal/job"
	"github.com/nacre-markets/nacre/engine/market"
)

// class is one of NautilusTrader's kinds of instrument.
type class struct{ name, folder string }

func (l listing) class() class {
	if l.Product == market.Option {
		return class{"OptionContract", "option_contract"}
	}
	return class{"Equity", "equity"}
}

// term is a column of a definition, with its value.
type term struct {
	name  string
	t     arrow.DataType
	value string
}

// terms leaves fees and margins at zero: they are a member's own, and NautilusTrader's fee models add them.
func (l listing) terms(at market.Time, tick market.Price) []term {
	terms := []term{
		{"id", text, l.id},
		{"raw_symbol", text, l.Symbol},
		{"currency", text, "USD"},
		{"price_precision", u8, strconv.Itoa(l.precision)},
		{"price_increment", text, decimals(max(tick, newFixed(l.precision, false).step), l.precision)},
		{"lot_size", text, "1"},
		{"margin_init", text, "0"},
		{"margin_maint", text, "0"},
		{"maker_fee", text, "0"},
		{"taker_fee", text, "0"},
		{"info", arrow.BinaryTypes.Binary, "e30="}, // {} in base64
		{"ts_event", u64, fmt.Sprint(int64(at))},
		{"ts_init", u64, fmt.Sprint(int64(at))},
	}
	if l.Product != market.Option {
		return terms
	}
	_, expires := l.Expiry.Hours()
	return append(terms,
		term{"underlying", text, l.Underlying},
		term{"asset_class", text, "EQUITY"},
		term{"exchange", text, l.id[strings.LastIndexByte(l.id, '.')+1:]},
		term{"option_kind", text, strings.ToUpper(l.PutCall.String())},
		term{"strike_price", text, l.Strike.String()},
		term{"multiplier", text, fmt.Sprint(max(l.Multiplier, 1))},
		term{"activation_ns", u64, "0"}, // the lake does not say when a series was listed
		term{"expiration_ns", u64, fmt.Sprint(int64(expires))},
	)
}

// decimals pads a price with zeros, from which NautilusTrader reads its precision.
func decimals(p market.Price, n int) string {
	return fmt.Sprintf("%d.%s", p/market.Dollar, fmt.Sprintf("%06d", int64(p%market.Dollar))[:n])
}

func (l listing) define(j *job.Job, tick market.Price) error {
	at := j.Date.At(0) // before any of the day's data
	terms := l.terms(at, tick)
	var fields []arrow.Field
	for _, t := range terms {
		fields = append(fields, field(t.name, t.t))
	}
	metadata := arrow.NewMetadata([]string{"class"}, []string{l.class().name})
	f, err := create(j.Out, l.path(l.class().folder, span{at, at}), arrow.NewSchema(fields, &metadata))
	if err != nil {
		return err
	}
	for i, t := range terms {
		if err := f.Field(i).AppendValueFromString(t.value); err != nil {
			return err
		}
	}
	if err := f.endRow(); err != nil {
		return err
	}
	return f.finish()
}
