package meo

// OrderNotification is a copy of an accepted order or replacement. It is unsequenced.
type OrderNotification struct {
	Time            NanoTime
	ClientOrderID   uint32
	ClientMessageID uint32
	BulkIndex       uint8
	TargetID        uint32 // the ClientOrderID that this order replaced
	MPID            MPID
	ProductID       uint32
	Terms
	Account [10]byte
}

// Append implements Message.
func (m OrderNotification) Append(b []byte) []byte { return m.appendAs(b, TypeOrderNotification) }

func (m *OrderNotification) appendAs(b []byte, kind string) []byte {
	b = append(b, kind...)
	b = le.AppendUint64(b, uint64(m.Time))
	b = le.AppendUint32(b, m.ClientOrderID)
	b = le.AppendUint32(b, m.ClientMessageID)
	b = append(b, m.BulkIndex)
	b = le.AppendUint32(b, m.TargetID)
	b = appendAlpha(b, m.MPID[:])
	b = le.AppendUint32(b, m.ProductID)
	b = m.append(b)
	return appendAlpha(b, m.Account[:])
}

// Decode implements Message.
func (m *OrderNotification) Decode(p []byte) error { return m.decodeAs(p, TypeOrderNotification) }

func (m *OrderNotification) decodeAs(p []byte, kind string) error {
	if err := checkVenue(p, kind, 65); err != nil {
		return err
	}
	m.Time = NanoTime(le.Uint64(p[2:10]))
	m.ClientOrderID = le.Uint32(p[10:14])
	m.ClientMessageID = le.Uint32(p[14:18])
	m.BulkIndex = p[18]
	m.TargetID = le.Uint32(p[19:23])
	m.MPID = MPID(p[23:27])
	m.ProductID = le.Uint32(p[27:31])
	m.decode((*[24]byte)(p[31:55]))
	m.Account = [10]byte(p[55:65])
	return nil
}

// DoneForDay reports an order still open at the end of the day; Size is what remained. It is
// unsequenced.
type DoneForDay OrderNotification

// Append implements Message.
func (m DoneForDay) Append(b []byte) []byte {
	return (*OrderNotification)(&m).appendAs(b, TypeDoneForDay)
}

// Decode implements Message.
func (m *DoneForDay) Decode(p []byte) error {
	return (*OrderNotification)(m).decodeAs(p, TypeDoneForDay)
}

// CancelNotification reports a canceled order. Each port's setting says whether it is sequenced.
type CancelNotification struct {
	Time            NanoTime
	MPID            MPID
	ProductID       uint32
	LiquidityType   byte // BinaryOrder
	ClientMessageID uint32
	ClientOrderID   uint32
	BulkIndex       uint8
	Side            byte
	Size            uint32 // what was canceled
	EngineSeq       uint64
	Reason          CancelReason
}

// Append implements Message.
func (m CancelNotification) Append(b []byte) []byte {
	b = append(b, TypeCancelNotification...)
	b = le.AppendUint64(b, uint64(m.Time))
	b = appendAlpha(b, m.MPID[:])
	b = le.AppendUint32(b, m.ProductID)
	b = append(b, m.LiquidityType)
	b = le.AppendUint32(b, m.ClientMessageID)
	b = le.AppendUint32(b, m.ClientOrderID)
	b = append(b, m.BulkIndex)
	b = append(b, m.Side)
	b = le.AppendUint32(b, m.Size)
	b = le.AppendUint64(b, m.EngineSeq)
	return append(b, byte(m.Reason))
}

// Decode implements Message.
func (m *CancelNotification) Decode(p []byte) error {
	if err := checkVenue(p, TypeCancelNotification, 42); err != nil {
		return err
	}
	m.Time = NanoTime(le.Uint64(p[2:10]))
	m.MPID = MPID(p[10:14])
	m.ProductID = le.Uint32(p[14:18])
	m.LiquidityType = p[18]
	m.ClientMessageID = le.Uint32(p[19:23])
	m.ClientOrderID = le.Uint32(p[23:27])
	m.BulkIndex = p[27]
	m.Side = p[28]
	m.Size = le.Uint32(p[29:33])
	m.EngineSeq = le.Uint64(p[33:41])
	m.Reason = CancelReason(p[41])
	return nil
}

// Execution reports one side of a trade. It is sequenced.
type Execution struct {
	Time            NanoTime
	MPID            MPID
	ProductID       uint32
	LiquidityType   byte // BinaryOrder
	ClientMessageID uint32
	ClientOrderID   uint32
	BulkIndex       uint8
	TradeID         uint32 // shared by both sides
	ExecutionID     uint64
	TradeStatus     byte // NewExecution
	Price           Price
	Side            byte
	Size            uint32
	Liquidity       byte // Maker, Taker or NeitherSide
}

// Append implements Message.
func (m Execution) Append(b []byte) []byte {
	b = append(b, TypeExecution...)
	b = le.AppendUint64(b, uint64(m.Time))
	b = appendAlpha(b, m.MPID[:])
	b = le.AppendUint32(b, m.ProductID)
	b = append(b, m.LiquidityType)
	b = le.AppendUint32(b, m.ClientMessageID)
	b = le.AppendUint32(b, m.ClientOrderID)
	b = append(b, m.BulkIndex)
	b = le.AppendUint32(b, m.TradeID)
	b = le.AppendUint64(b, m.ExecutionID)
	b = append(b, m.TradeStatus)
	b = le.AppendUint32(b, uint32(m.Price))
	b = append(b, m.Side)
	b = le.AppendUint32(b, m.Size)
	b = append(b, m.Liquidity)
	return append(b, zeros[:15]...)
}

// Decode implements Message.
func (m *Execution) Decode(p []byte) error {
	if err := checkVenue(p, TypeExecution, 66); err != nil {
		return err
	}
	m.Time = NanoTime(le.Uint64(p[2:10]))
	m.MPID = MPID(p[10:14])
	m.ProductID = le.Uint32(p[14:18])
	m.LiquidityType = p[18]
	m.ClientMessageID = le.Uint32(p[19:23])
	m.ClientOrderID = le.Uint32(p[23:27])
	m.BulkIndex = p[27]
	m.TradeID = le.Uint32(p[28:32])
	m.ExecutionID = le.Uint64(p[32:40])
	m.TradeStatus = p[40]
	m.Price = Price(le.Uint32(p[41:45]))
	m.Side = p[45]
	m.Size = le.Uint32(p[46:50])
	m.Liquidity = p[50]
	return nil
}
