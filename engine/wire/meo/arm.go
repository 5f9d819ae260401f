package meo

// ARMRequest sets or deletes an MPID's ARM setting.
type ARMRequest struct {
	ClientMessageID uint32
	MPID            MPID
	Action          byte   // ActionSet or ActionDelete
	Underlying      Symbol // spaces for the MPID's default
	Percentage      uint32
	Period          uint16 // milliseconds
	Multipliers     Multipliers
}

func (*ARMRequest) request() {}

// Append implements Message.
func (m ARMRequest) Append(b []byte) []byte {
	b = append(b, TypeARMRequest...)
	b = le.AppendUint32(b, m.ClientMessageID)
	b = appendAlpha(b, m.MPID[:])
	b = append(b, m.Action)
	b = appendAlpha(b, m.Underlying[:])
	b = le.AppendUint32(b, m.Percentage)
	b = le.AppendUint16(b, m.Period)
	b = m.Multipliers.append(b)
	return append(b, zeros[:16]...)
}

// Decode implements Message.
func (m *ARMRequest) Decode(p []byte) error {
	if err := checkRequest(p, TypeARMRequest, 56); err != nil {
		return err
	}
	m.ClientMessageID = le.Uint32(p[2:6])
	m.MPID = MPID(p[6:10])
	m.Action = p[10]
	m.Underlying = Symbol(p[11:22])
	m.Percentage = le.Uint32(p[22:26])
	m.Period = le.Uint16(p[26:28])
	m.Multipliers.decode(p[28:40])
	return nil
}

// ARMResponse answers an ARMRequest.
type ARMResponse struct {
	ClientMessageID uint32
	MPID            MPID
	Underlying      Symbol
	Status          byte
}

// Append implements Message.
func (m ARMResponse) Append(b []byte) []byte { return m.appendAs(b, TypeARMResponse) }

func (m *ARMResponse) appendAs(b []byte, kind string) []byte {
	b = append(b, kind...)
	b = le.AppendUint32(b, m.ClientMessageID)
	b = appendAlpha(b, m.MPID[:])
	b = appendAlpha(b, m.Underlying[:])
	return append(b, m.Status)
}

// Decode implements Message.
func (m *ARMResponse) Decode(p []byte) error { return m.decodeAs(p, TypeARMResponse) }

func (m *ARMResponse) decodeAs(p []byte, kind string) error {
	if err := checkVenue(p, kind, 22); err != nil {
		return err
	}
	m.ClientMessageID = le.Uint32(p[2:6])
	m.MPID = MPID(p[6:10])
	m.Underlying = Symbol(p[10:21])
	m.Status = p[21]
	return nil
}

// ARMSetting reports an ARM setting at the start of the day and on each change. It is sequenced.
type ARMSetting struct {
	Time        NanoTime
	MPID        MPID   // spaces for the venue's default
	Underlying  Symbol // spaces for a default
	Percentage  uint32
	Period      uint16 // milliseconds
	Action      byte   // ActionSet or ActionDelete
	Source      byte   // SourceFirm or SourceExchange
	Multipliers Multipliers
}

// Append implements Message.
func (m ARMSetting) Append(b []byte) []byte {
	b = append(b, TypeARMSetting...)
	b = le.AppendUint64(b, uint64(m.Time))
	b = appendAlpha(b, m.MPID[:])
	b = appendAlpha(b, m.Underlying[:])
	b = le.AppendUint32(b, m.Percentage)
	b = le.AppendUint16(b, m.Period)
	b = append(b, m.Action)
	b = append(b, m.Source)
	b = m.Multipliers.append(b)
	return append(b, zeros[:16]...)
}

// Decode implements Message.
func (m *ARMSetting) Decode(p []byte) error {
	if err := checkVenue(p, TypeARMSetting, 61); err != nil {
		return err
	}
	m.Time = NanoTime(le.Uint64(p[2:10]))
	m.MPID = MPID(p[10:14])
	m.Underlying = Symbol(p[14:25])
	m.Percentage = le.Uint32(p[25:29])
	m.Period = le.Uint16(p[29:31])
	m.Action = p[31]
	m.Source = p[32]
	m.Multipliers.decode(p[33:45])
	return nil
}
