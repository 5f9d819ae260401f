package ctd

import "github.com/nacre-markets/nacre/engine/wire/meo"

const tradeSize = 319

// The trade actions.
const (
	ActionNew     = 'N'
	ActionCorrect = 'C'
	ActionCancel  = 'X'
)

// The correction types.
const (
	NotACorrection = '1'
	PriceOrSize    = '2'
	OwnClearing    = '3'
	ContraClearing = '4'
	BothClearing   = '5'
)

// Trade is one side of a trade, or a correction or cancel of that side.
// TradeID, Correction, Side and Action together identify it.
type Trade struct {
	ProcessingTime NanoTime
	TradeTime      NanoTime // the original trade's, on a correction or cancel
	AsOf           Date
	Action         byte
	TradeType      byte // A automatic, M manual
	TradeID        uint32
	ExecutionID    uint64
	Correction     uint8
	TransactionID  uint32

	// The version that a correction replaces.
	ReferenceTime       NanoTime
	ReferenceTradeID    uint32
	ReferenceCorrection uint8
	CorrectionType      byte

	ProductID      uint32
	Underlying     string
	UnderlyingType byte // E equity, F ETF, I index
	Security       string
	Expiration     Date
	Strike         Price
	CallPut        byte

	Side      byte // B or S
	Price     Price
	Size      uint32
	Condition byte // as on the ToM feed

	FeeType              byte // M maker/taker
	PostingIncrement     byte // P penny, N penny and nickel, D nickel and dime
	Exchange             byte // a space for Pearl
	RoutedQty            uint32
	MarketState          byte // T free trading, O opening
	FreeTradingCondition byte // 1 regular, 2 ABBO uncrossed

	// A FIX order has OrderDate and FIXOrderID, and a MEO order the next three.
	ExecutingMPID   string
	OrderDate       Date
	FIXOrderID      string
	ClientOrderID   uint32
	ClientMessageID uint32
	BulkIndex       uint8
	OpenClose       byte
	LiquidityType   byte // F FIX, B binary
	Liquidity       byte // M maker, T taker
	TIF             byte // 0 day, 1 GTC, 3 IOC

	Clearing        Party
	MultiAccount    string
	Account         string
	SupplementaryID string

	Contra    Party
	ContraTIF byte
}

// Party is whom one side of a trade clears for.
type Party struct {
	MPID       string
	MemberType byte // E electronic exchange member, M market maker, R routing broker
	// Origin is C priority customer, N other customer, F firm, B broker-dealer,
	// P Pearl market maker or A away market maker.
	Origin         byte
	ClearingNumber uint32
	CMTA           uint32
}

func (m *Party) put(p []byte) {
	meo.Pad(p[0:4], m.MPID)
	p[4], p[5] = code(m.MemberType), code(m.Origin)
	le.PutUint32(p[6:10], m.ClearingNumber)
	le.PutUint32(p[10:14], m.CMTA)
}

func (m *Party) decode(p []byte) {
	*m = Party{meo.Trim(p[0:4]), p[4], p[5], le.Uint32(p[6:10]), le.Uint32(p[10:14])}
}

// Append writes the message.
func (m *Trade) Append(b []byte) []byte {
	b, p := extend(b, TypeTrade, tradeSize)
	le.PutUint64(p[1:9], uint64(m.ProcessingTime))
	le.PutUint64(p[9:17], uint64(m.TradeTime))
	le.PutUint32(p[17:21], uint32(m.AsOf))
	p[21] = code(m.Action)
	p[22] = code(m.TradeType)
	le.PutUint32(p[23:27], m.TradeID)
	le.PutUint64(p[27:35], m.ExecutionID)
	p[35] = m.Correction
	le.PutUint32(p[36:40], m.TransactionID)
	le.PutUint64(p[40:48], uint64(m.ReferenceTime))
	le.PutUint32(p[48:52], m.ReferenceTradeID)
	p[52] = m.ReferenceCorrection
	p[53] = code(m.CorrectionType)
	le.PutUint32(p[74:78], m.ProductID)
	meo.Pad(p[78:89], m.Underlying)
	p[89] = code(m.UnderlyingType)
	meo.Pad(p[90:96], m.Security)
	le.PutUint32(p[96:100], uint32(m.Expiration))
	le.PutUint32(p[100:104], uint32(m.Strike))
	p[104] = code(m.CallPut)
	p[113] = code(m.Side)
	le.PutUint32(p[114:118], uint32(m.Price))
	le.PutUint32(p[118:122], m.Size)
	p[122] = code(m.Condition)
	p[131] = code(m.FeeType)
	p[132] = code(m.PostingIncrement)
	p[133] = code(m.Exchange)
	le.PutUint32(p[134:138], m.RoutedQty)
	p[138] = code(m.MarketState)
	p[139] = code(m.FreeTradingCondition)
	meo.Pad(p[160:164], m.ExecutingMPID)
	le.PutUint32(p[164:168], uint32(m.OrderDate))
	meo.Pad(p[168:198], m.FIXOrderID)
	le.PutUint32(p[198:202], m.ClientOrderID)
	le.PutUint32(p[202:206], m.ClientMessageID)
	p[206] = m.BulkIndex
	p[207] = code(m.OpenClose)
	p[208] = code(m.LiquidityType)
	p[209] = code(m.Liquidity)
	p[210] = code(m.TIF)
	m.Clearing.put(p[231:245])
	meo.Pad(p[245:250], m.MultiAccount)
	meo.Pad(p[250:260], m.Account)
	meo.Pad(p[260:273], m.SupplementaryID)
	m.Contra.put(p[289:303])
	p[303] = code(m.ContraTIF)
	return b
}

// Decode reads the message.
func (m *Trade) Decode(p []byte) error {
	if err := check(p, TypeTrade, tradeSize); err != nil {
		return err
	}
	m.ProcessingTime = NanoTime(le.Uint64(p[1:9]))
	m.TradeTime = NanoTime(le.Uint64(p[9:17]))
	m.AsOf = Date(le.Uint32(p[17:21]))
	m.Action = p[21]
	m.TradeType = p[22]
	m.TradeID = le.Uint32(p[23:27])
	m.ExecutionID = le.Uint64(p[27:35])
	m.Correction = p[35]
	m.TransactionID = le.Uint32(p[36:40])
	m.ReferenceTime = NanoTime(le.Uint64(p[40:48]))
	m.ReferenceTradeID = le.Uint32(p[48:52])
	m.ReferenceCorrection = p[52]
	m.CorrectionType = p[53]
	m.ProductID = le.Uint32(p[74:78])
	m.Underlying = meo.Trim(p[78:89])
	m.UnderlyingType = p[89]
	m.Security = meo.Trim(p[90:96])
	m.Expiration = Date(le.Uint32(p[96:100]))
	m.Strike = Price(le.Uint32(p[100:104]))
	m.CallPut = p[104]
	m.Side = p[113]
	m.Price = Price(le.Uint32(p[114:118]))
	m.Size = le.Uint32(p[118:122])
	m.Condition = p[122]
	m.FeeType = p[131]
	m.PostingIncrement = p[132]
	m.Exchange = p[133]
	m.RoutedQty = le.Uint32(p[134:138])
	m.MarketState = p[138]
	m.FreeTradingCondition = p[139]
	m.ExecutingMPID = meo.Trim(p[160:164])
	m.OrderDate = Date(le.Uint32(p[164:168]))
	m.FIXOrderID = meo.Trim(p[168:198])
	m.ClientOrderID = le.Uint32(p[198:202])
	m.ClientMessageID = le.Uint32(p[202:206])
	m.BulkIndex = p[206]
	m.OpenClose = p[207]
	m.LiquidityType = p[208]
	m.Liquidity = p[209]
	m.TIF = p[210]
	m.Clearing.decode(p[231:245])
	m.MultiAccount = meo.Trim(p[245:250])
	m.Account = meo.Trim(p[250:260])
	m.SupplementaryID = meo.Trim(p[260:273])
	m.Contra.decode(p[289:303])
	m.ContraTIF = p[303]
	return nil
}
