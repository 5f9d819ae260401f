package meo

import (
	"fmt"
	"slices"
)

// MaxUnits is the most that one Bulk may carry.
const MaxUnits = 25

const (
	bulkHeaderSize         = 19
	bulkResponseHeaderSize = 17
	resultSize             = 13
)

// ErrInvalidBlock is the ErrMalformed of a Bulk whose count is out of range or
// disagrees with its length. The venue answers it with BulkInvalid.
var ErrInvalidBlock = fmt.Errorf("%w: invalid bulk liquidity block", ErrMalformed)

// Bulk is the Bulk Liquidity Message: 1 to MaxUnits units, processed in order.
type Bulk struct {
	ClientMessageID uint32
	SendTime        uint64 // nanoseconds since the Unix epoch; market makers must fill it in
	Units           []Unit
}

func (*Bulk) request() {}

// Append implements Message.
func (m Bulk) Append(b []byte) []byte {
	b = append(b, TypeBulk...)
	b = le.AppendUint32(b, m.ClientMessageID)
	b = le.AppendUint64(b, m.SendTime)
	b = append(b, uint8(len(m.Units)))
	b = append(b, zeros[:4]...)
	for i := range m.Units {
		b = m.Units[i].append(b)
	}
	return b
}

// Decode implements Message, reusing the memory of Units. After ErrInvalidBlock,
// ClientMessageID is set and Units holds as many zero units as the count claimed.
func (m *Bulk) Decode(p []byte) error {
	if len(p) < bulkHeaderSize || TypeOf(p) != TypeBulk {
		return layoutError(p, TypeBulk, bulkHeaderSize+UnitSize)
	}
	m.ClientMessageID = le.Uint32(p[2:6])
	m.SendTime = le.Uint64(p[6:14])
	count, units := int(p[14]), p[bulkHeaderSize:]
	m.Units = slices.Grow(m.Units[:0], count)[:count]
	if count < 1 || count > MaxUnits || len(units) != count*UnitSize {
		clear(m.Units)
		return fmt.Errorf("%w: count is %d and %d bytes follow, want 1 to %d units of %d bytes each",
			ErrInvalidBlock, count, len(units), MaxUnits, UnitSize)
	}
	for i := range m.Units {
		m.Units[i].decode((*[UnitSize]byte)(units[i*UnitSize:]))
	}
	return nil
}

// Result is the venue's answer to one Unit. Its numbers are zero if the unit was refused.
type Result struct {
	Status    OrderStatus
	EngineSeq uint64
	OpenSize  uint32 // on acceptance, before any execution that followed
}

// BulkResponse answers a Bulk with one Result for each unit.
type BulkResponse struct {
	ClientMessageID uint32
	Status          byte  // OK, BulkInvalid or Undefined
	Invalid         uint8 // how many Results are refusals
	Time            NanoTime
	Results         []Result
}

// Append implements Message.
func (m BulkResponse) Append(b []byte) []byte {
	b = append(b, TypeBulkResponse...)
	b = le.AppendUint32(b, m.ClientMessageID)
	b = append(b, m.Status, uint8(len(m.Results)), m.Invalid)
	b = le.AppendUint64(b, uint64(m.Time))
	for _, r := range m.Results {
		b = append(b, byte(r.Status))
		b = le.AppendUint64(b, r.EngineSeq)
		b = le.AppendUint32(b, r.OpenSize)
	}
	return b
}

// Decode implements Message, reusing the memory of Results.
func (m *BulkResponse) Decode(p []byte) error {
	if err := checkVenue(p, TypeBulkResponse, bulkResponseHeaderSize); err != nil {
		return err
	}
	count := int(p[7])
	if size := bulkResponseHeaderSize + count*resultSize; len(p) < size {
		return layoutError(p, TypeBulkResponse, size)
	}
	m.ClientMessageID = le.Uint32(p[2:6])
	m.Status, m.Invalid = p[6], p[8]
	m.Time = NanoTime(le.Uint64(p[9:17]))
	m.Results = slices.Grow(m.Results[:0], count)[:count]
	for i := range m.Results {
		r := (*[resultSize]byte)(p[bulkResponseHeaderSize+i*resultSize:])
		m.Results[i] = Result{Status: OrderStatus(r[0]), EngineSeq: le.Uint64(r[1:9]), OpenSize: le.Uint32(r[9:13])}
	}
	return nil
}
