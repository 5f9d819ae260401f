package meo

import "slices"

var (
	terms = Terms{
		TIF: Day, Instruction: PostOnly, Origin: OriginAwayMarketMaker, MVP: -2, Price: 19_999_900, Size: 999_999,
		Side: Sell, OpenClose: Open, Covered: Uncovered, ClearingAccount: [5]byte([]byte("BETA ")), CMTA: 99_999,
	}
	termsRows = []row{
		{"Time In Force", 1, "D"},
		{"Order Instruction", 1, "P"},
		{"Origin", 1, "5"},
		{"MVP", 1, -2},
		{"Price", 4, 19_999_900},
		{"Size", 4, 999_999},
		{"Side", 1, "S"},
		{"Open/Close", 1, "O"},
		{"Covered/Uncovered", 1, "U"},
		{"Clearing Account", 5, "BETA"},
		{"CMTA", 4, 99_999},
	}
	account    = [10]byte([]byte("CUSTOMER42"))
	accountRow = row{"Account", 10, "CUSTOMER42"}
	orderIDRow = row{"Client Order ID", 4, orderID}
	targetRow  = row{"Target Client Order ID", 4, targetID}

	replaceUnit = Unit{Type: UnitReplace, ClientOrderID: orderID, MPID: mpid, ProductID: productID, TargetID: targetID, Terms: terms, SLAP: 0x81}
	replaceRows = slices.Concat([]row{{"Liquidity Unit Type", 1, "R"}, orderIDRow, mpidRow, productRow, targetRow},
		termsRows, []row{{"SLAP Codes", 1, 0x81}, {"Padding", 57 - 42, 0}})

	cancelUnit = Unit{Type: UnitCancel, ClientOrderID: orderID, MPID: mpid, ProductID: productID, TargetID: targetID}
	cancelRows = []row{{"Liquidity Unit Type", 1, "C"}, orderIDRow, mpidRow, productRow, targetRow, {"Padding", 57 - 17, 0}}
)

// Auto-replace and standard orders have the same table but for the type.
func orderUnit(unitType byte) Unit {
	return Unit{
		Type: unitType, ClientOrderID: orderID, MPID: mpid, ProductID: productID, Terms: terms,
		Account: account, AdditionalText: [8]byte([]byte("desk-007")), SLAP: 0x81,
	}
}

func orderRows(unitType string) []row {
	return slices.Concat([]row{{"Liquidity Unit Type", 1, unitType}, orderIDRow, mpidRow, productRow}, termsRows,
		[]row{accountRow, {"Additional Text", 8, "desk-007"}, {"SLAP Codes", 1, 0x81}, {"Padding", 57 - 56, 0}})
}

func bulkOf(units ...Unit) *Bulk {
	return &Bulk{ClientMessageID: messageID, SendTime: sendTime, Units: units}
}

func bulkRows(units ...[]row) []row {
	return append([]row{
		typeRow("lm"), messageIDRow,
		{"Client Send Time", 8, sendTime},
		{"Liquidity Unit Count", 1, len(units)},
		{"Reserved", 4, 0},
	}, slices.Concat(units...)...)
}

// The tables of section 4.1.
var liquidity = []layout{
	{"4.1.1 Bulk Liquidity Message", 247,
		bulkOf(cancelUnit, orderUnit(UnitNew), replaceUnit, orderUnit(UnitAutoReplace)),
		bulkRows(cancelRows, orderRows("O"), replaceRows, orderRows("A"))},
	{"4.1.1 Bulk Liquidity Message of 25", 1444,
		bulkOf(slices.Repeat([]Unit{replaceUnit}, 25)...), bulkRows(slices.Repeat([][]row{replaceRows}, 25)...)},
	{"4.1.1.1 AutoReplace Order", 76, bulkOf(orderUnit(UnitAutoReplace)), bulkRows(orderRows("A"))},
	{"4.1.1.2 Standard Order New", 76, bulkOf(orderUnit(UnitNew)), bulkRows(orderRows("O"))},
	{"4.1.1.3 Standard Order Replace", 76, bulkOf(replaceUnit), bulkRows(replaceRows)},
	{"4.1.1.4 Standard Order Cancel", 76, bulkOf(cancelUnit), bulkRows(cancelRows)},
	{"4.1.2 Bulk Liquidity Message Response", 43, &BulkResponse{
		ClientMessageID: messageID, Status: OK, Invalid: 1, Time: nanoTime,
		Results: []Result{{Status: OrderAccepted, EngineSeq: engineSeq, OpenSize: 999_999}, {Status: OrderDuplicateID}},
	}, []row{
		typeRow("LR"), messageIDRow,
		{"Bulk Order Status", 1, " "},
		{"Order Count", 1, 2},
		{"Invalid Order Count", 1, 1},
		{"Order Ack Time", 8, nanoTime},
		{"Order status", 1, " "}, {"Engine Sequence Number", 8, engineSeq}, {"Open Size", 4, 999_999},
		{"Order status", 1, "e"}, {"Engine Sequence Number", 8, 0}, {"Open Size", 4, 0},
	}},
	{"4.1.3 Liquidity Mass Cancel Request", 37, &MassCancelRequest{
		ClientMessageID: messageID, MPID: mpid, SendTime: sendTime, Underlying: underlying, Scope: ScopeSLAP, SLAP: 0x81,
	}, []row{
		typeRow("xq"), messageIDRow, mpidRow,
		{"Client Send Time", 8, sendTime},
		underlyingRow,
		{"Mass Cancel Scope", 1, "S"},
		{"SLAP Codes", 1, 0x81},
		{"Reserved", 6, 0},
	}},
	{"4.1.4 Liquidity Mass Cancel Response", 11, &MassCancelResponse{
		ClientMessageID: messageID, MPID: mpid, Status: MassCancelBadScope,
	}, []row{typeRow("XR"), messageIDRow, mpidRow, {"Status", 1, "J"}}},
	{"4.1.5 Liquidity Protection Reset Request", 33, &ResetRequest{
		ClientMessageID: messageID, MPID: mpid, Underlying: underlying, Scope: ScopeAll, SLAP: 0x81,
	}, []row{typeRow("P1"), messageIDRow, mpidRow, underlyingRow, {"Scope", 1, "A"}, {"SLAP Codes", 1, 0x81}, {"Reserved", 10, 0}}},
	{"4.1.6 Liquidity Protection Reset Response", 11, &ResetResponse{
		ClientMessageID: messageID, MPID: mpid, Status: ResetHeldByARM2Firm,
	}, []row{typeRow("PR"), messageIDRow, mpidRow, {"Status", 1, "F"}}},
	{"4.1.7 Single Side Reset Request", 19, &SideResetRequest{
		ClientMessageID: messageID, MPID: mpid, ProductID: productID, Side: Buy,
	}, []row{typeRow("SS"), messageIDRow, mpidRow, productRow, {"Side", 1, "B"}, {"Reserved", 4, ""}}},
	{"4.1.8 Single Side Reset Response", 15, &SideResetResponse{
		ClientMessageID: messageID, MPID: mpid, Status: SideResetNotEnabled,
	}, []row{typeRow("ST"), messageIDRow, mpidRow, {"Reserved", 4, ""}, {"Status", 1, "E"}}},
}
