package meoeq

// PriceUpdate gives an order's working price, when it is booked and when that changes.
type PriceUpdate struct {
	Time     Time
	SymbolID uint32
	OrderID  uint64
	Price    Price
	Setter   byte // Yes if it set the NBBO
}

func (m *PriceUpdate) layout(c *cursor) {
	u64(c, &m.Time)
	u32(c, &m.SymbolID)
	u64(c, &m.OrderID)
	u64(c, &m.Price)
	c.letter(&m.Setter)
	c.reserved(9)
}

// Append implements Message.
func (m *PriceUpdate) Append(b []byte) []byte {
	c := writing(b, TypePriceUpdate)
	m.layout(&c)
	return c.b
}

// Decode implements Message.
func (m *PriceUpdate) Decode(p []byte) error {
	c, err := reading(p, TypePriceUpdate, 40)
	if err == nil {
		m.layout(&c)
	}
	return err
}

// Replenishment tells of a reserve order's new displayed part.
type Replenishment struct {
	Time        Time
	SymbolID    uint32
	OrderID     uint64
	SecondaryID uint64 // under which Depth of Market shows it
	Displayed   uint32
}

func (m *Replenishment) layout(c *cursor) {
	u64(c, &m.Time)
	u32(c, &m.SymbolID)
	u64(c, &m.OrderID)
	u64(c, &m.SecondaryID)
	u32(c, &m.Displayed)
	c.reserved(10)
}

// Append implements Message.
func (m *Replenishment) Append(b []byte) []byte {
	c := writing(b, TypeReplenishment)
	m.layout(&c)
	return c.b
}

// Decode implements Message.
func (m *Replenishment) Decode(p []byte) error {
	c, err := reading(p, TypeReplenishment, 44)
	if err == nil {
		m.layout(&c)
	}
	return err
}

// Execution is a fill, or its correction or bust.
type Execution struct {
	Time                Time
	MPID                MPID
	SymbolID            uint32
	ClientOrderID       ClientOrderID
	TradeID             uint64
	ExecutionID         uint64
	Correction          uint8
	TradeStatus         byte
	Price               Price
	Size                uint32
	Instructions        Instructions // Sell alone
	Center              byte
	SecondaryID         uint64
	Liquidity           [3]byte
	LocateAccount       [4]byte
	OriginalCapacity    byte
	AdditionalLiquidity uint8
	CenterMPID          [4]byte
}

func (m *Execution) layout(c *cursor) {
	u64(c, &m.Time)
	c.alpha(m.MPID[:])
	u32(c, &m.SymbolID)
	c.bytes(m.ClientOrderID[:])
	u64(c, &m.TradeID)
	u64(c, &m.ExecutionID)
	u8(c, &m.Correction)
	c.letter(&m.TradeStatus)
	u64(c, &m.Price)
	u32(c, &m.Size)
	u16(c, &m.Instructions)
	c.reserved(1)
	c.letter(&m.Center)
	u64(c, &m.SecondaryID)
	c.bytes(m.Liquidity[:])
	c.bytes(m.LocateAccount[:])
	c.letter(&m.OriginalCapacity)
	u8(c, &m.AdditionalLiquidity)
	c.bytes(m.CenterMPID[:])
	c.reserved(12)
}

// Append implements Message.
func (m *Execution) Append(b []byte) []byte {
	c := writing(b, TypeExecution)
	m.layout(&c)
	return c.b
}

// Decode implements Message.
func (m *Execution) Decode(p []byte) error {
	c, err := reading(p, TypeExecution, 105)
	if err == nil {
		m.layout(&c)
	}
	return err
}
