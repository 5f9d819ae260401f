package ledger

import (
	"bytes"

	"github.com/zeebo/xxh3"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

// fact is what it takes to tell a later record from a row, and to amend a
// fill. Texts are hashes or numbers from names, and zero where not stated.
type fact struct {
	key, trade    uint64 // what a repeat would share; the TradeID
	order, client uint32 // the OrderID and ClOrdID
	ts            market.Time
	price         market.Price
	qty           market.Qty // of an order, as entered
	// The row's ids. An amendment has the execID of its fill.
	orderID, execID, tradeID int64

	date                                      market.Date
	symbol                                    uint32
	member, counterparty, recipient, currency uint16

	kind           Kind
	side           market.Side
	liquidity      event.Liquidity
	origin, contra market.Origin
	native, leg    bool
	// anonymous says that the key is made of content, for want of an id.
	anonymous bool
}

// factOf leaves the row's ids to whoever records it. It sees only what the
// row will hold, so that a later import gets the same fact from the lake.
func (l *Ledger) factOf(r *Record, date market.Date) fact {
	n := &l.names
	f := fact{
		kind: r.Kind, date: date, ts: r.Time, price: r.Price, qty: r.Qty, side: r.Side,
		liquidity: r.Liquidity, origin: r.Origin, contra: r.ContraOrigin, native: r.Native, leg: len(r.Strategy) > 0,
		member: uint16(n.members.id(r.Member)), currency: uint16(n.currencies.id(r.Currency)),
		counterparty: uint16(n.parties.id(r.Counterparty)), recipient: uint16(n.parties.id(r.Recipient)),
	}
	if r.Instrument != nil {
		f.symbol = n.symbol(r.Instrument)
	}
	order, client := hashID(r.OrderID, r.Native), hashID(r.ClOrdID, false)
	f.order, f.client = short(order), short(client)
	switch r.Kind {
	case Order, Replace:
		f.kind, f.key = Order, orderKey(order, client, r.Native)
	case Cancel:
		f.key = mix(orderKey(order, client, r.Native), uint64(Cancel))
		if r.CancelReason == event.ByReplace {
			f.key = mix(f.key, uint64(Replace))
		}
		// A feed's order can shrink by the same amount again and again.
		f.anonymous = r.Native && f.member == 0
	case Reject:
		f.order, f.anonymous = 0, true
		f.key = mix(mix(client, uint64(Reject)), mix(r.ClientID, uint64(r.Request)))
		if client == 0 {
			f.key = mix(f.key, uint64(r.Time))
		}
	case Fill, Bust, Correction:
		if r.Native && f.member == 0 {
			f.side = 0 // so that `trades` tells the public print from a member's side of it
		}
		f.trade, f.key = hashID(r.TradeID, r.Native), hashID(r.ExecID, r.Native)
		if f.anonymous = f.key == 0; f.anonymous {
			f.key = mix(mix(mix(order, client), mix(f.trade, uint64(r.Time))), mix(mix(uint64(r.Price), uint64(r.Qty)), l.symbolHash(&f)))
		}
	}
	return f
}

// orderKey is the ClOrdID, because a replacement names that and may get a new OrderID.
// A binary protocol reuses its client ids, and keeps the venue's apart.
func orderKey(order, client uint64, native bool) uint64 {
	if native || client == 0 {
		client = mix(order, client)
	}
	return mix(client, uint64(Order))
}

// hashID returns 0 for no id, and for what FIX engines write in place of one.
func hashID(id []byte, native bool) uint64 {
	if native {
		id = bytes.TrimLeft(id, "0")
	}
	if len(id) == 0 || len(id) <= 4 && (string(id) == "0" || string(id) == "NONE" || string(id) == "N/A") {
		return 0
	}
	return xxh3.Hash(id) | 1
}

func short(hash uint64) uint32 { return uint32(hash) }

// mix joins two hashes, with the finalizer of SplitMix64. Ids in the lake come from it, so it must not change.
func mix(a, b uint64) uint64 {
	x := a*0x9e3779b97f4a7c15 + b + 1
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}

// An id that is made from texts is at least this, and a native one is less.
const firstDerivedID = 1 << 62

func derived(hash uint64) int64 { return int64(hash>>2) | firstDerivedID }

// nativeID returns the number that a native id spells, or 0.
func nativeID(id []byte, native bool) (n int64) {
	if !native {
		return 0
	}
	for _, c := range id {
		if c -= '0'; c > 9 || n >= firstDerivedID/10 {
			return 0
		}
		n = 10*n + int64(c)
	}
	return n
}

// issuer stands for the set of ids that a fact's are drawn from.
func (l *Ledger) issuer(f *fact) uint64 {
	if f.native || l.options.SharedIDs {
		return 0
	}
	return l.names.parties.at(uint32(f.counterparty)).hash
}

func (l *Ledger) symbolHash(f *fact) uint64 { return l.names.symbols.at(f.symbol).hash }

// orderID needs no earlier message, so a fill has the same whichever file comes first.
func (l *Ledger) orderID(f *fact, orderRef, clientRef []byte) int64 {
	if id := nativeID(orderRef, f.native); id != 0 {
		return id
	}
	return l.derivedOrderID(f, orderRef, clientRef)
}

func (l *Ledger) derivedOrderID(f *fact, orderRef, clientRef []byte) int64 {
	order, client := hashID(orderRef, f.native), hashID(clientRef, false)
	if order|client == 0 {
		return 0
	}
	return derived(mix(mix(l.issuer(f), l.names.members.at(uint32(f.member)).hash), mix(order, client)))
}

// differ reports whether both are stated and they are not the same.
func differ[T comparable](a, b T) bool {
	var none T
	return a != none && b != none && a != b
}

// agree reports whether both are stated and they are the same.
func agree[T comparable](a, b T) bool {
	var none T
	return a != none && a == b
}
