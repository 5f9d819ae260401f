package meo

// ARM2Request sets or deletes a market maker's ARM² setting for one underlying.
type ARM2Request struct {
	ClientMessageID uint32
	MPID            MPID
	Action          byte // ActionSet or ActionDelete
	Underlying      Symbol
	Count           uint32 // ARM triggers
	Period          uint32 // milliseconds
}

func (*ARM2Request) request() {}

// Append implements Message.
func (m ARM2Request) Append(b []byte) []byte {
	b = append(b, TypeARM2Request...)
	b = le.AppendUint32(b, m.ClientMessageID)
	b = appendAlpha(b, m.MPID[:])
	b = append(b, m.Action)
	b = appendAlpha(b, m.Underlying[:])
	b = le.AppendUint32(b, m.Count)
	return le.AppendUint32(b, m.Period)
}

// Decode implements Message.
func (m *ARM2Request) Decode(p []byte) error {
	if err := checkRequest(p, TypeARM2Request, 30); err != nil {
		return err
	}
	m.ClientMessageID = le.Uint32(p[2:6])
	m.MPID = MPID(p[6:10])
	m.Action = p[10]
	m.Underlying = Symbol(p[11:22])
	m.Count = le.Uint32(p[22:26])
	m.Period = le.Uint32(p[26:30])
	return nil
}

// ARM2Response answers an ARM2Request.
type ARM2Response ARMResponse

// Append implements Message.
func (m ARM2Response) Append(b []byte) []byte {
	return (*ARMResponse)(&m).appendAs(b, TypeARM2Response)
}

// Decode implements Message.
func (m *ARM2Response) Decode(p []byte) error { return (*ARMResponse)(m).decodeAs(p, TypeARM2Response) }

// ARM2Setting reports an ARM² setting at the start of the day and on each change. It is sequenced.
type ARM2Setting struct {
	Time       NanoTime
	MPID       MPID
	Action     byte // ActionSet or ActionDelete
	Underlying Symbol
	Count      uint32 // ARM triggers
	Period     uint32 // milliseconds
}

// Append implements Message.
func (m ARM2Setting) Append(b []byte) []byte {
	b = append(b, TypeARM2Setting...)
	b = le.AppendUint64(b, uint64(m.Time))
	b = appendAlpha(b, m.MPID[:])
	b = append(b, m.Action)
	b = appendAlpha(b, m.Underlying[:])
	b = le.AppendUint32(b, m.Count)
	b = le.AppendUint32(b, m.Period)
	return append(b, spaces[:16]...)
}

// Decode implements Message.
func (m *ARM2Setting) Decode(p []byte) error {
	if err := checkVenue(p, TypeARM2Setting, 50); err != nil {
		return err
	}
	m.Time = NanoTime(le.Uint64(p[2:10]))
	m.MPID = MPID(p[10:14])
	m.Action = p[14]
	m.Underlying = Symbol(p[15:26])
	m.Count = le.Uint32(p[26:30])
	m.Period = le.Uint32(p[30:34])
	return nil
}

// ARM2Underlying reports that ARM² has tripped or been reset in one underlying. It is sequenced.
type ARM2Underlying struct {
	Time       NanoTime
	MPID       MPID
	Underlying Symbol
	Event      byte   // ARM2Triggered or ARM2Reset
	Count      uint32 // ARM triggers
	Period     uint32 // milliseconds
}

// Append implements Message.
func (m ARM2Underlying) Append(b []byte) []byte {
	b = append(b, TypeARM2Underlying...)
	b = le.AppendUint64(b, uint64(m.Time))
	b = appendAlpha(b, m.MPID[:])
	b = appendAlpha(b, m.Underlying[:])
	b = append(b, m.Event)
	b = le.AppendUint32(b, m.Count)
	b = le.AppendUint32(b, m.Period)
	return append(b, spaces[:16]...)
}

// Decode implements Message.
func (m *ARM2Underlying) Decode(p []byte) error {
	if err := checkVenue(p, TypeARM2Underlying, 50); err != nil {
		return err
	}
	m.Time = NanoTime(le.Uint64(p[2:10]))
	m.MPID = MPID(p[10:14])
	m.Underlying = Symbol(p[14:25])
	m.Event = p[25]
	m.Count = le.Uint32(p[26:30])
	m.Period = le.Uint32(p[30:34])
	return nil
}

// ARM2Firm reports that ARM² has tripped or been reset for the whole firm. It is sequenced.
type ARM2Firm struct {
	Time   NanoTime
	Count  uint32 // underlyings with an ARM trigger
	Period uint32 // milliseconds
	Event  byte   // ARM2Triggered or ARM2Reset
}

// Append implements Message.
func (m ARM2Firm) Append(b []byte) []byte {
	b = append(b, TypeARM2Firm...)
	b = le.AppendUint64(b, uint64(m.Time))
	b = le.AppendUint32(b, m.Count)
	b = le.AppendUint32(b, m.Period)
	b = append(b, m.Event)
	return append(b, spaces[:16]...)
}

// Decode implements Message.
func (m *ARM2Firm) Decode(p []byte) error {
	if err := checkVenue(p, TypeARM2Firm, 35); err != nil {
		return err
	}
	m.Time = NanoTime(le.Uint64(p[2:10]))
	m.Count = le.Uint32(p[10:14])
	m.Period = le.Uint32(p[14:18])
	m.Event = p[18]
	return nil
}
