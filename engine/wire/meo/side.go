package meo

// SideResetRequest lifts single side protection.
type SideResetRequest struct {
	ClientMessageID uint32
	MPID            MPID
	ProductID       uint32 // 0 for every product
	Side            byte   // Buy or Sell; BothSides with product 0
}

func (*SideResetRequest) request() {}

// Append implements Message.
func (m SideResetRequest) Append(b []byte) []byte {
	b = append(b, TypeSideResetRequest...)
	b = le.AppendUint32(b, m.ClientMessageID)
	b = appendAlpha(b, m.MPID[:])
	b = le.AppendUint32(b, m.ProductID)
	b = append(b, m.Side)
	return append(b, spaces[:4]...)
}

// Decode implements Message.
func (m *SideResetRequest) Decode(p []byte) error {
	if err := checkRequest(p, TypeSideResetRequest, 19); err != nil {
		return err
	}
	m.ClientMessageID = le.Uint32(p[2:6])
	m.MPID = MPID(p[6:10])
	m.ProductID = le.Uint32(p[10:14])
	m.Side = p[14]
	return nil
}

// SideResetResponse answers a SideResetRequest.
type SideResetResponse struct {
	ClientMessageID uint32
	MPID            MPID
	Status          byte
}

// Append implements Message.
func (m SideResetResponse) Append(b []byte) []byte {
	b = append(b, TypeSideResetResponse...)
	b = le.AppendUint32(b, m.ClientMessageID)
	b = appendAlpha(b, m.MPID[:])
	b = append(b, spaces[:4]...)
	return append(b, m.Status)
}

// Decode implements Message.
func (m *SideResetResponse) Decode(p []byte) error {
	if err := checkVenue(p, TypeSideResetResponse, 15); err != nil {
		return err
	}
	m.ClientMessageID = le.Uint32(p[2:6])
	m.MPID = MPID(p[6:10])
	m.Status = p[14]
	return nil
}

// SideTrigger reports single side protection, naming the order whose last fill set it off. It is
// sequenced.
type SideTrigger struct {
	Time            NanoTime
	MPID            MPID
	ProductID       uint32
	Side            byte
	ClientMessageID uint32
	BulkIndex       uint8
}

// Append implements Message.
func (m SideTrigger) Append(b []byte) []byte {
	b = append(b, TypeSideTrigger...)
	b = le.AppendUint64(b, uint64(m.Time))
	b = appendAlpha(b, m.MPID[:])
	b = le.AppendUint32(b, m.ProductID)
	b = append(b, m.Side)
	b = le.AppendUint32(b, m.ClientMessageID)
	b = append(b, m.BulkIndex)
	return append(b, spaces[:4]...)
}

// Decode implements Message.
func (m *SideTrigger) Decode(p []byte) error {
	if err := checkVenue(p, TypeSideTrigger, 28); err != nil {
		return err
	}
	m.Time = NanoTime(le.Uint64(p[2:10]))
	m.MPID = MPID(p[10:14])
	m.ProductID = le.Uint32(p[14:18])
	m.Side = p[18]
	m.ClientMessageID = le.Uint32(p[19:23])
	m.BulkIndex = p[23]
	return nil
}
