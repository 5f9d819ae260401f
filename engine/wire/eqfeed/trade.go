package eqfeed

// Trade is a last sale on ToM. On DoM it is a trade of no displayed order, or a correction.
type Trade struct {
	Nanos      uint32
	SymbolID   uint32
	TradeID    uint64
	Correction uint8
	Price      Price
	Size       uint32
	Flags      uint8
}

// Append implements Message.
func (m Trade) Append(b []byte) []byte {
	b = begin(b, TypeTrade, m.Nanos)
	b = le.AppendUint32(b, m.SymbolID)
	b = le.AppendUint64(b, m.TradeID)
	b = append(b, m.Correction)
	b = le.AppendUint64(b, uint64(m.Price))
	b = le.AppendUint32(b, m.Size)
	return append(b, m.Flags)
}

// Decode implements Message.
func (m *Trade) Decode(p []byte) (err error) {
	if m.Nanos, err = open(p, TypeTrade, 31); err != nil {
		return err
	}
	m.SymbolID = le.Uint32(p[5:])
	m.TradeID = le.Uint64(p[9:])
	m.Correction = p[17]
	m.Price = Price(le.Uint64(p[18:]))
	m.Size = le.Uint32(p[26:])
	m.Flags = p[30]
	return nil
}

// TradeCancel busts a trade, as it last stood.
type TradeCancel struct {
	Nanos      uint32
	SymbolID   uint32
	TradeID    uint64
	Correction uint8
	Price      Price
	Size       uint32
}

// Append implements Message.
func (m TradeCancel) Append(b []byte) []byte {
	b = begin(b, TypeTradeCancel, m.Nanos)
	b = le.AppendUint32(b, m.SymbolID)
	b = le.AppendUint64(b, m.TradeID)
	b = append(b, m.Correction)
	b = le.AppendUint64(b, uint64(m.Price))
	return le.AppendUint32(b, m.Size)
}

// Decode implements Message.
func (m *TradeCancel) Decode(p []byte) (err error) {
	if m.Nanos, err = open(p, TypeTradeCancel, 30); err != nil {
		return err
	}
	m.SymbolID = le.Uint32(p[5:])
	m.TradeID = le.Uint64(p[9:])
	m.Correction = p[17]
	m.Price = Price(le.Uint64(p[18:]))
	m.Size = le.Uint32(p[26:])
	return nil
}

// The flags of a Trade or an OrderExecution.
const (
	Reportable = 1 << iota // to the consolidated tape
	Retail
)
