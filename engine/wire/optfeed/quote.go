package optfeed

import (
	"fmt"
	"math"
	"strings"

	"github.com/nacre-markets/nacre/engine/wire/meo"
)

// The conditions of a Level.
const (
	QuoteRegular  = 'A'
	QuoteCustomer = 'B' // a public customer, priority or not, is at this price
	QuoteNotFirm  = 'C'
	QuoteHalted   = 'T'
)

// Level is the best bid or the best offer.
type Level struct {
	Price        Price
	Size         uint32
	CustomerSize uint32 // the part of Size that is priority customers'
	Condition    byte
}

const compactLevelSize, wideLevelSize = 7, 13

// The compact forms hold whole cents, and two bytes of each number.
func (l Level) needsWide() bool {
	return l.Price%meo.Cent != 0 || max(uint32(l.Price/meo.Cent), l.Size, l.CustomerSize) > math.MaxUint16
}

func (l Level) append(b []byte, wide bool) []byte {
	if wide {
		b = le.AppendUint32(le.AppendUint32(le.AppendUint32(b, uint32(l.Price)), l.Size), l.CustomerSize)
	} else {
		b = le.AppendUint16(le.AppendUint16(le.AppendUint16(b, uint16(l.Price/meo.Cent)), uint16(l.Size)), uint16(l.CustomerSize))
	}
	return append(b, l.Condition)
}

func (l *Level) decode(p []byte, wide bool) {
	if wide {
		*l = Level{Price(le.Uint32(p[0:4])), le.Uint32(p[4:8]), le.Uint32(p[8:12]), p[12]}
	} else {
		*l = Level{Price(le.Uint16(p[0:2])) * meo.Cent, uint32(le.Uint16(p[2:4])), uint32(le.Uint16(p[4:6])), p[6]}
	}
}

func levelSize(wide bool) int {
	if wide {
		return wideLevelSize
	}
	return compactLevelSize
}

// OneSided changes a series' best bid or its best offer, and leaves the other as it was.
type OneSided struct {
	Nanos     uint32
	ProductID uint32
	Offer     bool
	// ByCustomer says that a new priority customer order has bettered the price.
	ByCustomer bool
	// Wide asks for the long form, which Append also takes when the values need it.
	Wide bool
	Level
}

// A one-sided message's place in this string holds its three flags.
const oneSidedTypes = "BOhiWAjk"

const offerBit, customerBit, wideBit = 1, 2, 4

// Append implements Message.
func (m OneSided) Append(b []byte) []byte {
	form := 0
	if m.Offer {
		form |= offerBit
	}
	if m.ByCustomer {
		form |= customerBit
	}
	if m.Wide || m.needsWide() {
		form |= wideBit
	}
	return m.append(le.AppendUint32(begin(b, oneSidedTypes[form], m.Nanos), m.ProductID), form&wideBit != 0)
}

// Decode implements Message.
func (m *OneSided) Decode(p []byte) error {
	form := -1
	if len(p) > 0 {
		form = strings.IndexByte(oneSidedTypes, p[0])
	}
	if form < 0 {
		return fmt.Errorf("%w: type is %q, want one of %s", ErrMalformed, p[:min(len(p), 1)], oneSidedTypes)
	}
	if err := check(p, p[0], 9+levelSize(form&wideBit != 0)); err != nil {
		return err
	}
	m.Offer, m.ByCustomer, m.Wide = form&offerBit != 0, form&customerBit != 0, form&wideBit != 0
	m.Nanos, m.ProductID = le.Uint32(p[1:5]), le.Uint32(p[5:9])
	m.decode(p[9:], m.Wide)
	return nil
}

// TwoSided changes a series' best bid and offer together.
type TwoSided struct {
	Nanos      uint32
	ProductID  uint32
	Wide       bool // as in OneSided
	Bid, Offer Level
}

func twoSidedType(wide bool) byte {
	if wide {
		return TypeWideTwoSided
	}
	return TypeTwoSided
}

// Append implements Message.
func (m TwoSided) Append(b []byte) []byte {
	wide := m.Wide || m.Bid.needsWide() || m.Offer.needsWide()
	b = le.AppendUint32(begin(b, twoSidedType(wide), m.Nanos), m.ProductID)
	return m.Offer.append(m.Bid.append(b, wide), wide)
}

// Decode implements Message.
func (m *TwoSided) Decode(p []byte) error {
	wide := len(p) > 0 && p[0] == TypeWideTwoSided
	if err := check(p, twoSidedType(wide), 9+2*levelSize(wide)); err != nil {
		return err
	}
	m.Nanos, m.ProductID, m.Wide = le.Uint32(p[1:5]), le.Uint32(p[5:9]), wide
	m.Bid.decode(p[9:], wide)
	m.Offer.decode(p[9+levelSize(wide):], wide)
	return nil
}
