package eqfeed

// SymbolUpdate lists a stock.
type SymbolUpdate struct {
	Nanos         uint32
	SymbolID      uint32
	Ticker        [11]byte
	Test          byte
	Lot           uint16
	OpeningTime   [8]byte
	ClosingTime   [8]byte
	PrimaryMarket byte
}

// Append implements Message.
func (m SymbolUpdate) Append(b []byte) []byte {
	b = begin(b, TypeSymbolUpdate, m.Nanos)
	b = le.AppendUint32(b, m.SymbolID)
	b = append(b, m.Ticker[:]...)
	b = append(b, 0)
	b = append(b, m.Test)
	b = append(b, 0)
	b = le.AppendUint16(b, m.Lot)
	b = append(b, m.OpeningTime[:]...)
	b = append(b, m.ClosingTime[:]...)
	return append(b, m.PrimaryMarket)
}

// Decode implements Message.
func (m *SymbolUpdate) Decode(p []byte) (err error) {
	if m.Nanos, err = open(p, TypeSymbolUpdate, 42); err != nil {
		return err
	}
	m.SymbolID = le.Uint32(p[5:])
	m.Ticker = [11]byte(p[9:])
	m.Test = p[21]
	m.Lot = le.Uint16(p[23:])
	m.OpeningTime = [8]byte(p[25:])
	m.ClosingTime = [8]byte(p[33:])
	m.PrimaryMarket = p[41]
	return nil
}

// SystemState marks the start or end of the system's hours, or of a test.
type SystemState struct {
	Nanos   uint32
	Version [8]byte
	Session uint8
	Status  byte
}

// Append implements Message.
func (m SystemState) Append(b []byte) []byte {
	b = begin(b, TypeSystemState, m.Nanos)
	b = append(b, m.Version[:]...)
	b = append(b, m.Session)
	return append(b, m.Status)
}

// Decode implements Message.
func (m *SystemState) Decode(p []byte) (err error) {
	if m.Nanos, err = open(p, TypeSystemState, 15); err != nil {
		return err
	}
	m.Version = [8]byte(p[5:])
	m.Session = p[13]
	m.Status = p[14]
	return nil
}

// TradingStatus says whether and how a stock trades.
type TradingStatus struct {
	Nanos         uint32
	SymbolID      uint32
	Trading       uint8
	Phase         uint8
	ShortSaleTest byte
}

// Append implements Message.
func (m TradingStatus) Append(b []byte) []byte {
	b = begin(b, TypeTradingStatus, m.Nanos)
	b = le.AppendUint32(b, m.SymbolID)
	b = append(b, m.Trading)
	b = append(b, m.Phase)
	return append(b, m.ShortSaleTest)
}

// Decode implements Message.
func (m *TradingStatus) Decode(p []byte) (err error) {
	if m.Nanos, err = open(p, TypeTradingStatus, 12); err != nil {
		return err
	}
	m.SymbolID = le.Uint32(p[5:])
	m.Trading = p[9]
	m.Phase = p[10]
	m.ShortSaleTest = p[11]
	return nil
}

// The values of TradingStatus.Trading.
const (
	PreOpen = iota + 1
	Trading
	Halted
	OperationalHalt
	Closed
)

// The values of TradingStatus.Phase that a venue with regular hours alone has.
const (
	PreOpening     = 1
	RegularSession = 3
)
