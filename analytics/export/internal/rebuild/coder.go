package rebuild

import (
	"encoding/binary"

	"github.com/nacre-markets/nacre/analytics/export/internal/tape"
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

// coder packs a sequence of events for the spool: four bytes of codes, then
// varints. Time and seq are counted from the event before.
type coder struct {
	time market.Time
	seq  uint64
}

const lastBit, inferredBit = 1, 2

func appendAll(p []byte, values ...int64) []byte {
	for _, v := range values {
		p = binary.AppendUvarint(p, uint64(v))
	}
	return p
}

func appendQuote(p []byte, q market.Quote) []byte {
	return appendAll(p, int64(q.Bid), int64(q.BidQty), int64(q.Ask), int64(q.AskQty))
}

func (c *coder) encode(p []byte, e *tape.Event) []byte {
	var bits byte
	if e.Last {
		bits |= lastBit
	}
	if e.Inferred {
		bits |= inferredBit
	}
	p = appendAll(append(p, byte(e.Kind), byte(e.Side), byte(e.State), bits), int64(e.Time-c.time), int64(e.Seq-c.seq))
	c.time, c.seq = e.Time, e.Seq
	switch e.Kind {
	case tape.Underlying:
		return append(appendAll(p, int64(e.Price), int64(len(e.Class))), e.Class...)
	case tape.Quote:
		return appendQuote(appendQuote(appendAll(p, int64(e.Instrument.Index)), e.Top.Venue), e.Top.National)
	}
	return appendAll(p, int64(e.Instrument.Index), int64(e.Order), int64(e.Price), int64(e.Qty), int64(e.Left), int64(e.Trade))
}

type varints []byte

func (v *varints) next() uint64 {
	value, n := binary.Uvarint(*v)
	*v = (*v)[n:]
	return value
}

func (v *varints) quote() market.Quote {
	return market.Quote{Bid: market.Price(v.next()), BidQty: market.Qty(v.next()), Ask: market.Price(v.next()), AskQty: market.Qty(v.next())}
}

// decode reads one event and returns what follows it.
func (c *coder) decode(p []byte, e *tape.Event, instruments []*tape.Instrument) []byte {
	v := varints(p[4:])
	c.time += market.Time(v.next())
	c.seq += v.next()
	*e = tape.Event{
		Kind: tape.Kind(p[0]), Side: market.Side(p[1]), State: event.State(p[2]),
		Last: p[3]&lastBit != 0, Inferred: p[3]&inferredBit != 0, Time: c.time, Seq: c.seq,
	}
	if e.Kind == tape.Underlying {
		e.Price = market.Price(v.next())
		n := v.next()
		e.Class = string(v[:n])
		return v[n:]
	}
	if e.Instrument = instruments[v.next()]; e.Kind == tape.Quote {
		e.Top = event.Top{Venue: v.quote(), National: v.quote()}
	} else {
		e.Order, e.Price, e.Qty, e.Left, e.Trade = v.next(), market.Price(v.next()), market.Qty(v.next()), market.Qty(v.next()), v.next()
	}
	return v
}
