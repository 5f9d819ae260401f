package meoeq

// SymbolUpdate gives a stock's id for the day.
type SymbolUpdate struct {
	Time          Time
	SymbolID      uint32
	Ticker        [11]byte
	Test          byte
	Lot           uint32
	OpeningTime   [8]byte
	ClosingTime   [8]byte
	PrimaryMarket byte
}

func (m *SymbolUpdate) layout(c *cursor) {
	u64(c, &m.Time)
	u32(c, &m.SymbolID)
	c.alpha(m.Ticker[:])
	c.reserved(1)
	c.letter(&m.Test)
	c.reserved(1)
	u32(c, &m.Lot)
	c.alpha(m.OpeningTime[:])
	c.alpha(m.ClosingTime[:])
	c.letter(&m.PrimaryMarket)
	c.reserved(12)
}

// Append implements Message.
func (m *SymbolUpdate) Append(b []byte) []byte {
	c := writing(b, TypeSymbolUpdate)
	m.layout(&c)
	return c.b
}

// Decode implements Message.
func (m *SymbolUpdate) Decode(p []byte) error {
	c, err := reading(p, TypeSymbolUpdate, 61)
	if err == nil {
		m.layout(&c)
	}
	return err
}

// SystemState marks the start and the end of an engine's day.
type SystemState struct {
	Time    Time
	Version [8]byte
	Session uint8
	Status  byte
}

func (m *SystemState) layout(c *cursor) {
	u64(c, &m.Time)
	c.alpha(m.Version[:])
	u8(c, &m.Session)
	c.letter(&m.Status)
	c.reserved(8)
}

// Append implements Message.
func (m *SystemState) Append(b []byte) []byte {
	c := writing(b, TypeSystemState)
	m.layout(&c)
	return c.b
}

// Decode implements Message.
func (m *SystemState) Decode(p []byte) error {
	c, err := reading(p, TypeSystemState, 28)
	if err == nil {
		m.layout(&c)
	}
	return err
}
