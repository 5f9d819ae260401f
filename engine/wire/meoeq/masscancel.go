package meoeq

// MassCancel cancels, blocks or unblocks an MPID's orders on every engine.
type MassCancel struct {
	MPID          MPID
	ClientOrderID ClientOrderID
	Scope         byte
	Action        byte
	PurgeGroup    byte
}

func (m *MassCancel) layout(c *cursor) {
	c.reserved(8)
	c.alpha(m.MPID[:])
	c.bytes(m.ClientOrderID[:])
	c.letter(&m.Scope)
	c.letter(&m.Action)
	c.letter(&m.PurgeGroup)
	c.reserved(9)
}

// Append implements Message.
func (m *MassCancel) Append(b []byte) []byte {
	c := writing(b, TypeMassCancel)
	m.layout(&c)
	return c.b
}

// Decode implements Message.
func (m *MassCancel) Decode(p []byte) error {
	c, err := readingRequest(p, TypeMassCancel, 46)
	if err == nil {
		m.layout(&c)
	}
	return err
}

func (*MassCancel) request() {}

// MassCancelResponse answers a MassCancel. It is unsequenced.
type MassCancelResponse struct {
	Time          Time
	MPID          MPID
	ClientOrderID ClientOrderID
	Engines       uint8
	Statuses      [MaxEngines]byte // one for each engine
}

func (m *MassCancelResponse) layout(c *cursor) {
	u64(c, &m.Time)
	c.alpha(m.MPID[:])
	c.bytes(m.ClientOrderID[:])
	u8(c, &m.Engines)
	c.alpha(m.Statuses[:])
	c.reserved(10)
}

// Append implements Message.
func (m *MassCancelResponse) Append(b []byte) []byte {
	c := writing(b, TypeMassCancelResponse)
	m.layout(&c)
	return c.b
}

// Decode implements Message.
func (m *MassCancelResponse) Decode(p []byte) error {
	c, err := reading(p, TypeMassCancelResponse, 69)
	if err == nil {
		m.layout(&c)
	}
	return err
}
