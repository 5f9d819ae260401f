package optfeed

// The letters of an Order, field by field.
const (
	ActionOpen = 'O'

	Buy  = 'B'
	Sell = 'S'

	Market = 'M'
	Limit  = 'L'

	Day = 'D'
	GTC = 'G'

	PriorityCustomer    = '0'
	Firm                = '1'
	BrokerDealer        = '2'
	MarketMaker         = '4'
	AwayMarketMaker     = '5'
	NonPriorityCustomer = '8'

	Opening       = 'O'
	Closing       = 'C'
	NotApplicable = ' ' // to a market maker's position

	Routable   = 'R'
	DoNotRoute = 'D'
	PostOnly   = 'P'
)

// Order is the whole state of a resting order. It takes the place of any earlier one with its OrderID.
type Order struct {
	Nanos          uint32
	Action         byte
	ProductID      uint32
	OrderID        uint64
	Side           byte
	OrderType      byte
	Price          Price // the limit; zero for a market order
	OriginalVolume uint32
	OpenVolume     uint32
	TimeInForce    byte
	Origin         byte
	OpenClose      byte
	Instruction    byte
}

// Append implements Message.
func (m Order) Append(b []byte) []byte {
	b = append(begin(b, TypeOrder, m.Nanos), m.Action)
	b = le.AppendUint64(le.AppendUint32(b, m.ProductID), m.OrderID)
	b = le.AppendUint32(append(b, m.Side, m.OrderType), uint32(m.Price))
	b = le.AppendUint32(le.AppendUint32(b, m.OriginalVolume), m.OpenVolume)
	b = append(b, m.TimeInForce, m.Origin, m.OpenClose, m.Instruction)
	return append(b, reserved[:]...)
}

// Decode implements Message.
func (m *Order) Decode(p []byte) error {
	if err := check(p, TypeOrder, 44); err != nil {
		return err
	}
	m.Nanos, m.Action = le.Uint32(p[1:5]), p[5]
	m.ProductID, m.OrderID = le.Uint32(p[6:10]), le.Uint64(p[10:18])
	m.Side, m.OrderType, m.Price = p[18], p[19], Price(le.Uint32(p[20:24]))
	m.OriginalVolume, m.OpenVolume = le.Uint32(p[24:28]), le.Uint32(p[28:32])
	m.TimeInForce, m.Origin, m.OpenClose, m.Instruction = p[32], p[33], p[34], p[35]
	return nil
}

// OrderClose ends an order that was filled or canceled.
type OrderClose struct {
	Nanos   uint32
	OrderID uint64
}

// Append implements Message.
func (m OrderClose) Append(b []byte) []byte {
	return le.AppendUint64(begin(b, TypeOrderClose, m.Nanos), m.OrderID)
}

// Decode implements Message.
func (m *OrderClose) Decode(p []byte) error {
	if err := check(p, TypeOrderClose, 13); err != nil {
		return err
	}
	m.Nanos, m.OrderID = le.Uint32(p[1:5]), le.Uint64(p[5:13])
	return nil
}
