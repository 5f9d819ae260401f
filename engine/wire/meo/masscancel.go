package meo

// MassCancelRequest cancels an MPID's orders in one underlying, and blocks more until a ResetRequest.
type MassCancelRequest struct {
	ClientMessageID uint32
	MPID            MPID
	SendTime        uint64 // nanoseconds since the Unix epoch; market makers must fill it in
	Underlying      Symbol
	Scope           byte  // ScopeAll, ScopeDay or ScopeSLAP
	SLAP            uint8 // with ScopeSLAP; bit 0 is code 1
}

func (*MassCancelRequest) request() {}

// Append implements Message.
func (m MassCancelRequest) Append(b []byte) []byte {
	b = append(b, TypeMassCancelRequest...)
	b = le.AppendUint32(b, m.ClientMessageID)
	b = appendAlpha(b, m.MPID[:])
	b = le.AppendUint64(b, m.SendTime)
	b = appendAlpha(b, m.Underlying[:])
	b = append(b, m.Scope)
	b = append(b, m.SLAP)
	return append(b, zeros[:6]...)
}

// Decode implements Message.
func (m *MassCancelRequest) Decode(p []byte) error {
	if err := checkRequest(p, TypeMassCancelRequest, 37); err != nil {
		return err
	}
	m.ClientMessageID = le.Uint32(p[2:6])
	m.MPID = MPID(p[6:10])
	m.SendTime = le.Uint64(p[10:18])
	m.Underlying = Symbol(p[18:29])
	m.Scope = p[29]
	m.SLAP = p[30]
	return nil
}

// MassCancelResponse answers a MassCancelRequest.
type MassCancelResponse struct {
	ClientMessageID uint32
	MPID            MPID
	Status          byte
}

// Append implements Message.
func (m MassCancelResponse) Append(b []byte) []byte {
	b = append(b, TypeMassCancelResponse...)
	b = le.AppendUint32(b, m.ClientMessageID)
	b = appendAlpha(b, m.MPID[:])
	return append(b, m.Status)
}

// Decode implements Message.
func (m *MassCancelResponse) Decode(p []byte) error {
	if err := checkVenue(p, TypeMassCancelResponse, 11); err != nil {
		return err
	}
	m.ClientMessageID = le.Uint32(p[2:6])
	m.MPID = MPID(p[6:10])
	m.Status = p[10]
	return nil
}

// ResetRequest lifts the block that a mass cancel or a protection left on an MPID in one underlying.
type ResetRequest struct {
	ClientMessageID uint32
	MPID            MPID
	Underlying      Symbol
	Scope           byte  // ScopeAll or ScopeSLAP
	SLAP            uint8 // with ScopeSLAP; bit 0 is code 1
}

func (*ResetRequest) request() {}

// Append implements Message.
func (m ResetRequest) Append(b []byte) []byte {
	b = append(b, TypeResetRequest...)
	b = le.AppendUint32(b, m.ClientMessageID)
	b = appendAlpha(b, m.MPID[:])
	b = appendAlpha(b, m.Underlying[:])
	b = append(b, m.Scope)
	b = append(b, m.SLAP)
	return append(b, zeros[:10]...)
}

// Decode implements Message.
func (m *ResetRequest) Decode(p []byte) error {
	if err := checkRequest(p, TypeResetRequest, 33); err != nil {
		return err
	}
	m.ClientMessageID = le.Uint32(p[2:6])
	m.MPID = MPID(p[6:10])
	m.Underlying = Symbol(p[10:21])
	m.Scope = p[21]
	m.SLAP = p[22]
	return nil
}

// ResetResponse answers a ResetRequest.
type ResetResponse struct {
	ClientMessageID uint32
	MPID            MPID
	Status          byte
}

// Append implements Message.
func (m ResetResponse) Append(b []byte) []byte {
	b = append(b, TypeResetResponse...)
	b = le.AppendUint32(b, m.ClientMessageID)
	b = appendAlpha(b, m.MPID[:])
	return append(b, m.Status)
}

// Decode implements Message.
func (m *ResetResponse) Decode(p []byte) error {
	if err := checkVenue(p, TypeResetResponse, 11); err != nil {
		return err
	}
	m.ClientMessageID = le.Uint32(p[2:6])
	m.MPID = MPID(p[6:10])
	m.Status = p[10]
	return nil
}

// ProtectionTrigger reports that an MPID's orders in one underlying were all canceled. It is
// unsequenced.
type ProtectionTrigger struct {
	Time       NanoTime
	MPID       MPID
	Underlying Symbol
	Reason     CancelReason // from CancelDisconnect to CancelARM2Firm, as they are declared
}

// Append implements Message.
func (m ProtectionTrigger) Append(b []byte) []byte {
	b = append(b, TypeProtectionTrigger...)
	b = le.AppendUint64(b, uint64(m.Time))
	b = appendAlpha(b, m.MPID[:])
	b = appendAlpha(b, m.Underlying[:])
	return append(b, byte(m.Reason))
}

// Decode implements Message.
func (m *ProtectionTrigger) Decode(p []byte) error {
	if err := checkVenue(p, TypeProtectionTrigger, 26); err != nil {
		return err
	}
	m.Time = NanoTime(le.Uint64(p[2:10]))
	m.MPID = MPID(p[10:14])
	m.Underlying = Symbol(p[14:25])
	m.Reason = CancelReason(p[25])
	return nil
}

// SLAPTrigger reports a selective purge. It is unsequenced.
type SLAPTrigger struct {
	Time       NanoTime
	MPID       MPID
	Underlying Symbol
	Requested  uint8 // the codes in the request
	Triggered  uint8 // all codes now purged and not reset
}

// Append implements Message.
func (m SLAPTrigger) Append(b []byte) []byte {
	b = append(b, TypeSLAPTrigger...)
	b = le.AppendUint64(b, uint64(m.Time))
	b = appendAlpha(b, m.MPID[:])
	b = appendAlpha(b, m.Underlying[:])
	b = append(b, m.Requested)
	b = append(b, m.Triggered)
	return append(b, spaces[:10]...)
}

// Decode implements Message.
func (m *SLAPTrigger) Decode(p []byte) error {
	if err := checkVenue(p, TypeSLAPTrigger, 37); err != nil {
		return err
	}
	m.Time = NanoTime(le.Uint64(p[2:10]))
	m.MPID = MPID(p[10:14])
	m.Underlying = Symbol(p[14:25])
	m.Requested = p[25]
	m.Triggered = p[26]
	return nil
}
