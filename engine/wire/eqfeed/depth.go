package eqfeed

// SymbolClear empties a stock's book.
type SymbolClear struct {
	Nanos    uint32
	SymbolID uint32
}

// Append implements Message.
func (m SymbolClear) Append(b []byte) []byte {
	b = begin(b, TypeSymbolClear, m.Nanos)
	return le.AppendUint32(b, m.SymbolID)
}

// Decode implements Message.
func (m *SymbolClear) Decode(p []byte) (err error) {
	if m.Nanos, err = open(p, TypeSymbolClear, 9); err != nil {
		return err
	}
	m.SymbolID = le.Uint32(p[5:])
	return nil
}

// AddOrder displays an order.
type AddOrder struct {
	Nanos       uint32
	SymbolID    uint32
	OrderID     uint64
	Side        byte
	Price       Price
	Size        uint32
	Attribution [4]byte // an MPID, RTAL or spaces
}

// Append implements Message.
func (m AddOrder) Append(b []byte) []byte {
	b = begin(b, TypeAddOrder, m.Nanos)
	b = le.AppendUint32(b, m.SymbolID)
	b = le.AppendUint64(b, m.OrderID)
	b = append(b, m.Side)
	b = le.AppendUint64(b, uint64(m.Price))
	b = le.AppendUint32(b, m.Size)
	return append(b, m.Attribution[:]...)
}

// Decode implements Message.
func (m *AddOrder) Decode(p []byte) (err error) {
	if m.Nanos, err = open(p, TypeAddOrder, 34); err != nil {
		return err
	}
	m.SymbolID = le.Uint32(p[5:])
	m.OrderID = le.Uint64(p[9:])
	m.Side = p[17]
	m.Price = Price(le.Uint64(p[18:]))
	m.Size = le.Uint32(p[26:])
	m.Attribution = [4]byte(p[30:])
	return nil
}

// ModifyOrder gives an order's new displayed price and size.
type ModifyOrder struct {
	Nanos    uint32
	SymbolID uint32
	OrderID  uint64
	Price    Price
	Size     uint32
	Flags    uint8 // LostPlace, or none
}

// Append implements Message.
func (m ModifyOrder) Append(b []byte) []byte {
	b = begin(b, TypeModifyOrder, m.Nanos)
	b = le.AppendUint32(b, m.SymbolID)
	b = le.AppendUint64(b, m.OrderID)
	b = le.AppendUint64(b, uint64(m.Price))
	b = le.AppendUint32(b, m.Size)
	return append(b, m.Flags)
}

// Decode implements Message.
func (m *ModifyOrder) Decode(p []byte) (err error) {
	if m.Nanos, err = open(p, TypeModifyOrder, 30); err != nil {
		return err
	}
	m.SymbolID = le.Uint32(p[5:])
	m.OrderID = le.Uint64(p[9:])
	m.Price = Price(le.Uint64(p[17:]))
	m.Size = le.Uint32(p[25:])
	m.Flags = p[29]
	return nil
}

// DeleteOrder removes an order that has not traded away.
type DeleteOrder struct {
	Nanos    uint32
	SymbolID uint32
	OrderID  uint64
}

// Append implements Message.
func (m DeleteOrder) Append(b []byte) []byte {
	b = begin(b, TypeDeleteOrder, m.Nanos)
	b = le.AppendUint32(b, m.SymbolID)
	return le.AppendUint64(b, m.OrderID)
}

// Decode implements Message.
func (m *DeleteOrder) Decode(p []byte) (err error) {
	if m.Nanos, err = open(p, TypeDeleteOrder, 17); err != nil {
		return err
	}
	m.SymbolID = le.Uint32(p[5:])
	m.OrderID = le.Uint64(p[9:])
	return nil
}

// OrderExecution takes shares from a displayed order. Nothing follows if that leaves none.
type OrderExecution struct {
	Nanos    uint32
	SymbolID uint32
	OrderID  uint64
	TradeID  uint64
	Price    Price
	Size     uint32
	Flags    uint8
}

// Append implements Message.
func (m OrderExecution) Append(b []byte) []byte {
	b = begin(b, TypeOrderExecution, m.Nanos)
	b = le.AppendUint32(b, m.SymbolID)
	b = le.AppendUint64(b, m.OrderID)
	b = le.AppendUint64(b, m.TradeID)
	b = le.AppendUint64(b, uint64(m.Price))
	b = le.AppendUint32(b, m.Size)
	return append(b, m.Flags)
}

// Decode implements Message.
func (m *OrderExecution) Decode(p []byte) (err error) {
	if m.Nanos, err = open(p, TypeOrderExecution, 38); err != nil {
		return err
	}
	m.SymbolID = le.Uint32(p[5:])
	m.OrderID = le.Uint64(p[9:])
	m.TradeID = le.Uint64(p[17:])
	m.Price = Price(le.Uint64(p[25:]))
	m.Size = le.Uint32(p[33:])
	m.Flags = p[37]
	return nil
}

// LostPlace says that a modified order went to the back of its queue.
const LostPlace = 1
