package blotter

import (
	"cmp"
	"encoding/binary"
	"slices"

	"github.com/nacre-markets/nacre/engine/event"
)

// archive keeps the day's trades for the few that will be amended. Packed, they
// take a fifth of the memory, and the garbage collector has nothing to follow.
type archive struct {
	pages [][]byte
	// An engine's trade ids rise, so index is sorted. An imported stream's may not.
	index  []place
	strays map[uint64]place
	packer packer
}

type place struct {
	trade        uint64
	page, offset int32
}

const pageSize = 64 << 10

func (a *archive) put(t *Trade) {
	a.packer.buf = a.packer.buf[:0]
	a.packer.trade(t)
	last := len(a.pages) - 1
	if last < 0 || len(a.pages[last])+len(a.packer.buf) > pageSize {
		a.pages, last = append(a.pages, make([]byte, 0, pageSize)), last+1
	}
	at := place{t.ID, int32(last), int32(len(a.pages[last]))}
	a.pages[last] = append(a.pages[last], a.packer.buf...)
	if len(a.index) == 0 || t.ID > a.index[len(a.index)-1].trade {
		a.index = append(a.index, at)
		return
	}
	if a.strays == nil {
		a.strays = map[uint64]place{}
	}
	a.strays[t.ID] = at
}

// get returns a trade, or nil. It lacks its orders' Series, and what an amendment states anew.
func (a *archive) get(id uint64) *Trade {
	at, ok := a.strays[id]
	if !ok {
		i, found := slices.BinarySearchFunc(a.index, id, func(p place, id uint64) int { return cmp.Compare(p.trade, id) })
		if !found {
			return nil
		}
		at = a.index[i]
	}
	t, p := &Trade{ID: id}, packer{buf: a.pages[at.page][at.offset:], unpacking: true}
	p.trade(t)
	t.link()
	return t
}

// packer moves fields to or from bytes. One function names them for both directions.
type packer struct {
	buf       []byte
	unpacking bool
}

func (p *packer) trade(t *Trade) {
	num(p, &t.Time)
	num(p, &t.Transaction)
	p.flag(&t.Uncrossed)
	p.flag(&t.Reopening)
	num(p, &t.known)
	for i := range t.known {
		f := &t.sides[i]
		if p.unpacking {
			f.Order = new(Order)
		}
		num(p, &f.Liquidity)
		num(p, &f.Routed)
		p.order(f.Order)
	}
}

func (p *packer) order(o *Order) {
	num(p, &o.ID)
	num(p, &o.First)
	num(p, &o.Member)
	num(p, &o.Instrument)
	num(p, &o.Filled)
	num(p, &o.Routed)
	num(p, &o.Open)
	p.terms(&o.Terms)
}

func (p *packer) terms(t *event.Terms) {
	num(p, &t.ClientID)
	num(p, &t.Price)
	num(p, &t.Qty)
	num(p, &t.Side)
	num(p, &t.Type)
	num(p, &t.TIF)
	num(p, &t.Entry)
	num(p, &t.Origin)
	num(p, &t.Instructions)
	num(p, &t.OpenClose)
	p.text(&t.ClientRef)
	p.text(&t.Account)
	num(p, &t.Port)
	num(p, &t.Index)
	num(p, &t.Message)
	num(p, &t.Sent)
	num(p, &t.MVP)
	p.flag(&t.OwnMVP)
	num(p, &t.SLAP)
	num(p, &t.Covered)
	num(p, &t.CMTA)
	p.text(&t.ClearingAccount)
	p.text(&t.Text)
	p.text((*string)(&t.Parties))
	num(p, &t.OrderDate)
	num(p, &t.FilledBefore)
	stock := t.Equity != event.Equity{}
	if p.flag(&stock); stock {
		p.equity(&t.Equity)
	}
}

func (p *packer) equity(q *event.Equity) {
	num(p, &q.ShortSale)
	num(p, &q.Sliding)
	num(p, &q.Routing)
	num(p, &q.Capacity)
	p.flag(&q.AsAgency)
	num(p, &q.Attribution)
	num(p, &q.Flags)
	num(p, &q.SelfTradeLevel)
	num(p, &q.SelfTrade)
	num(p, &q.SelfTradeGroup)
	num(p, &q.PurgeGroup)
	num(p, &q.MinQty)
	num(p, &q.MaxFloor)
	num(p, &q.DisplayRange)
	for i := range q.Locate {
		num(p, &q.Locate[i])
	}
	num(p, &q.PegOffset)
	num(p, &q.Collar)
}

func num[T ~int | ~int32 | ~int64 | ~uint8 | ~uint16 | ~uint32 | ~uint64](p *packer, field *T) {
	if p.unpacking {
		n, size := binary.Uvarint(p.buf)
		*field, p.buf = T(n), p.buf[size:]
		return
	}
	n := uint64(*field)
	for ; n >= 0x80; n >>= 7 {
		p.buf = append(p.buf, byte(n)|0x80)
	}
	p.buf = append(p.buf, byte(n))
}

func (p *packer) flag(field *bool) {
	var n uint8
	if *field {
		n = 1
	}
	num(p, &n)
	*field = n != 0
}

func (p *packer) text(field *string) {
	n := len(*field)
	if num(p, &n); p.unpacking {
		*field, p.buf = string(p.buf[:n]), p.buf[n:]
	} else {
		p.buf = append(p.buf, *field...)
	}
}
