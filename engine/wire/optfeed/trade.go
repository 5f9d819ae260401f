package optfeed

// The trade conditions that Nacre sends. MIAX defines more.
const (
	TradeRegular   = ' '
	TradeAutomatic = 'I'
	TradeReopening = 'J'
	TradeSweep     = 'S' // against an intermarket sweep order
)

// LastSale is a trade, or the new terms of a corrected one.
type LastSale struct {
	Nanos      uint32
	ProductID  uint32
	TradeID    uint32
	Correction uint8
	// A correction names what it replaces. Both are zero on a new trade.
	ReferenceTradeID    uint32
	ReferenceCorrection uint8
	Price               Price
	Size                uint32
	Condition           byte
}

// Append implements Message.
func (m LastSale) Append(b []byte) []byte {
	b = le.AppendUint32(begin(b, TypeLastSale, m.Nanos), m.ProductID)
	b = append(le.AppendUint32(b, m.TradeID), m.Correction)
	b = append(le.AppendUint32(b, m.ReferenceTradeID), m.ReferenceCorrection)
	return append(le.AppendUint32(le.AppendUint32(b, uint32(m.Price)), m.Size), m.Condition)
}

// Decode implements Message.
func (m *LastSale) Decode(p []byte) error {
	if err := check(p, TypeLastSale, 28); err != nil {
		return err
	}
	m.Nanos, m.ProductID = le.Uint32(p[1:5]), le.Uint32(p[5:9])
	m.TradeID, m.Correction = le.Uint32(p[9:13]), p[13]
	m.ReferenceTradeID, m.ReferenceCorrection = le.Uint32(p[14:18]), p[18]
	m.Price, m.Size, m.Condition = Price(le.Uint32(p[19:23])), le.Uint32(p[23:27]), p[27]
	return nil
}

// TradeCancel takes back a LastSale, whose values it repeats.
type TradeCancel struct {
	Nanos      uint32
	ProductID  uint32
	TradeID    uint32
	Correction uint8
	Price      Price
	Size       uint32
	Condition  byte
}

// Append implements Message.
func (m TradeCancel) Append(b []byte) []byte {
	b = le.AppendUint32(begin(b, TypeTradeCancel, m.Nanos), m.ProductID)
	b = append(le.AppendUint32(b, m.TradeID), m.Correction)
	return append(le.AppendUint32(le.AppendUint32(b, uint32(m.Price)), m.Size), m.Condition)
}

// Decode implements Message.
func (m *TradeCancel) Decode(p []byte) error {
	if err := check(p, TypeTradeCancel, 23); err != nil {
		return err
	}
	m.Nanos, m.ProductID = le.Uint32(p[1:5]), le.Uint32(p[5:9])
	m.TradeID, m.Correction = le.Uint32(p[9:13]), p[13]
	m.Price, m.Size, m.Condition = Price(le.Uint32(p[14:18])), le.Uint32(p[18:22]), p[22]
	return nil
}
