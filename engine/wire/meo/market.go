package meo

// SeriesUpdate lists an option, or changes its listing. It is sequenced.
type SeriesUpdate struct {
	Time                NanoTime
	ProductID           uint32 // valid for one session
	Underlying          Symbol
	Security            [6]byte // the option's root symbol
	Expiration          [8]byte // YYYYMMDD
	Strike              Price
	CallPut             byte    // Call or Put
	OpeningTime         [8]byte // HH:MM:SS
	ClosingTime         [8]byte // HH:MM:SS
	Restricted          byte    // Yes if only closing orders are accepted
	LongTerm            byte    // Yes or No
	Active              byte    // Active or Inactive
	PostingIncrement    byte    // of the venue's BBO
	AcceptanceIncrement byte    // of orders
	OpeningMarket       byte    // whose first quote or trade in the underlying starts the opening
}

// Append implements Message.
func (m SeriesUpdate) Append(b []byte) []byte {
	b = append(b, TypeSeriesUpdate...)
	b = le.AppendUint64(b, uint64(m.Time))
	b = le.AppendUint32(b, m.ProductID)
	b = appendAlpha(b, m.Underlying[:])
	b = appendAlpha(b, m.Security[:])
	b = appendAlpha(b, m.Expiration[:])
	b = le.AppendUint32(b, uint32(m.Strike))
	b = append(b, m.CallPut)
	b = appendAlpha(b, m.OpeningTime[:])
	b = appendAlpha(b, m.ClosingTime[:])
	b = append(b, m.Restricted)
	b = append(b, m.LongTerm)
	b = append(b, m.Active)
	b = append(b, m.PostingIncrement)
	b = append(b, m.AcceptanceIncrement)
	b = append(b, m.OpeningMarket)
	return append(b, zeros[:12]...)
}

// Decode implements Message.
func (m *SeriesUpdate) Decode(p []byte) error {
	if err := checkVenue(p, TypeSeriesUpdate, 78); err != nil {
		return err
	}
	m.Time = NanoTime(le.Uint64(p[2:10]))
	m.ProductID = le.Uint32(p[10:14])
	m.Underlying = Symbol(p[14:25])
	m.Security = [6]byte(p[25:31])
	m.Expiration = [8]byte(p[31:39])
	m.Strike = Price(le.Uint32(p[39:43]))
	m.CallPut = p[43]
	m.OpeningTime = [8]byte(p[44:52])
	m.ClosingTime = [8]byte(p[52:60])
	m.Restricted = p[60]
	m.LongTerm = p[61]
	m.Active = p[62]
	m.PostingIncrement = p[63]
	m.AcceptanceIncrement = p[64]
	m.OpeningMarket = p[65]
	return nil
}

// SystemState reports a step in the venue's day. It is sequenced.
type SystemState struct {
	Time    NanoTime
	Version [8]byte
	Session uint8
	Status  byte
}

// Append implements Message.
func (m SystemState) Append(b []byte) []byte {
	b = append(b, TypeSystemState...)
	b = le.AppendUint64(b, uint64(m.Time))
	b = appendAlpha(b, m.Version[:])
	b = append(b, m.Session)
	return append(b, m.Status)
}

// Decode implements Message.
func (m *SystemState) Decode(p []byte) error {
	if err := checkVenue(p, TypeSystemState, 20); err != nil {
		return err
	}
	m.Time = NanoTime(le.Uint64(p[2:10]))
	m.Version = [8]byte(p[10:18])
	m.Session = p[18]
	m.Status = p[19]
	return nil
}

// UnderlyingStatus reports a halt, or a coming opening, of all options on one underlying. It is
// sequenced.
type UnderlyingStatus struct {
	Time       NanoTime
	Underlying Symbol
	Status     byte     // TradingHalted, TradingWillResume or TradingWillOpen
	Reason     byte     // Automatic or Manual
	Expected   NanoTime // 0 for a halt
}

// Append implements Message.
func (m UnderlyingStatus) Append(b []byte) []byte {
	b = append(b, TypeUnderlyingStatus...)
	b = le.AppendUint64(b, uint64(m.Time))
	b = appendAlpha(b, m.Underlying[:])
	b = append(b, m.Status)
	b = append(b, m.Reason)
	return le.AppendUint64(b, uint64(m.Expected))
}

// Decode implements Message.
func (m *UnderlyingStatus) Decode(p []byte) error {
	if err := checkVenue(p, TypeUnderlyingStatus, 31); err != nil {
		return err
	}
	m.Time = NanoTime(le.Uint64(p[2:10]))
	m.Underlying = Symbol(p[10:21])
	m.Status = p[21]
	m.Reason = p[22]
	m.Expected = NanoTime(le.Uint64(p[23:31]))
	return nil
}

// WidthRelief widens the quotes that an opening accepts. It is sequenced.
type WidthRelief struct {
	Time       NanoTime
	Underlying Symbol // spaces for the whole venue
	Multiplier uint32 // in ten-thousandths
}

// Append implements Message.
func (m WidthRelief) Append(b []byte) []byte {
	b = append(b, TypeWidthRelief...)
	b = le.AppendUint64(b, uint64(m.Time))
	b = appendAlpha(b, m.Underlying[:])
	return le.AppendUint32(b, m.Multiplier)
}

// Decode implements Message.
func (m *WidthRelief) Decode(p []byte) error {
	if err := checkVenue(p, TypeWidthRelief, 25); err != nil {
		return err
	}
	m.Time = NanoTime(le.Uint64(p[2:10]))
	m.Underlying = Symbol(p[10:21])
	m.Multiplier = le.Uint32(p[21:25])
	return nil
}
