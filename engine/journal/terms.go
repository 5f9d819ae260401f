package journal

import "github.com/nacre-markets/nacre/engine/event"

// terms always end their record, so that they can grow. An order writes them
// twice, so each direction has a function of its own, with every field inlined.
func (c *codec) terms(t *event.Terms) {
	if !c.reading {
		c.buf = c.putTerms(c.buf, t)
	} else if !readTerms(c.buf, 0, t) {
		c.err = errMalformed
	}
}

func (c *codec) putTerms(b []byte, t *event.Terms) []byte {
	b = put(b, t.ClientID)
	b = put(b, t.Side)
	b = put(b, t.Price)
	b = put(b, t.Qty)
	b = put(b, t.Type)
	b = put(b, t.TIF)
	b = put(b, t.Entry)
	b = put(b, t.Origin)
	b = put(b, t.Instructions)
	b = put(b, t.OpenClose)
	b = c.putText(b, t.ClientRef)
	b = c.putText(b, t.Account)
	if t.Source == (event.Source{}) && !t.OwnMVP && t.MVP == 0 && t.SLAP == 0 && t.Covered == 0 && t.CMTA == 0 &&
		t.ClearingAccount == "" && t.Text == "" && t.Parties == "" && t.Carried == (event.Carried{}) && t.Equity == (event.Equity{}) {
		return b // writing these zeros only to drop them slows a simulation
	}
	var own uint8
	if t.OwnMVP {
		own = 1
	}
	b = put(b, t.Port)
	b = put(b, t.Index)
	b = put(b, t.Message)
	b = put(b, t.Sent)
	b = put(b, t.MVP)
	b = put(b, own)
	b = put(b, t.SLAP)
	b = put(b, t.Covered)
	b = put(b, t.CMTA)
	b = c.putText(b, t.ClearingAccount)
	b = c.putText(b, t.Text)
	b = c.putText(b, string(t.Parties))
	b = put(b, t.OrderDate)
	b = put(b, t.FilledBefore)
	if t.Equity != (event.Equity{}) {
		c.buf = b
		c.equity(&t.Equity)
		return c.buf
	}
	return b
}

func readTerms(p []byte, at int, t *event.Terms) bool {
	at = read(p, at, &t.ClientID)
	at = read(p, at, &t.Side)
	at = read(p, at, &t.Price)
	at = read(p, at, &t.Qty)
	at = read(p, at, &t.Type)
	at = read(p, at, &t.TIF)
	at = read(p, at, &t.Entry)
	at = read(p, at, &t.Origin)
	at = read(p, at, &t.Instructions)
	at = read(p, at, &t.OpenClose)
	at = readText(p, at, &t.ClientRef)
	at = readText(p, at, &t.Account)
	at = read(p, at, &t.Port)
	at = read(p, at, &t.Index)
	at = read(p, at, &t.Message)
	at = read(p, at, &t.Sent)
	at = read(p, at, &t.MVP)
	var own uint8
	at = read(p, at, &own)
	t.OwnMVP = own != 0
	at = read(p, at, &t.SLAP)
	at = read(p, at, &t.Covered)
	at = read(p, at, &t.CMTA)
	at = readText(p, at, &t.ClearingAccount)
	at = readText(p, at, &t.Text)
	at = readText(p, at, (*string)(&t.Parties))
	at = read(p, at, &t.OrderDate)
	if at = read(p, at, &t.FilledBefore); at >= len(p) {
		t.Equity = event.Equity{}
		return at == len(p)
	}
	rest := codec{buf: p[at:], reading: true}
	rest.equity(&t.Equity)
	return rest.err == nil
}

func (c *codec) equity(q *event.Equity) {
	num(c, &q.ShortSale)
	num(c, &q.Sliding)
	num(c, &q.Routing)
	num(c, &q.Capacity)
	c.flag(&q.AsAgency)
	num(c, &q.Attribution)
	num(c, &q.Flags)
	num(c, &q.SelfTradeLevel)
	num(c, &q.SelfTrade)
	num(c, &q.SelfTradeGroup)
	num(c, &q.PurgeGroup)
	num(c, &q.MinQty)
	num(c, &q.MaxFloor)
	num(c, &q.DisplayRange)
	for i := range q.Locate {
		num(c, &q.Locate[i])
	}
	num(c, &q.PegOffset)
	num(c, &q.Collar)
}

func put[T integer](b []byte, field T) []byte {
	n := uint64(field)
	for ; n >= 0x80; n >>= 7 {
		b = append(b, byte(n)|0x80)
	}
	return append(b, byte(n))
}

func (c *codec) putText(b []byte, text string) []byte {
	if b = put(b, len(text)); text != "" {
		b = append(b, text...)
		c.keep = len(b)
	}
	return b
}
