package optfeed

// SeriesUpdate lists an option, or changes its listing. Its letters are those of meo.SeriesUpdate.
type SeriesUpdate struct {
	Nanos               uint32
	ProductID           uint32 // valid for one session
	Underlying          Symbol
	Security            [6]byte // the option's root symbol
	Expiration          [8]byte // YYYYMMDD
	Strike              Price
	CallPut             byte
	OpeningTime         [8]byte // HH:MM:SS in New York
	ClosingTime         [8]byte
	Restricted          byte // to closing orders
	LongTerm            byte
	Active              byte
	PostingIncrement    byte
	AcceptanceIncrement byte
	OpeningMarket       byte
	PriorityQuoteWidth  Price // on MIAX Options; Pearl reserves these bytes
}

// Append implements Message.
func (m SeriesUpdate) Append(b []byte) []byte {
	b = le.AppendUint32(begin(b, TypeSeriesUpdate, m.Nanos), m.ProductID)
	b = append(b, m.Underlying[:]...)
	b = append(b, m.Security[:]...)
	b = append(b, m.Expiration[:]...)
	b = le.AppendUint32(b, uint32(m.Strike))
	b = append(b, m.CallPut)
	b = append(b, m.OpeningTime[:]...)
	b = append(b, m.ClosingTime[:]...)
	b = append(b, m.Restricted, m.LongTerm, m.Active, m.PostingIncrement, m.AcceptanceIncrement, m.OpeningMarket)
	b = le.AppendUint32(b, uint32(m.PriorityQuoteWidth))
	return append(b, reserved[:]...)
}

// Decode implements Message.
func (m *SeriesUpdate) Decode(p []byte) error {
	if err := check(p, TypeSeriesUpdate, 73); err != nil {
		return err
	}
	m.Nanos = le.Uint32(p[1:5])
	m.ProductID = le.Uint32(p[5:9])
	m.Underlying = Symbol(p[9:20])
	m.Security = [6]byte(p[20:26])
	m.Expiration = [8]byte(p[26:34])
	m.Strike = Price(le.Uint32(p[34:38]))
	m.CallPut = p[38]
	m.OpeningTime = [8]byte(p[39:47])
	m.ClosingTime = [8]byte(p[47:55])
	m.Restricted, m.LongTerm, m.Active = p[55], p[56], p[57]
	m.PostingIncrement, m.AcceptanceIncrement, m.OpeningMarket = p[58], p[59], p[60]
	m.PriorityQuoteWidth = Price(le.Uint32(p[61:65]))
	return nil
}

// The statuses of a SystemState.
const (
	SystemStart = 'S'
	SystemEnd   = 'C'
	TestStart   = '1'
	TestEnd     = '2'
)

// SystemState begins or ends the system's hours, or a test.
type SystemState struct {
	Nanos   uint32
	Version [8]byte
	Session uint32
	Status  byte
}

// Append implements Message.
func (m SystemState) Append(b []byte) []byte {
	b = append(begin(b, TypeSystemState, m.Nanos), m.Version[:]...)
	return append(le.AppendUint32(b, m.Session), m.Status)
}

// Decode implements Message.
func (m *SystemState) Decode(p []byte) error {
	if err := check(p, TypeSystemState, 18); err != nil {
		return err
	}
	m.Nanos = le.Uint32(p[1:5])
	m.Version = [8]byte(p[5:13])
	m.Session = le.Uint32(p[13:17])
	m.Status = p[17]
	return nil
}

// UnderlyingStatus reports a halt, or a coming opening, of all options on one
// underlying. Its letters are those of meo.UnderlyingStatus.
type UnderlyingStatus struct {
	Nanos      uint32
	Underlying Symbol
	Status     byte
	Reason     byte
	// The opening starts at this Unix time, which is zero for a halt.
	ExpectedSeconds, ExpectedNanos uint32
}

// Append implements Message.
func (m UnderlyingStatus) Append(b []byte) []byte {
	b = append(begin(b, TypeUnderlyingStatus, m.Nanos), m.Underlying[:]...)
	b = append(b, m.Status, m.Reason)
	return le.AppendUint32(le.AppendUint32(b, m.ExpectedSeconds), m.ExpectedNanos)
}

// Decode implements Message.
func (m *UnderlyingStatus) Decode(p []byte) error {
	if err := check(p, TypeUnderlyingStatus, 26); err != nil {
		return err
	}
	m.Nanos = le.Uint32(p[1:5])
	m.Underlying = Symbol(p[5:16])
	m.Status, m.Reason = p[16], p[17]
	m.ExpectedSeconds, m.ExpectedNanos = le.Uint32(p[18:22]), le.Uint32(p[22:26])
	return nil
}
