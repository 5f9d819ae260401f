package meo

import "slices"

var (
	multipliers = Multipliers{
		MarketMaker: 0x5251, AwayMarketMaker: 0x5453, BrokerDealer: 0x5655,
		Firm: 0x5857, PriorityCustomer: 0x5a59, NonPriorityCustomer: 0x5c5b,
	}
	multiplierRows = []row{
		{"Market Maker Origin Multiplier", 2, 0x5251},
		{"Away Market Maker Origin Multiplier", 2, 0x5453},
		{"Broker Dealer Origin Multiplier", 2, 0x5655},
		{"Firm Origin Multiplier", 2, 0x5857},
		{"Priority Customer Origin Multiplier", 2, 0x5a59},
		{"Non-Priority Customer Origin Multiplier", 2, 0x5c5b},
	}
)

// The tables of section 3.
var administrative = []layout{
	{"3.1 Series Update", 78, &SeriesUpdate{
		Time: nanoTime, ProductID: productID, Underlying: underlying, Security: [6]byte([]byte("AAPL7 ")),
		Expiration: [8]byte([]byte("20260320")), Strike: 2_325_000, CallPut: Put,
		OpeningTime: [8]byte([]byte("09:30:00")), ClosingTime: [8]byte([]byte("16:15:00")),
		Restricted: Yes, LongTerm: No, Active: Inactive, PostingIncrement: NickelDime, AcceptanceIncrement: PennyPenny, OpeningMarket: AnyMarket,
	}, []row{
		typeRow("SU"),
		{"Product Add/Update Time", 8, nanoTime},
		productRow,
		underlyingRow,
		{"Security Symbol", 6, "AAPL7"},
		{"Expiration Date", 8, "20260320"},
		{"Strike Price", 4, 2_325_000},
		{"Call or Put", 1, "P"},
		{"Opening Time", 8, "09:30:00"},
		{"Closing Time", 8, "16:15:00"},
		{"Restricted Option", 1, "Y"},
		{"Long Term Option", 1, "N"},
		{"Active on Pearl", 1, "I"},
		{"Pearl BBO Posting Increment Indicator", 1, "D"},
		{"Order Acceptance Increment Indicator", 1, "P"},
		{"Opening Underlying Market Code", 1, "E"},
		{"Reserved", 12, 0},
	}},
	{"3.2 ARM Settings Update Request", 56, &ARMRequest{
		ClientMessageID: messageID, MPID: mpid, Action: ActionSet, Underlying: underlying, Percentage: 65_535, Period: 15_000, Multipliers: multipliers,
	}, slices.Concat([]row{
		typeRow("RS"), messageIDRow, mpidRow,
		{"Action", 1, "S"},
		underlyingRow,
		{"Allowable Engagement Percentage", 4, 65_535},
		{"Counting Period", 2, 15_000},
	}, multiplierRows, []row{{"Reserved", 16, 0}})},
	{"3.3 ARM Settings Update Response", 22, &ARMResponse{
		ClientMessageID: messageID, MPID: mpid, Underlying: underlying, Status: ARMBadMultiplier,
	}, []row{typeRow("AA"), messageIDRow, mpidRow, underlyingRow, {"ARM Settings Update Status", 1, "B"}}},
	{"3.4 ARM2 Settings Update Request", 30, &ARM2Request{
		ClientMessageID: messageID, MPID: mpid, Action: ActionDelete, Underlying: underlying, Count: 99, Period: 24_300_000,
	}, []row{
		typeRow("2S"), messageIDRow, mpidRow,
		{"Action", 1, "D"},
		underlyingRow,
		{"ARM Threshold Count", 4, 99},
		{"Counting Period", 4, 24_300_000},
	}},
	{"3.5 ARM2 Settings Update Response", 22, &ARM2Response{
		ClientMessageID: messageID, MPID: mpid, Underlying: underlying, Status: ARM2NotForEEM,
	}, []row{typeRow("2R"), messageIDRow, mpidRow, underlyingRow, {"ARM2 Settings Update Status", 1, "I"}}},
	{"3.6 Series Assignment Request", 15, &AssignRequest{
		ClientMessageID: messageID, MPID: mpid, ProductID: productID, Action: ActionAssign,
	}, []row{typeRow("SA"), messageIDRow, mpidRow, productRow, {"Action", 1, "A"}}},
	{"3.7 Series Assignment Response", 11, &AssignResponse{
		ClientMessageID: messageID, MPID: mpid, Status: AssignOutsideWindow,
	}, []row{typeRow("AR"), messageIDRow, mpidRow, {"Assignment Settings Status", 1, "T"}}},
	{"3.8 Self-Trade Protection Designation Request", 11, &SelfTradeRequest{
		ClientMessageID: messageID, MPID: mpid, Action: ActionDesignate,
	}, []row{typeRow("SP"), messageIDRow, mpidRow, {"Action", 1, "D"}}},
	{"3.9 Self-Trade Protection Designation Response", 11, &SelfTradeResponse{
		ClientMessageID: messageID, MPID: mpid, Status: SelfTradeNotForMarketMaker,
	}, []row{typeRow("SR"), messageIDRow, mpidRow, {"Self-Trade Protection Status", 1, "E"}}},
}
