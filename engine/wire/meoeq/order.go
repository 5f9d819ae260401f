package meoeq

// Terms are what a NewOrder asks for, and its notification repeats.
type Terms struct {
	ClientOrderID   ClientOrderID
	SymbolID        uint32
	Price           Price // zero for a market order
	Size            uint32
	Instructions    Instructions
	TIF             byte
	Type            byte
	Sliding         byte
	SelfTrade       SelfTrade
	SelfTradeGroup  byte
	Routing         Routing
	Collar          SignedPrice // of a market order, and negative for the default
	Capacity        byte
	Account         [16]byte
	ClearingAccount [4]byte
	MinQty          uint32
	MaxFloor        uint32
	DisplayRange    uint32
	PegOffset       SignedPrice
	LocateAccount   [4]byte
	PurgeGroup      byte
}

func (m *Terms) layout(c *cursor) {
	c.bytes(m.ClientOrderID[:])
	u32(c, &m.SymbolID)
	u64(c, &m.Price)
	u32(c, &m.Size)
	u16(c, &m.Instructions)
	c.letter(&m.TIF)
	c.letter(&m.Type)
	c.letter(&m.Sliding)
	u8(c, &m.SelfTrade)
	c.letter(&m.SelfTradeGroup)
	u8(c, &m.Routing)
	u64(c, &m.Collar)
	c.letter(&m.Capacity)
	c.bytes(m.Account[:])
	c.bytes(m.ClearingAccount[:])
	u32(c, &m.MinQty)
	u32(c, &m.MaxFloor)
	u32(c, &m.DisplayRange)
	u64(c, &m.PegOffset)
	c.bytes(m.LocateAccount[:])
	c.letter(&m.PurgeGroup)
}

// NewOrder enters one order.
type NewOrder struct {
	MPID MPID
	Terms
}

func (m *NewOrder) layout(c *cursor) {
	c.reserved(8)
	c.alpha(m.MPID[:])
	m.Terms.layout(c)
	c.reserved(19)
}

// Append implements Message.
func (m *NewOrder) Append(b []byte) []byte {
	c := writing(b, TypeNewOrder)
	m.layout(&c)
	return c.b
}

// Decode implements Message.
func (m *NewOrder) Decode(p []byte) error {
	c, err := readingRequest(p, TypeNewOrder, 131)
	if err == nil {
		m.layout(&c)
	}
	return err
}

func (*NewOrder) request() {}

// NewOrderResponse answers a NewOrder. It is sequenced only if Status is OK.
type NewOrderResponse struct {
	Time          Time
	MPID          MPID
	ClientOrderID ClientOrderID
	SymbolID      uint32
	OrderID       uint64 // zero if refused
	Price         Price
	Size          uint32
	Status        byte
}

func (m *NewOrderResponse) layout(c *cursor) {
	u64(c, &m.Time)
	c.alpha(m.MPID[:])
	c.bytes(m.ClientOrderID[:])
	u32(c, &m.SymbolID)
	u64(c, &m.OrderID)
	u64(c, &m.Price)
	u32(c, &m.Size)
	c.letter(&m.Status)
	c.reserved(10)
}

// Append implements Message.
func (m *NewOrderResponse) Append(b []byte) []byte {
	c := writing(b, TypeNewOrderResponse)
	m.layout(&c)
	return c.b
}

// Decode implements Message.
func (m *NewOrderResponse) Decode(p []byte) error {
	c, err := reading(p, TypeNewOrderResponse, 69)
	if err == nil {
		m.layout(&c)
	}
	return err
}

// OrderNotification is a copy of an accepted order.
type OrderNotification struct {
	Time    Time
	MPID    MPID
	OrderID uint64
	Terms
	OriginalCapacity byte // before the port overrode it
}

func (m *OrderNotification) layout(c *cursor) {
	u64(c, &m.Time)
	c.alpha(m.MPID[:])
	u64(c, &m.OrderID)
	m.Terms.layout(c)
	c.letter(&m.OriginalCapacity)
	c.reserved(18)
}

// Append implements Message.
func (m *OrderNotification) Append(b []byte) []byte {
	c := writing(b, TypeOrderNotification)
	m.layout(&c)
	return c.b
}

// Decode implements Message.
func (m *OrderNotification) Decode(p []byte) error {
	c, err := reading(p, TypeOrderNotification, 139)
	if err == nil {
		m.layout(&c)
	}
	return err
}
