package meoeq

// Modify changes an open order. Every field is given, changed or not.
type Modify struct {
	MPID          MPID
	ClientOrderID ClientOrderID
	OriginalID    ClientOrderID
	SymbolID      uint32
	Price         Price
	Size          uint32 // including what has been filled
	Instructions  ModifyInstructions
	MinQty        uint32
	MaxFloor      uint32
	LocateAccount [4]byte
}

func (m *Modify) layout(c *cursor) {
	c.reserved(8)
	c.alpha(m.MPID[:])
	c.bytes(m.ClientOrderID[:])
	c.bytes(m.OriginalID[:])
	u32(c, &m.SymbolID)
	u64(c, &m.Price)
	u32(c, &m.Size)
	u8(c, &m.Instructions)
	u32(c, &m.MinQty)
	u32(c, &m.MaxFloor)
	c.bytes(m.LocateAccount[:])
	c.reserved(28)
}

// Append implements Message.
func (m *Modify) Append(b []byte) []byte {
	c := writing(b, TypeModify)
	m.layout(&c)
	return c.b
}

// Decode implements Message.
func (m *Modify) Decode(p []byte) error {
	c, err := readingRequest(p, TypeModify, 111)
	if err == nil {
		m.layout(&c)
	}
	return err
}

func (*Modify) request() {}

// ModifyResponse answers a Modify. It is sequenced only if Status is OK.
type ModifyResponse struct {
	Time          Time
	MPID          MPID
	ClientOrderID ClientOrderID
	OriginalID    ClientOrderID
	SymbolID      uint32
	OrderID       uint64
	Leaves        uint32
	Price         Price
	Status        byte
}

func (m *ModifyResponse) layout(c *cursor) {
	u64(c, &m.Time)
	c.alpha(m.MPID[:])
	c.bytes(m.ClientOrderID[:])
	c.bytes(m.OriginalID[:])
	u32(c, &m.SymbolID)
	u64(c, &m.OrderID)
	u32(c, &m.Leaves)
	u64(c, &m.Price)
	c.letter(&m.Status)
	c.reserved(10)
}

// Append implements Message.
func (m *ModifyResponse) Append(b []byte) []byte {
	c := writing(b, TypeModifyResponse)
	m.layout(&c)
	return c.b
}

// Decode implements Message.
func (m *ModifyResponse) Decode(p []byte) error {
	c, err := reading(p, TypeModifyResponse, 89)
	if err == nil {
		m.layout(&c)
	}
	return err
}

// ModifyNotification tells of a modification that is made, pending, or refused after it was pending.
type ModifyNotification struct {
	Time          Time
	MPID          MPID
	ClientOrderID ClientOrderID
	OriginalID    ClientOrderID // empty once a pending request is settled
	SymbolID      uint32
	OrderID       uint64
	Price         Price
	Size          uint32
	Leaves        uint32
	Instructions  ModifyInstructions
	MinQty        uint32
	MaxFloor      uint32
	PendingStatus byte
	PendingReason byte
	LocateAccount [4]byte
}

func (m *ModifyNotification) layout(c *cursor) {
	u64(c, &m.Time)
	c.alpha(m.MPID[:])
	c.bytes(m.ClientOrderID[:])
	c.bytes(m.OriginalID[:])
	u32(c, &m.SymbolID)
	u64(c, &m.OrderID)
	u64(c, &m.Price)
	u32(c, &m.Size)
	u32(c, &m.Leaves)
	u8(c, &m.Instructions)
	u32(c, &m.MinQty)
	u32(c, &m.MaxFloor)
	c.letter(&m.PendingStatus)
	c.letter(&m.PendingReason)
	c.bytes(m.LocateAccount[:])
	c.reserved(26)
}

// Append implements Message.
func (m *ModifyNotification) Append(b []byte) []byte {
	c := writing(b, TypeModifyNotification)
	m.layout(&c)
	return c.b
}

// Decode implements Message.
func (m *ModifyNotification) Decode(p []byte) error {
	c, err := reading(p, TypeModifyNotification, 123)
	if err == nil {
		m.layout(&c)
	}
	return err
}
