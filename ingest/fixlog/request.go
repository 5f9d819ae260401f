package fixlog

import (
	"hash/maphash"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/ingest/internal/ledger"
)

// request is what an order, a cancel or a replace asked for. Answers often leave some of it out.
type request struct {
	key          uint64
	instrument   *instrument
	price        market.Price
	qty          market.Qty
	priced       bool
	side         market.Side
	orderType    event.OrderType
	tif          event.TIF
	openClose    event.OpenClose
	instructions event.Instructions
	currency     [3]byte
	kind         event.Request
	// unanswered marks a new order that has not been recorded yet.
	unanswered bool
}

var seed = maphash.MakeSeed()

// digest stands for a few texts in order. At 64 bits, two among those remembered do not collide.
func digest(texts ...[]byte) (sum uint64) {
	for _, text := range texts {
		sum = sum*0x9E3779B97F4A7C15 + maphash.Bytes(seed, text)
	}
	return sum
}

// session identifies the CompIDs of a report.
func (t *Translator) session() uint64 { return digest(t.get(senderCompID), t.get(targetCompID)) }

func (t *Translator) remember(kind event.Request) error {
	q := request{
		key:  digest(t.get(targetCompID), t.get(senderCompID), t.get(clOrdID)),
		kind: kind, unanswered: kind == event.RequestOrder, instrument: t.instrument(),
		side: sides[t.code(side)], orderType: orderTypes[t.code(ordType)], tif: timesInForce[t.code(timeInForce)],
		openClose: positions[t.code(openClose)], instructions: t.instructions(isPearl(t.get(targetCompID))),
	}
	q.qty, _ = ledger.ParseQty(t.get(orderQty))
	q.price, q.priced = t.decimal(t.get(price))
	if code := t.get(currency); len(code) == len(q.currency) {
		q.currency = [3]byte(code)
	}
	if t.has(clOrdID) {
		t.requests.put(q.key, q)
	}
	return t.skip("order, cancel or replace request; its answer is what is recorded")
}

// requestFor returns the request that the present report's recipient sent under a ClOrdID, or a zero one.
func (t *Translator) requestFor(id []byte) *request {
	if t.asked = (request{}); !t.requests.empty() {
		t.asked, _ = t.requests.get(digest(t.get(senderCompID), t.get(targetCompID), id))
	}
	return &t.asked
}

func (t *Translator) answered(q *request) {
	if q.unanswered {
		q.unanswered = false
		t.requests.put(q.key, *q)
	}
}

// ended forgets the requests of a canceled order, so that a busy session's few
// open ones stay in the processor's cache. A late fill may still need the currency.
func (t *Translator) ended(q *request) {
	if q.key == 0 {
		return
	}
	order := *q
	if t.has(origClOrdID) {
		t.requests.forget(q.key)
		order, _ = t.requests.get(digest(t.get(senderCompID), t.get(targetCompID), t.get(origClOrdID)))
	}
	if order.currency[0] == 0 || t.has(currency) {
		t.requests.forget(order.key)
	}
}

// acknowledge records the order of a fill or a cancel that is its request's first answer.
// Without the request nothing is inferred: a log of fills alone would seem to fill every order.
func (t *Translator) acknowledge(q *request) error {
	if !q.unanswered {
		return nil
	}
	t.answered(q)
	report := t.record
	r := &t.record
	r.Kind, r.Further, r.ExecID, r.Qty, r.Strategy = ledger.Order, true, nil, 0, nil
	if q.instrument != nil && q.instrument.Product == market.Strategy {
		r.Instrument, r.Legs, r.Side = &q.instrument.Instrument, q.instrument.legs, q.side
	}
	var err error
	if t.terms(q) == "" && q.qty > 0 {
		r.OrderQty, r.CumQty = q.qty, 0
		err = t.to.Add(r)
	}
	t.record = report
	return err
}

// decimal reads a price or an amount in millionths.
func (t *Translator) decimal(text []byte) (market.Price, bool) {
	ok := t.parser.SetPrice(text)
	return t.parser.Price, ok
}
