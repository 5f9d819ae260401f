package meo

import "fmt"

// OrderStatus says whether a Unit was accepted, and if not, why.
type OrderStatus byte

// The statuses of a unit.
const (
	OrderAccepted                   OrderStatus = ' '
	OrderMarketDuringLULD           OrderStatus = 'A'
	OrderZeroBidTooWide             OrderStatus = 'B'
	OrderProductClosed              OrderStatus = 'C'
	OrderMarketTooWide              OrderStatus = 'E'
	OrderTooAggressive              OrderStatus = 'F'
	OrderMaxOpenOrders              OrderStatus = 'G'
	OrderMaxOpenContracts           OrderStatus = 'H'
	OrderTIFWhileNotTrading         OrderStatus = 'I'
	OrderInstructionWhileNotTrading OrderStatus = 'J'
	OrderNoAutoReplaceOrder         OrderStatus = 'K'
	OrderOutsideWindow              OrderStatus = 'L'
	OrderBadClientOrderID           OrderStatus = 'N'
	OrderBadProduct                 OrderStatus = 'O'
	OrderBadPrice                   OrderStatus = 'P'
	OrderBadSize                    OrderStatus = 'Q'
	OrderProtected                  OrderStatus = 'R'
	OrderBadSide                    OrderStatus = 'S'
	OrderBadTarget                  OrderStatus = 'T'
	OrderUnknownMPID                OrderStatus = 'U'
	OrderBadChange                  OrderStatus = 'V'
	OrderProductMismatch            OrderStatus = 'W'
	OrderNotPermitted               OrderStatus = 'X'
	OrderBadForMPID                 OrderStatus = 'Y'
	OrderBadOrigin                  OrderStatus = '1'
	OrderBadTIF                     OrderStatus = '2'
	OrderClosingOnly                OrderStatus = '3'
	OrderNotTradable                OrderStatus = '4'
	OrderIncompatibleType           OrderStatus = '5'
	OrderIncompatibleTIF            OrderStatus = '6'
	OrderBadInstruction             OrderStatus = '7'
	OrderBadOpenClose               OrderStatus = '8'
	OrderBadCovered                 OrderStatus = '9'
	OrderBadMVP                     OrderStatus = '0'
	OrderBadClearingAccount         OrderStatus = 'a'
	OrderKillSwitch                 OrderStatus = 'b'
	OrderRPM                        OrderStatus = 'c'
	OrderDuplicateID                OrderStatus = 'e'
	OrderBadAccount                 OrderStatus = 'f'
	OrderBadUnitType                OrderStatus = 'g'
	OrderBadCMTA                    OrderStatus = 'h'
	OrderSideProtected              OrderStatus = 's'
	OrderBadText                    OrderStatus = 't'
	OrderSLAP                       OrderStatus = 'u'
	OrderSLAPOnImmediate            OrderStatus = 'v'
	OrderUndefined                  OrderStatus = 'Z'
	OrderDowngraded                 OrderStatus = '*'
)

var orderStatuses = map[OrderStatus]string{
	OrderAccepted:                   "accepted",
	OrderMarketDuringLULD:           "market order in a limit or straddle state",
	OrderZeroBidTooWide:             "market sell with no bid and too high an offer",
	OrderProductClosed:              "product is closed",
	OrderMarketTooWide:              "market too wide for a market order",
	OrderTooAggressive:              "limit price too far through the market",
	OrderMaxOpenOrders:              "too many open orders",
	OrderMaxOpenContracts:           "too many open contracts",
	OrderTIFWhileNotTrading:         "time in force not allowed while the option is not trading",
	OrderInstructionWhileNotTrading: "instruction not allowed while the option is not trading",
	OrderNoAutoReplaceOrder:         "no auto-replace order to cancel",
	OrderOutsideWindow:              "outside the live order window",
	OrderBadClientOrderID:           "invalid client order id",
	OrderBadProduct:                 "invalid product id",
	OrderBadPrice:                   "invalid or protected price",
	OrderBadSize:                    "invalid size",
	OrderProtected:                  "blocked by a protection until it is reset",
	OrderBadSide:                    "invalid side",
	OrderBadTarget:                  "no open order has the target id",
	OrderUnknownMPID:                "unknown MPID",
	OrderBadChange:                  "field cannot be replaced",
	OrderProductMismatch:            "cancel names another product",
	OrderNotPermitted:               "not permitted",
	OrderBadForMPID:                 "not valid for this MPID",
	OrderBadOrigin:                  "invalid origin",
	OrderBadTIF:                     "invalid time in force",
	OrderClosingOnly:                "option takes closing orders only",
	OrderNotTradable:                "option is not tradable",
	OrderIncompatibleType:           "incompatible order type",
	OrderIncompatibleTIF:            "incompatible time in force",
	OrderBadInstruction:             "invalid order instruction",
	OrderBadOpenClose:               "invalid open/close",
	OrderBadCovered:                 "invalid covered/uncovered",
	OrderBadMVP:                     "invalid MVP",
	OrderBadClearingAccount:         "invalid clearing account",
	OrderKillSwitch:                 "blocked by the kill switch",
	OrderRPM:                        "blocked by RPM",
	OrderDuplicateID:                "duplicate client order id",
	OrderBadAccount:                 "invalid account",
	OrderBadUnitType:                "invalid unit type",
	OrderBadCMTA:                    "invalid CMTA",
	OrderSideProtected:              "blocked by single side protection",
	OrderBadText:                    "invalid additional text",
	OrderSLAP:                       "blocked by SLAP",
	OrderSLAPOnImmediate:            "SLAP code on an immediate order",
	OrderUndefined:                  "undefined error",
	OrderDowngraded:                 "status from a newer version",
}

// String gives the meaning and the letter.
func (s OrderStatus) String() string { return describe(orderStatuses[s], byte(s)) }

// CancelReason says why an order was canceled, or why a protection canceled many.
type CancelReason byte

// The reasons for a cancel.
const (
	CancelDisconnect           CancelReason = 'L'
	CancelHelpDesk             CancelReason = 'B'
	CancelMassCancel           CancelReason = 'U'
	CancelARM                  CancelReason = 'R'
	CancelRPMOrders            CancelReason = 'O'
	CancelRPMContracts         CancelReason = 'T'
	CancelARM2Firm             CancelReason = 'F'
	CancelPriceProtection      CancelReason = 'A'
	CancelSelfTrade            CancelReason = 'C'
	CancelLULD                 CancelReason = 'D'
	CancelUser                 CancelReason = 'J'
	CancelReplaceBlockedByRPM  CancelReason = 'M'
	CancelPostOnly             CancelReason = 'P'
	CancelUnexecuted           CancelReason = 'S'
	CancelSideProtection       CancelReason = 'Q'
	CancelAutoReplaceRefused   CancelReason = 'G'
	CancelSLAP                 CancelReason = 'H'
	CancelReplaceBlockedBySLAP CancelReason = 'I'
	CancelUndefined            CancelReason = 'Z'
	CancelDowngraded           CancelReason = '*'
)

var cancelReasons = map[CancelReason]string{
	CancelDisconnect:           "line disconnected",
	CancelHelpDesk:             "help desk",
	CancelMassCancel:           "firm's mass cancel",
	CancelARM:                  "ARM",
	CancelRPMOrders:            "RPM order rate",
	CancelRPMContracts:         "RPM executed contracts",
	CancelARM2Firm:             "ARM² at firm level",
	CancelPriceProtection:      "price protection",
	CancelSelfTrade:            "self-trade protection",
	CancelLULD:                 "limit or straddle state",
	CancelUser:                 "firm's cancel or replace",
	CancelReplaceBlockedByRPM:  "replace blocked by RPM",
	CancelPostOnly:             "post-only order met managed interest",
	CancelUnexecuted:           "unexecuted remainder",
	CancelSideProtection:       "single side protection",
	CancelAutoReplaceRefused:   "auto-replace refused",
	CancelSLAP:                 "SLAP",
	CancelReplaceBlockedBySLAP: "replace blocked by SLAP",
	CancelUndefined:            "undefined reason",
	CancelDowngraded:           "reason from a newer version",
}

// String gives the meaning and the letter.
func (r CancelReason) String() string { return describe(cancelReasons[r], byte(r)) }

func describe(meaning string, letter byte) string {
	if meaning == "" {
		meaning = "unknown"
	}
	return fmt.Sprintf("%s (%q)", meaning, letter)
}
