package meo

// AssignRequest assigns a market maker's MPID to a series, or unassigns it.
type AssignRequest struct {
	ClientMessageID uint32
	MPID            MPID
	ProductID       uint32 // the call's; its put follows
	Action          byte   // ActionAssign or ActionUnassign
}

func (*AssignRequest) request() {}

// Append implements Message.
func (m AssignRequest) Append(b []byte) []byte {
	b = append(b, TypeAssignRequest...)
	b = le.AppendUint32(b, m.ClientMessageID)
	b = appendAlpha(b, m.MPID[:])
	b = le.AppendUint32(b, m.ProductID)
	return append(b, m.Action)
}

// Decode implements Message.
func (m *AssignRequest) Decode(p []byte) error {
	if err := checkRequest(p, TypeAssignRequest, 15); err != nil {
		return err
	}
	m.ClientMessageID = le.Uint32(p[2:6])
	m.MPID = MPID(p[6:10])
	m.ProductID = le.Uint32(p[10:14])
	m.Action = p[14]
	return nil
}

// AssignResponse answers an AssignRequest.
type AssignResponse struct {
	ClientMessageID uint32
	MPID            MPID
	Status          byte
}

// Append implements Message.
func (m AssignResponse) Append(b []byte) []byte {
	b = append(b, TypeAssignResponse...)
	b = le.AppendUint32(b, m.ClientMessageID)
	b = appendAlpha(b, m.MPID[:])
	return append(b, m.Status)
}

// Decode implements Message.
func (m *AssignResponse) Decode(p []byte) error {
	if err := checkVenue(p, TypeAssignResponse, 11); err != nil {
		return err
	}
	m.ClientMessageID = le.Uint32(p[2:6])
	m.MPID = MPID(p[6:10])
	m.Status = p[10]
	return nil
}

// SelfTradeRequest turns self-trade protection on or off for an EEM's MPID.
type SelfTradeRequest struct {
	ClientMessageID uint32
	MPID            MPID
	Action          byte // ActionDesignate or ActionUnassign
}

func (*SelfTradeRequest) request() {}

// Append implements Message.
func (m SelfTradeRequest) Append(b []byte) []byte {
	b = append(b, TypeSelfTradeRequest...)
	b = le.AppendUint32(b, m.ClientMessageID)
	b = appendAlpha(b, m.MPID[:])
	return append(b, m.Action)
}

// Decode implements Message.
func (m *SelfTradeRequest) Decode(p []byte) error {
	if err := checkRequest(p, TypeSelfTradeRequest, 11); err != nil {
		return err
	}
	m.ClientMessageID = le.Uint32(p[2:6])
	m.MPID = MPID(p[6:10])
	m.Action = p[10]
	return nil
}

// SelfTradeResponse answers a SelfTradeRequest.
type SelfTradeResponse struct {
	ClientMessageID uint32
	MPID            MPID
	Status          byte
}

// Append implements Message.
func (m SelfTradeResponse) Append(b []byte) []byte {
	b = append(b, TypeSelfTradeResponse...)
	b = le.AppendUint32(b, m.ClientMessageID)
	b = appendAlpha(b, m.MPID[:])
	return append(b, m.Status)
}

// Decode implements Message.
func (m *SelfTradeResponse) Decode(p []byte) error {
	if err := checkVenue(p, TypeSelfTradeResponse, 11); err != nil {
		return err
	}
	m.ClientMessageID = le.Uint32(p[2:6])
	m.MPID = MPID(p[6:10])
	m.Status = p[10]
	return nil
}
