package nautilus

import (
	"encoding/binary"
	"fmt"
	"math/bits"
	"strconv"

	"github.com/apache/arrow-go/v18/arrow"
	"github.com/apache/arrow-go/v18/arrow/array"

	"github.com/nacre-markets/nacre/engine/market"
)

var folders = [kinds]string{"order_book_deltas", "quote_tick", "trade_tick"}

// NautilusTrader 1.221, the last for Python 3.11, looks for deltas here. A release reads only its own folder.
const formerDeltaFolder = "order_book_delta"

var (
	u8   = arrow.PrimitiveTypes.Uint8
	u64  = arrow.PrimitiveTypes.Uint64
	text = arrow.BinaryTypes.String
)

func field(name string, t arrow.DataType) arrow.Field { return arrow.Field{Name: name, Type: t} }

func (l listing) schema(k kind, standard bool) *arrow.Schema {
	number := &arrow.FixedSizeBinaryType{ByteWidth: newFixed(l.precision, standard).width}
	fields := [kinds][]arrow.Field{
		delta: {
			field("action", u8), field("side", u8), field("price", number), field("size", number),
			field("order_id", u64), field("flags", u8), field("sequence", u64),
		},
		quote: {field("bid_price", number), field("ask_price", number), field("bid_size", number), field("ask_size", number)},
		trade: {field("price", number), field("size", number), field("aggressor_side", u8), field("trade_id", text)},
	}[k]
	metadata := arrow.NewMetadata([]string{"instrument_id", "price_precision", "size_precision"}, []string{l.id, strconv.Itoa(l.precision), "0"})
	return arrow.NewSchema(append(fields, field("ts_event", u64), field("ts_init", u64)), &metadata)
}

var sides = [...]uint8{market.Buy: 1, market.Sell: 2}

// append adds the row to the columns of its schema.
func (r *row) append(columns []array.Builder, f *fixed) {
	small := func(i int, v uint8) { columns[i].(*array.Uint8Builder).Append(v) }
	large := func(i int, v uint64) { columns[i].(*array.Uint64Builder).Append(v) }
	number := func(i int, v []byte) { columns[i].(*array.FixedSizeBinaryBuilder).Append(v) }
	switch r.kind {
	case delta:
		small(0, r.action)
		small(1, sides[r.side])
		number(2, f.price(r.price))
		number(3, f.size(r.qty))
		large(4, r.id)
		small(5, r.flags)
		large(6, r.seq)
	case quote:
		number(0, f.price(r.quote.Bid))
		number(1, f.price(r.quote.Ask))
		number(2, f.size(r.quote.BidQty))
		number(3, f.size(r.quote.AskQty))
	default:
		number(0, f.price(r.price))
		number(1, f.size(r.qty))
		small(2, sides[r.side])
		columns[3].(*array.StringBuilder).Append(strconv.FormatUint(r.id, 10))
	}
	large(len(columns)-2, uint64(r.time))
	large(len(columns)-1, uint64(r.init))
}

// fixed encodes NautilusTrader's fixed-point numbers: little-endian, in 16 bytes with 16
// decimals, or in its standard-precision builds in 8 bytes with 9. Each result is lent.
type fixed struct {
	width int
	one   uint64
	step  market.Price
	bytes [16]byte
	err   error
}

func newFixed(precision int, standard bool) *fixed {
	f := &fixed{width: 16, one: 1e16, step: market.Dollar}
	if standard {
		f.width, f.one = 8, 1e9
	}
	for range precision {
		f.step /= 10
	}
	return f
}

// price rounds to the instrument's precision, which NautilusTrader takes on trust.
func (f *fixed) price(p market.Price) []byte {
	return f.product(int64((p+f.step/2)/f.step*f.step), f.one/uint64(market.Dollar))
}

func (f *fixed) size(q market.Qty) []byte { return f.product(int64(q), f.one) }

func (f *fixed) product(n int64, scale uint64) []byte {
	high, low := bits.Mul64(uint64(n), scale)
	if n < 0 || f.width == 8 && (high != 0 || int64(low) < 0) {
		f.err = fmt.Errorf("a price or size is negative, or too large for %d bytes; leave the symbol out, or --standard-precision", f.width)
	}
	binary.LittleEndian.PutUint64(f.bytes[:], low)
	binary.LittleEndian.PutUint64(f.bytes[8:], high)
	return f.bytes[:f.width]
}
