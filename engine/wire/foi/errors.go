package foi

import (
	"strconv"

	"github.com/nacre-markets/nacre/engine/event"
)

// Code is an error code of appendix C.
type Code uint8

// The codes that Nacre sends. docs/fix.md says why the others cannot occur.
const (
	FreeText                  Code = 0
	UnknownSymbol             Code = 1
	ExchangeClosed            Code = 2
	TooLateToEnter            Code = 4
	UnknownOrder              Code = 5
	DuplicateOrder            Code = 6
	UnsupportedCharacteristic Code = 11
	UserRequestedCancel       Code = 12
	IOCOrder                  Code = 13
	Supervisory               Code = 15
	SystemUnavailable         Code = 17
	InvalidSenderSubID        Code = 18
	InvalidOnBehalfOfCompID   Code = 19
	InvalidOnBehalfOfSubID    Code = 20
	InvalidClOrdID            Code = 21
	InvalidOrigClOrdID        Code = 22
	InvalidSide               Code = 23
	InvalidSecurityType       Code = 24
	InvalidOption             Code = 25
	InvalidExecInst           Code = 26
	InvalidClearingDetails    Code = 27
	InvalidOrderQty           Code = 28
	InvalidOrdType            Code = 29
	InvalidPrice              Code = 30
	InvalidTimeInForce        Code = 31
	InvalidExecBroker         Code = 32
	InvalidCoveredUncovered   Code = 34
	InvalidCustomerOrFirm     Code = 35
	InvalidOpenClose          Code = 36
	InvalidAccount            Code = 37
	InvalidClientID           Code = 40
	InvalidMaturityMonthYear  Code = 41
	InvalidText               Code = 42
	InvalidTransactTime       Code = 43
	InvalidPutOrCall          Code = 44
	InvalidMaturityDay        Code = 45
	InvalidStrikePrice        Code = 46
	MissingClearingAccount    Code = 47
	MissingClearingFirm       Code = 48
	MissingClOrdID            Code = 49
	MissingOrigClOrdID        Code = 50
	MissingOrderQty           Code = 51
	MissingSide               Code = 52
	MissingSecurityType       Code = 53
	MissingSymbol             Code = 54
	MissingPutOrCall          Code = 56
	MissingStrikePrice        Code = 57
	MissingMaturityMonthYear  Code = 58
	MissingMaturityDay        Code = 59
	MissingClientID           Code = 61
	MissingOpenClose          Code = 62
	MissingOrdType            Code = 64
	MissingTimeInForce        Code = 65
	MissingCustomerOrFirm     Code = 66
	MissingTransactTime       Code = 67
	SenderSubIDMismatch       Code = 68
	SymbolMismatch            Code = 69
	SideMismatch              Code = 70
	MaturityMonthYearMismatch Code = 72
	MaturityDayMismatch       Code = 73
	PutOrCallMismatch         Code = 74
	StrikePriceMismatch       Code = 75
	CustomerOrFirmMismatch    Code = 76
	ClearingFirmMismatch      Code = 77
	ClearingAccountMismatch   Code = 78
	ClientIDMismatch          Code = 79
	MaxOpenOrdersExceeded     Code = 83
	MaxOrderSizeExceeded      Code = 84
	MaxOpenContractsExceeded  Code = 85
	PriceOnMarketOrder        Code = 88
	SenderSubIDNotAnEEM       Code = 89
	UnknownOption             Code = 90
	RiskProtection            Code = 91
	OptionRestrictedToClosing Code = 92
	TooLateToCancel           Code = 93
	AutoCanceledOnDisconnect  Code = 95
)

// Refusal is why a request is refused, or an order canceled.
type Refusal struct {
	Code        Code
	Description string
	// Reason is the same in the lake's words.
	Reason event.RejectReason
}

// Refusal returns the code with its description.
func (c Code) Refusal() *Refusal {
	row := &errorTable[c]
	return &Refusal{c, row.description, row.reason}
}

// String gives what Text (58) holds, such as "30: Invalid Price".
func (r *Refusal) String() string { return strconv.Itoa(int(r.Code)) + ": " + r.Description }

// OrdRejReason returns tag 103 for an order that is refused with this code.
func (c Code) OrdRejReason() string {
	switch c {
	case UnknownSymbol, ExchangeClosed, TooLateToEnter, UnknownOrder, DuplicateOrder, UnsupportedCharacteristic:
		return strconv.Itoa(int(c)) // the table begins with FIX's own reasons
	case MaxOpenOrdersExceeded, MaxOrderSizeExceeded, MaxOpenContractsExceeded:
		return "3"
	}
	return "0"
}

var errorTable = [256]struct {
	description string
	reason      event.RejectReason
}{
	UnknownSymbol:             {"Unknown Symbol", event.UnknownUnderlying},
	ExchangeClosed:            {"Exchange Closed", event.OutsideWindow},
	TooLateToEnter:            {"Too Late To Enter", event.NotTrading},
	UnknownOrder:              {"Unknown Order", event.UnknownOrder},
	DuplicateOrder:            {"Duplicate Order", event.DuplicateClientID},
	UnsupportedCharacteristic: {"UnsupportedOrderCharacteristic", event.Unsupported},
	UserRequestedCancel:       {"User Requested Cancel", 0},
	IOCOrder:                  {"IOCOrder", 0},
	Supervisory:               {"Supervisory", event.KillSwitchBlock},
	SystemUnavailable:         {"System Unavailable", event.NotPermitted},
	InvalidSenderSubID:        {"Invalid SenderSubID", event.UnknownMPID},
	InvalidOnBehalfOfCompID:   {"Invalid OnBehalfOfCompID", event.InvalidParty},
	InvalidOnBehalfOfSubID:    {"Invalid OnBehalfOfSubID", event.InvalidParty},
	InvalidClOrdID:            {"Invalid ClOrdID", event.InvalidClientID},
	InvalidOrigClOrdID:        {"Invalid OrigClOrdID", event.InvalidClientID},
	InvalidSide:               {"Invalid Side", event.InvalidSide},
	InvalidSecurityType:       {"Invalid SecurityType", event.UnknownInstrument},
	InvalidOption:             {"Invalid Option", event.InactiveSeries},
	InvalidExecInst:           {"Invalid ExecInst", event.InvalidInstruction},
	InvalidClearingDetails:    {"Invalid ClearingDetails", event.InvalidClearingAccount},
	InvalidOrderQty:           {"Invalid OrderQty", event.InvalidSize},
	InvalidOrdType:            {"Invalid OrdType", event.InvalidType},
	InvalidPrice:              {"Invalid Price", event.InvalidPrice},
	InvalidTimeInForce:        {"Invalid TimeInForce", event.InvalidTIF},
	InvalidExecBroker:         {"Invalid ExecBroker", event.InvalidInstruction},
	InvalidCoveredUncovered:   {"Invalid CoveredUncovered", event.InvalidCovered},
	InvalidCustomerOrFirm:     {"Invalid CustomerOrFirm", event.InvalidOrigin},
	InvalidOpenClose:          {"Invalid OpenClose", event.InvalidOpenClose},
	InvalidAccount:            {"Invalid Account", event.InvalidAccount},
	InvalidClientID:           {"Invalid ClientID", event.InvalidParty},
	InvalidMaturityMonthYear:  {"Invalid MaturityMonthYear", event.UnknownInstrument},
	InvalidText:               {"Invalid Text", event.InvalidText},
	InvalidTransactTime:       {"Invalid TransactTime", event.InvalidTime},
	InvalidPutOrCall:          {"Invalid PutOrCall", event.UnknownInstrument},
	InvalidMaturityDay:        {"Invalid MaturityDay", event.UnknownInstrument},
	InvalidStrikePrice:        {"Invalid StrikePrice", event.UnknownInstrument},
	MissingClearingAccount:    {"Missing ClearingAccount", event.MissingField},
	MissingClearingFirm:       {"Missing ClearingFirm", event.MissingField},
	MissingClOrdID:            {"Missing ClOrdID", event.MissingField},
	MissingOrigClOrdID:        {"Missing OrigClOrdID", event.MissingField},
	MissingOrderQty:           {"Missing OrderQty", event.MissingField},
	MissingSide:               {"Missing Side", event.MissingField},
	MissingSecurityType:       {"Missing SecurityType", event.MissingField},
	MissingSymbol:             {"Missing Symbol", event.MissingField},
	MissingPutOrCall:          {"Missing PutOrCall", event.MissingField},
	MissingStrikePrice:        {"Missing StrikePrice", event.MissingField},
	MissingMaturityMonthYear:  {"Missing MaturityMonthYear", event.MissingField},
	MissingMaturityDay:        {"Missing MaturityDay", event.MissingField},
	MissingClientID:           {"Missing ClientID", event.MissingField},
	MissingOpenClose:          {"Missing OpenClose", event.MissingField},
	MissingOrdType:            {"Missing OrdType", event.MissingField},
	MissingTimeInForce:        {"Missing TimeInForce", event.MissingField},
	MissingCustomerOrFirm:     {"Missing CustomerOrFirm", event.MissingField},
	MissingTransactTime:       {"Missing TransactTime", event.MissingField},
	SenderSubIDMismatch:       {"SenderSubID Mismatch", event.UnknownOrder},
	SymbolMismatch:            {"Symbol Mismatch", event.WrongInstrument},
	SideMismatch:              {"Side Mismatch", event.InvalidChange},
	MaturityMonthYearMismatch: {"MaturityMonthYear Mismatch", event.WrongInstrument},
	MaturityDayMismatch:       {"MaturityDay Mismatch", event.WrongInstrument},
	PutOrCallMismatch:         {"PutOrCall Mismatch", event.WrongInstrument},
	StrikePriceMismatch:       {"StrikePrice Mismatch", event.WrongInstrument},
	CustomerOrFirmMismatch:    {"CustomerOrFirm Mismatch", event.InvalidChange},
	ClearingFirmMismatch:      {"ClearingFirm Mismatch", event.InvalidChange},
	ClearingAccountMismatch:   {"ClearingAccount Mismatch", event.InvalidChange},
	ClientIDMismatch:          {"ClientID Mismatch", event.InvalidChange},
	MaxOpenOrdersExceeded:     {"MaxOpenOrders Exceeded", event.OpenOrdersLimit},
	MaxOrderSizeExceeded:      {"MaxOrderSize Exceeded", event.SizeLimit},
	MaxOpenContractsExceeded:  {"MaxOpenContracts Exceeded", event.OpenContractsLimit},
	PriceOnMarketOrder:        {"Price On Market Order", event.InvalidPrice},
	SenderSubIDNotAnEEM:       {"SenderSubID Not An EEM", event.InvalidForMPID},
	UnknownOption:             {"Unknown Option", event.UnknownInstrument},
	RiskProtection:            {"Risk Protection", event.RPMBlock},
	OptionRestrictedToClosing: {"Option Restricted To Closing", event.ClosingOnly},
	TooLateToCancel:           {"TooLateToCancel", event.TooLate},
	AutoCanceledOnDisconnect:  {"Auto Canceled on Disconnect", 0},
}
