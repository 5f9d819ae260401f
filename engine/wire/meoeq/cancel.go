package meoeq

// Cancel cancels an open order.
type Cancel struct {
	MPID          MPID
	ClientOrderID ClientOrderID
	OriginalID    ClientOrderID
	SymbolID      uint32
}

func (m *Cancel) layout(c *cursor) {
	c.reserved(8)
	c.alpha(m.MPID[:])
	c.bytes(m.ClientOrderID[:])
	c.bytes(m.OriginalID[:])
	u32(c, &m.SymbolID)
	c.reserved(10)
}

// Append implements Message.
func (m *Cancel) Append(b []byte) []byte {
	c := writing(b, TypeCancel)
	m.layout(&c)
	return c.b
}

// Decode implements Message.
func (m *Cancel) Decode(p []byte) error {
	c, err := readingRequest(p, TypeCancel, 68)
	if err == nil {
		m.layout(&c)
	}
	return err
}

func (*Cancel) request() {}

// CancelResponse answers a Cancel. It is sequenced only if Status is OK.
type CancelResponse struct {
	Time          Time
	MPID          MPID
	ClientOrderID ClientOrderID
	OriginalID    ClientOrderID
	SymbolID      uint32
	OrderID       uint64
	Leaves        uint32 // still routed
	Status        byte
}

func (m *CancelResponse) layout(c *cursor) {
	u64(c, &m.Time)
	c.alpha(m.MPID[:])
	c.bytes(m.ClientOrderID[:])
	c.bytes(m.OriginalID[:])
	u32(c, &m.SymbolID)
	u64(c, &m.OrderID)
	u32(c, &m.Leaves)
	c.letter(&m.Status)
	c.reserved(10)
}

// Append implements Message.
func (m *CancelResponse) Append(b []byte) []byte {
	c := writing(b, TypeCancelResponse)
	m.layout(&c)
	return c.b
}

// Decode implements Message.
func (m *CancelResponse) Decode(p []byte) error {
	c, err := reading(p, TypeCancelResponse, 81)
	if err == nil {
		m.layout(&c)
	}
	return err
}

// CancelNotification tells of an order that is canceled or reduced, for whatever reason.
type CancelNotification struct {
	Time          Time
	MPID          MPID
	ClientOrderID ClientOrderID // of the order, not the request
	SymbolID      uint32
	OrderID       uint64
	Leaves        uint32
	Reason        byte
	LastPrice     Price // of the trade that self-trade protection prevented
	LastSize      uint32
	PendingStatus byte
	PendingReason byte
}

func (m *CancelNotification) layout(c *cursor) {
	u64(c, &m.Time)
	c.alpha(m.MPID[:])
	c.bytes(m.ClientOrderID[:])
	u32(c, &m.SymbolID)
	u64(c, &m.OrderID)
	u32(c, &m.Leaves)
	c.letter(&m.Reason)
	u64(c, &m.LastPrice)
	u32(c, &m.LastSize)
	c.letter(&m.PendingStatus)
	c.letter(&m.PendingReason)
	c.reserved(8)
}

// Append implements Message.
func (m *CancelNotification) Append(b []byte) []byte {
	c := writing(b, TypeCancelNotification)
	m.layout(&c)
	return c.b
}

// Decode implements Message.
func (m *CancelNotification) Decode(p []byte) error {
	c, err := reading(p, TypeCancelNotification, 73)
	if err == nil {
		m.layout(&c)
	}
	return err
}
