package meo

import "fmt"

// The types of request.
const (
	TypeBulk              = "lm" // a lower-case L
	TypeARMRequest        = "RS"
	TypeARM2Request       = "2S"
	TypeAssignRequest     = "SA"
	TypeSelfTradeRequest  = "SP"
	TypeMassCancelRequest = "xq"
	TypeResetRequest      = "P1"
	TypeSideResetRequest  = "SS"
)

// The types of message from the venue.
const (
	TypeBulkResponse       = "LR"
	TypeARMResponse        = "AA"
	TypeARMSetting         = "RN"
	TypeARM2Response       = "2R"
	TypeARM2Setting        = "A2"
	TypeARM2Underlying     = "UP"
	TypeARM2Firm           = "FP"
	TypeAssignResponse     = "AR"
	TypeSelfTradeResponse  = "SR"
	TypeMassCancelResponse = "XR"
	TypeResetResponse      = "PR"
	TypeProtectionTrigger  = "QP"
	TypeSLAPTrigger        = "SL"
	TypeSideResetResponse  = "ST"
	TypeSideTrigger        = "QX"
	TypeSeriesUpdate       = "SU"
	TypeSystemState        = "SN"
	TypeUnderlyingStatus   = "UN"
	TypeWidthRelief        = "QN"
	TypeOrderNotification  = "ON"
	TypeDoneForDay         = "DD"
	TypeCancelNotification = "XN"
	TypeExecution          = "EN"
)

// DecodeRequest decodes any request into a new value.
func DecodeRequest(p []byte) (Request, error) {
	var m Request
	switch TypeOf(p) {
	case TypeBulk:
		m = new(Bulk)
	case TypeARMRequest:
		m = new(ARMRequest)
	case TypeARM2Request:
		m = new(ARM2Request)
	case TypeAssignRequest:
		m = new(AssignRequest)
	case TypeSelfTradeRequest:
		m = new(SelfTradeRequest)
	case TypeMassCancelRequest:
		m = new(MassCancelRequest)
	case TypeResetRequest:
		m = new(ResetRequest)
	case TypeSideResetRequest:
		m = new(SideResetRequest)
	default:
		return nil, fmt.Errorf("%w: %q is not a request", ErrUnknownType, p[:min(len(p), 2)])
	}
	if err := m.Decode(p); err != nil {
		return nil, err
	}
	return m, nil
}

// DecodeVenue decodes any message from the venue into a new value.
func DecodeVenue(p []byte) (Message, error) {
	var m Message
	switch TypeOf(p) {
	case TypeBulkResponse:
		m = new(BulkResponse)
	case TypeARMResponse:
		m = new(ARMResponse)
	case TypeARMSetting:
		m = new(ARMSetting)
	case TypeARM2Response:
		m = new(ARM2Response)
	case TypeARM2Setting:
		m = new(ARM2Setting)
	case TypeARM2Underlying:
		m = new(ARM2Underlying)
	case TypeARM2Firm:
		m = new(ARM2Firm)
	case TypeAssignResponse:
		m = new(AssignResponse)
	case TypeSelfTradeResponse:
		m = new(SelfTradeResponse)
	case TypeMassCancelResponse:
		m = new(MassCancelResponse)
	case TypeResetResponse:
		m = new(ResetResponse)
	case TypeProtectionTrigger:
		m = new(ProtectionTrigger)
	case TypeSLAPTrigger:
		m = new(SLAPTrigger)
	case TypeSideResetResponse:
		m = new(SideResetResponse)
	case TypeSideTrigger:
		m = new(SideTrigger)
	case TypeSeriesUpdate:
		m = new(SeriesUpdate)
	case TypeSystemState:
		m = new(SystemState)
	case TypeUnderlyingStatus:
		m = new(UnderlyingStatus)
	case TypeWidthRelief:
		m = new(WidthRelief)
	case TypeOrderNotification:
		m = new(OrderNotification)
	case TypeDoneForDay:
		m = new(DoneForDay)
	case TypeCancelNotification:
		m = new(CancelNotification)
	case TypeExecution:
		m = new(Execution)
	default:
		return nil, fmt.Errorf("%w: %q is not a message from the venue", ErrUnknownType, p[:min(len(p), 2)])
	}
	if err := m.Decode(p); err != nil {
		return nil, err
	}
	return m, nil
}
