package meo

// UnitSize is the room each Unit takes in a Bulk, whatever its type.
const UnitSize = 57

// The types of Unit.
const (
	UnitAutoReplace = 'A' // with zero Price and Size, it cancels
	UnitNew         = 'O'
	UnitReplace     = 'R'
	UnitCancel      = 'C'
)

// Sides.
const (
	Buy       = 'B'
	Sell      = 'S'
	BothSides = 'N' // in a SideReset of every product
)

// Times in force.
const (
	Day = 'D'
	IOC = 'I'
)

// Order instructions.
const (
	Regular  = 'R'
	ISO      = 'S'
	PostOnly = 'P'
)

// Origins.
const (
	OriginPriorityCustomer    = '0'
	OriginFirm                = '1'
	OriginBrokerDealer        = '2'
	OriginMarketMaker         = '4'
	OriginAwayMarketMaker     = '5'
	OriginNonPriorityCustomer = '8'
)

// The values of OpenClose and Covered.
const (
	Open          = 'O'
	Close         = 'C'
	Covered       = 'C'
	Uncovered     = 'U'
	NotApplicable = 'N'
)

// DefaultMVP leaves the width of price protection to the venue, as does any negative MVP.
const DefaultMVP = -1

// Terms is the run of fields that orders, replacements and their notifications share.
type Terms struct {
	TIF             byte
	Instruction     byte
	Origin          byte
	MVP             int8  // price levels the order may trade through
	Price           Price // 0 for a market order
	Size            uint32
	Side            byte
	OpenClose       byte
	Covered         byte
	ClearingAccount [5]byte
	CMTA            uint32
}

func (t *Terms) append(b []byte) []byte {
	b = append(b, t.TIF, t.Instruction, t.Origin, byte(t.MVP))
	b = le.AppendUint32(b, uint32(t.Price))
	b = le.AppendUint32(b, t.Size)
	b = append(b, t.Side, t.OpenClose, t.Covered)
	b = appendAlpha(b, t.ClearingAccount[:])
	return le.AppendUint32(b, t.CMTA)
}

func (t *Terms) decode(p *[24]byte) {
	t.TIF, t.Instruction, t.Origin, t.MVP = p[0], p[1], p[2], int8(p[3])
	t.Price = Price(le.Uint32(p[4:8]))
	t.Size = le.Uint32(p[8:12])
	t.Side, t.OpenClose, t.Covered = p[12], p[13], p[14]
	t.ClearingAccount = [5]byte(p[15:20])
	t.CMTA = le.Uint32(p[20:24])
}

// Unit is one order, replacement or cancel in a Bulk. Fields that its Type
// does not carry are not sent, and decode as zero. A unit of unknown Type
// keeps its first four fields, so that the venue can refuse that unit alone.
type Unit struct {
	Type           byte
	ClientOrderID  uint32
	MPID           MPID
	ProductID      uint32
	TargetID       uint32   // UnitReplace and UnitCancel: the ClientOrderID of the order they act on
	Terms                   // all but UnitCancel
	Account        [10]byte // UnitAutoReplace and UnitNew
	AdditionalText [8]byte  // UnitAutoReplace and UnitNew
	SLAP           uint8    // all but UnitCancel; bit 0 is SLAP code 1
}

func (u *Unit) append(b []byte) []byte {
	end := len(b) + UnitSize
	b = append(b, u.Type)
	b = le.AppendUint32(b, u.ClientOrderID)
	b = appendAlpha(b, u.MPID[:])
	b = le.AppendUint32(b, u.ProductID)
	switch u.Type {
	case UnitAutoReplace, UnitNew:
		b = u.Terms.append(b)
		b = appendAlpha(b, u.Account[:])
		b = appendAlpha(b, u.AdditionalText[:])
		b = append(b, u.SLAP)
	case UnitReplace:
		b = le.AppendUint32(b, u.TargetID)
		b = u.Terms.append(b)
		b = append(b, u.SLAP)
	case UnitCancel:
		b = le.AppendUint32(b, u.TargetID)
	}
	var padding [UnitSize]byte
	return append(b, padding[:end-len(b)]...)
}

func (u *Unit) decode(p *[UnitSize]byte) {
	*u = Unit{}
	u.Type = p[0]
	u.ClientOrderID = le.Uint32(p[1:5])
	u.MPID = MPID(p[5:9])
	u.ProductID = le.Uint32(p[9:13])
	switch u.Type {
	case UnitAutoReplace, UnitNew:
		u.Terms.decode((*[24]byte)(p[13:37]))
		u.Account = [10]byte(p[37:47])
		u.AdditionalText = [8]byte(p[47:55])
		u.SLAP = p[55]
	case UnitReplace:
		u.TargetID = le.Uint32(p[13:17])
		u.Terms.decode((*[24]byte)(p[17:41]))
		u.SLAP = p[41]
	case UnitCancel:
		u.TargetID = le.Uint32(p[13:17])
	}
}
