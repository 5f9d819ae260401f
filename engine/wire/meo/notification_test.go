package meo

import "slices"

var indexRow = row{"Bulk Order Index", 1, 24}

func orderCopyRows(letters string) []row {
	return slices.Concat([]row{typeRow(letters), timeRow, orderIDRow, messageIDRow, indexRow, targetRow, mpidRow, productRow},
		termsRows, []row{accountRow})
}

// The tables of section 4.2.
var notifications = []layout{
	{"4.2.1 System State", 20, &SystemState{
		Time: nanoTime, Version: [8]byte([]byte(Version + "  ")), Session: 3, Status: SystemOrdersOpen,
	}, []row{typeRow("SN"), timeRow, {"MEO Version", 8, "MEO2.2"}, {"Session ID", 1, 3}, {"System Status", 1, "P"}}},
	{"4.2.2 Underlying Trading Status", 31, &UnderlyingStatus{
		Time: nanoTime, Underlying: underlying, Status: TradingWillResume, Reason: Manual, Expected: 36_000_987_654_321,
	}, []row{
		typeRow("UN"), timeRow, underlyingRow,
		{"Trading Status", 1, "R"},
		{"Event Reason", 1, "M"},
		{"Expected Event Time", 8, 36_000_987_654_321},
	}},
	{"4.2.3 Opening Width Relief", 25, &WidthRelief{
		Time: nanoTime, Underlying: underlying, Multiplier: 15_000,
	}, []row{typeRow("QN"), timeRow, underlyingRow, {"Relief Multiplier", 4, 15_000}}},
	{"4.2.4 ARM Protection Settings", 61, &ARMSetting{
		Time: nanoTime, MPID: mpid, Underlying: underlying, Percentage: 105, Period: 1000,
		Action: ActionSet, Source: SourceFirm, Multipliers: multipliers,
	}, slices.Concat([]row{
		typeRow("RN"), timeRow, mpidRow, underlyingRow,
		{"Allowable Engagement Percentage", 4, 105},
		{"Counting Period", 2, 1000},
		{"Action", 1, "S"},
		{"Source", 1, "T"},
	}, multiplierRows, []row{{"Reserved", 16, 0}})},
	{"4.2.5 ARM2 Underlying Level Settings", 50, &ARM2Setting{
		Time: nanoTime, MPID: mpid, Action: ActionSet, Underlying: underlying, Count: 99, Period: 24_300_000,
	}, []row{
		typeRow("A2"), timeRow, mpidRow,
		{"Action", 1, "S"},
		underlyingRow,
		{"ARM Threshold Count", 4, 99},
		{"Counting Period", 4, 24_300_000},
		{"Reserved", 16, ""},
	}},
	{"4.2.6 Liquidity Protection Trigger", 26, &ProtectionTrigger{
		Time: nanoTime, MPID: mpid, Underlying: underlying, Reason: CancelARM,
	}, []row{typeRow("QP"), timeRow, mpidRow, underlyingRow, {"Trigger Reason", 1, "R"}}},
	{"4.2.7 SLAP Protection Trigger", 37, &SLAPTrigger{
		Time: nanoTime, MPID: mpid, Underlying: underlying, Requested: 0b10, Triggered: 0b11,
	}, []row{
		typeRow("SL"), timeRow, mpidRow, underlyingRow,
		{"Requested SLAP Codes", 1, 0b10},
		{"Triggered SLAP Codes", 1, 0b11},
		{"Reserved", 10, ""},
	}},
	{"4.2.8 Single Side Protection Trigger", 28, &SideTrigger{
		Time: nanoTime, MPID: mpid, ProductID: productID, Side: Sell, ClientMessageID: messageID, BulkIndex: 24,
	}, []row{typeRow("QX"), timeRow, mpidRow, productRow, {"Side", 1, "S"}, messageIDRow, indexRow, {"Reserved", 4, ""}}},
	{"4.2.9 ARM2 Underlying Level Protection", 50, &ARM2Underlying{
		Time: nanoTime, MPID: mpid, Underlying: underlying, Event: ARM2Triggered, Count: 99, Period: 24_300_000,
	}, []row{
		typeRow("UP"), timeRow, mpidRow, underlyingRow,
		{"Notification Type", 1, "T"},
		{"ARM Threshold Count", 4, 99},
		{"Counting Period", 4, 24_300_000},
		{"Reserved", 16, ""},
	}},
	{"4.2.10 ARM2 Firm Level Protection", 35, &ARM2Firm{
		Time: nanoTime, Count: 99, Period: 24_300_000, Event: ARM2Reset,
	}, []row{
		typeRow("FP"), timeRow,
		{"ARM Threshold Count", 4, 99},
		{"Counting Period", 4, 24_300_000},
		{"Notification Type", 1, "R"},
		{"Reserved", 16, ""},
	}},
	{"4.2.11 Order Notification", 65, &OrderNotification{
		Time: nanoTime, ClientOrderID: orderID, ClientMessageID: messageID, BulkIndex: 24, TargetID: targetID,
		MPID: mpid, ProductID: productID, Terms: terms, Account: account,
	}, orderCopyRows("ON")},
	{"4.2.12 Done For The Day", 65, &DoneForDay{
		Time: nanoTime, ClientOrderID: orderID, ClientMessageID: messageID, BulkIndex: 24, TargetID: targetID,
		MPID: mpid, ProductID: productID, Terms: terms, Account: account,
	}, orderCopyRows("DD")},
	{"4.2.13 Cancel Notification", 42, &CancelNotification{
		Time: nanoTime, MPID: mpid, ProductID: productID, LiquidityType: BinaryOrder, ClientMessageID: messageID,
		ClientOrderID: orderID, BulkIndex: 24, Side: Buy, Size: 999_999, EngineSeq: engineSeq, Reason: CancelUser,
	}, []row{
		typeRow("XN"), timeRow, mpidRow, productRow,
		{"Liquidity Type", 1, "O"},
		messageIDRow, orderIDRow, indexRow,
		{"Side", 1, "B"},
		{"Size", 4, 999_999},
		{"Engine Sequence number", 8, engineSeq},
		{"Cancel Reason", 1, "J"},
	}},
	{"4.2.14 Execution Notification", 66, &Execution{
		Time: nanoTime, MPID: mpid, ProductID: productID, LiquidityType: BinaryOrder, ClientMessageID: messageID,
		ClientOrderID: orderID, BulkIndex: 24, TradeID: 0x64636261, ExecutionID: 0x7877767574737271,
		TradeStatus: NewExecution, Price: 19_999_900, Side: Sell, Size: 999_999, Liquidity: Maker,
	}, []row{
		typeRow("EN"), timeRow, mpidRow, productRow,
		{"Liquidity Type", 1, "O"},
		messageIDRow, orderIDRow, indexRow,
		{"Trade ID", 4, 0x64636261},
		{"Execution ID", 8, 0x7877767574737271},
		{"Trade Status", 1, "E"},
		{"Last Price", 4, 19_999_900},
		{"Side", 1, "S"},
		{"Last Size", 4, 999_999},
		{"Liquidity Indicator", 1, "M"},
		{"Reserved", 15, 0},
	}},
}
