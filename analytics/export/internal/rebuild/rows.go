package rebuild

import (
	"cmp"
	"slices"
	"strings"

	"github.com/nacre-markets/nacre/analytics/export/internal/cursor"
	"github.com/nacre-markets/nacre/analytics/export/internal/tape"
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/ingest/lake"
)

// row is what the tables about orders have in common.
type row struct {
	in    *tape.Instrument
	id    uint64
	side  market.Side
	price market.Price
	qty   market.Qty
}

type execution struct {
	row
	trade     uint64
	action    event.ExecAction
	liquidity event.Liquidity
	hidden    bool
}

// follower turns one kind of stream's rows into events on a feed.
type follower interface {
	accept(r row, replaces uint64, displayed bool)
	cancel(r row, reason event.CancelReason)
	execute(x execution)
	reprice(b booking)
	status(ins []*tape.Instrument, state event.State)
	quote(in *tape.Instrument, top event.Top)
	// settle ends the command in hand, if there is one.
	settle()
}

// table is a cursor whose first columns are seq, ts and symbol, and what to do with its rows.
type table struct {
	name    string
	columns []cursor.Column
	handle  func(c *cursor.Cursor, in *tape.Instrument)
	// ofClass says that a row can be about no one instrument.
	ofClass bool

	*cursor.Cursor
	seq int64
}

func column(name string, code func(string) int64) cursor.Column {
	return cursor.Column{Name: name, Code: code}
}

func numbers(names string) (columns []cursor.Column) {
	for name := range strings.FieldsSeq(names) {
		columns = append(columns, column(name, nil))
	}
	return columns
}

func orderTable(name string, handle func(*cursor.Cursor, row), more ...cursor.Column) *table {
	columns := slices.Concat(numbers("order_id price qty"), []cursor.Column{column("side", cursor.Enum[market.Side])}, more)
	return &table{name: name, columns: columns, handle: func(c *cursor.Cursor, in *tape.Instrument) {
		handle(c, row{in, uint64(c.Value(3)), market.Side(c.Value(6)), market.Price(c.Value(4)), market.Qty(c.Value(5))})
	}}
}

func quoteAt(c *cursor.Cursor, i int) market.Quote {
	return market.Quote{Bid: market.Price(c.Value(i)), BidQty: market.Qty(c.Value(i + 1)), Ask: market.Price(c.Value(i + 2)), AskQty: market.Qty(c.Value(i + 3))}
}

func isHidden(instructions string) int64 {
	return int64(slices.Index(strings.Fields(instructions), event.Hidden.String()) + 1)
}

func (p *Player) tables(f follower, out *feed) []*table {
	var classes cursor.Words
	members := map[string][]*tape.Instrument{}
	for _, in := range p.instruments {
		members[in.Underlying] = append(members[in.Underlying], in)
	}
	return []*table{
		{name: "bbo", columns: numbers("bid bid_qty ask ask_qty nbb nbb_qty nbo nbo_qty"), handle: func(c *cursor.Cursor, in *tape.Instrument) {
			f.quote(in, event.Top{Venue: quoteAt(c, 3), National: quoteAt(c, 7)})
		}},
		orderTable("orders", func(c *cursor.Cursor, r row) {
			f.accept(r, uint64(c.Value(7)), c.Value(8) == 0 && event.OrderType(c.Value(9)) != event.MidpointPeg)
		}, column("replaces", nil), column("instructions", isHidden), column("type", cursor.Enum[event.OrderType])),
		orderTable("cancels", func(c *cursor.Cursor, r row) {
			f.cancel(r, event.CancelReason(c.Value(7)))
		}, column("reason", cursor.Enum[event.CancelReason])),
		orderTable("executions", func(c *cursor.Cursor, r row) {
			f.execute(execution{r, uint64(c.Value(7)), event.ExecAction(c.Value(8)), event.Liquidity(c.Value(9)), c.Value(10) != 0})
		}, column("trade_id", nil), column("action", cursor.Enum[event.ExecAction]), column("liquidity", cursor.Enum[event.Liquidity]), column("hidden", nil)),
		orderTable("reprices", func(c *cursor.Cursor, r row) {
			f.reprice(booking{r, market.Price(c.Value(7)), market.Qty(c.Value(8)), uint64(c.Value(9)), c.Value(10) != 0})
		}, numbers("display_price displayed_qty slice_id kept_place")...),
		orderTable("routes", func(c *cursor.Cursor, r row) {
			if s, ok := f.(*stocks); ok && event.RouteStep(c.Value(7)) == event.Sent {
				s.leave(r)
			}
		}, column("step", cursor.Enum[event.RouteStep])),
		{
			name: "status", ofClass: true, columns: []cursor.Column{column("underlying", classes.Code), column("state", cursor.Enum[event.State])},
			handle: func(c *cursor.Cursor, in *tape.Instrument) {
				if in != nil {
					f.status([]*tape.Instrument{in}, event.State(c.Value(4)))
				} else {
					f.status(members[classes.Word(c.Value(3))], event.State(c.Value(4)))
				}
			},
		},
		{
			name: "underlying_prices", ofClass: true, columns: []cursor.Column{column("underlying", classes.Code), column("price", nil)},
			handle: func(c *cursor.Cursor, _ *tape.Instrument) {
				if class := classes.Word(c.Value(3)); members[class] != nil {
					f.settle()
					out.announce(tape.Event{Kind: tape.Underlying, Class: class, Price: market.Price(c.Value(4))})
				}
			},
		},
	}
}

// symbolCode is 1 plus a chosen instrument's index, and -1 for any other.
func (p *Player) symbolCode(symbol string) int64 {
	if in := p.bySymbol[symbol]; in != nil {
		return int64(in.Index + 1)
	}
	return -1
}

// advance moves to the next row that is wanted, and reports whether there is one.
func (t *table) advance() bool {
	for t.Next() {
		if symbol := t.Value(2); symbol > 0 || symbol == 0 && t.ofClass {
			t.seq = t.Value(0)
			return true
		}
	}
	return false
}

// follow gives a stream's rows to f in sequence.
func (p *Player) follow(s *lake.Stream, f follower, out *feed, progress func(seq uint64)) error {
	var open []*table
	for _, t := range p.tables(f, out) {
		paths, err := p.Snapshot.Paths(s, t.name)
		if err != nil {
			return err
		}
		t.Cursor = cursor.New(paths, slices.Concat(numbers("seq ts"), []cursor.Column{column("symbol", p.symbolCode)}, t.columns)...)
		defer t.Close()
		if t.advance() {
			open = append(open, t)
		} else if t.Err() != nil {
			return t.Err()
		}
	}
	settle := f.settle
	for n := 0; len(open) > 0 && out.err == nil; n++ {
		first := 0
		for i, t := range open {
			if t.seq < open[first].seq {
				first = i
			}
		}
		t := open[first]
		out.begin(uint64(t.seq), market.Time(t.Value(1)), settle)
		var in *tape.Instrument
		if symbol := t.Value(2); symbol > 0 {
			in = p.instruments[symbol-1]
		}
		if t.handle(t.Cursor, in); !t.advance() {
			out.err = cmp.Or(out.err, t.Err())
			open = slices.Delete(open, first, first+1)
		}
		if n%(1<<14) == 0 {
			out.err = cmp.Or(out.err, p.ctx.Err())
			progress(out.seq)
		}
	}
	out.begin(0, 0, settle)
	return out.err
}
