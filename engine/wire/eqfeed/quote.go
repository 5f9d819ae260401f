package eqfeed

import (
	"math"

	"github.com/nacre-markets/nacre/engine/wire/meoeq"
)

// Quote is a stock's best bid and offer. An empty side has no price and no size.
type Quote struct {
	Nanos, SymbolID uint32
	Bid             Price
	BidSize         uint32
	Offer           Price
	OfferSize       uint32
	// Wide asks for the wide form, which is also used whenever the values need it.
	Wide bool
}

func compact(price Price, size uint32) bool {
	return price%meoeq.Cent == 0 && price/meoeq.Cent <= math.MaxUint16 && size <= math.MaxUint16
}

// Append implements Message.
func (m Quote) Append(b []byte) []byte {
	if m.Wide || !compact(m.Bid, m.BidSize) || !compact(m.Offer, m.OfferSize) {
		b = le.AppendUint32(begin(b, TypeWideQuote, m.Nanos), m.SymbolID)
		b = le.AppendUint32(le.AppendUint64(b, uint64(m.Bid)), m.BidSize)
		return le.AppendUint32(le.AppendUint64(b, uint64(m.Offer)), m.OfferSize)
	}
	b = le.AppendUint32(begin(b, TypeQuote, m.Nanos), m.SymbolID)
	b = le.AppendUint16(le.AppendUint16(b, uint16(m.Bid/meoeq.Cent)), uint16(m.BidSize))
	return le.AppendUint16(le.AppendUint16(b, uint16(m.Offer/meoeq.Cent)), uint16(m.OfferSize))
}

// Decode implements Message, for either form.
func (m *Quote) Decode(p []byte) (err error) {
	if m.Wide = len(p) > 0 && p[0] == TypeWideQuote; m.Wide {
		if m.Nanos, err = open(p, TypeWideQuote, 33); err == nil {
			m.SymbolID = le.Uint32(p[5:])
			m.Bid, m.BidSize = Price(le.Uint64(p[9:])), le.Uint32(p[17:])
			m.Offer, m.OfferSize = Price(le.Uint64(p[21:])), le.Uint32(p[29:])
		}
	} else if m.Nanos, err = open(p, TypeQuote, 17); err == nil {
		m.SymbolID = le.Uint32(p[5:])
		m.Bid, m.BidSize = Price(le.Uint16(p[9:]))*meoeq.Cent, uint32(le.Uint16(p[11:]))
		m.Offer, m.OfferSize = Price(le.Uint16(p[13:]))*meoeq.Cent, uint32(le.Uint16(p[15:]))
	}
	return err
}
