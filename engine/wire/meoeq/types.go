package meoeq

// The types of message.
const (
	TypeNewOrder           = "N1"
	TypeModify             = "M1"
	TypeCancel             = "CO"
	TypeMassCancel         = "XQ"
	TypeNewOrderResponse   = "NR"
	TypeModifyResponse     = "MR"
	TypeCancelResponse     = "CR"
	TypeMassCancelResponse = "XR"
	TypeSymbolUpdate       = "SU"
	TypeSystemState        = "SN"
	TypeOrderNotification  = "O1"
	TypeModifyNotification = "MN"
	TypeCancelNotification = "XN"
	TypePriceUpdate        = "PU"
	TypeReplenishment      = "RA"
	TypeExecution          = "E1"
)

// DecodeRequest reads any message that a firm sends.
func DecodeRequest(p []byte) (m Request, err error) {
	switch TypeOf(p) {
	case TypeNewOrder:
		m = new(NewOrder)
	case TypeModify:
		m = new(Modify)
	case TypeCancel:
		m = new(Cancel)
	case TypeMassCancel:
		m = new(MassCancel)
	default:
		return nil, unknown(p)
	}
	return m, m.Decode(p)
}

// DecodeVenue reads any message that the venue sends.
func DecodeVenue(p []byte) (m Message, err error) {
	switch TypeOf(p) {
	case TypeNewOrderResponse:
		m = new(NewOrderResponse)
	case TypeModifyResponse:
		m = new(ModifyResponse)
	case TypeCancelResponse:
		m = new(CancelResponse)
	case TypeMassCancelResponse:
		m = new(MassCancelResponse)
	case TypeSymbolUpdate:
		m = new(SymbolUpdate)
	case TypeSystemState:
		m = new(SystemState)
	case TypeOrderNotification:
		m = new(OrderNotification)
	case TypeModifyNotification:
		m = new(ModifyNotification)
	case TypeCancelNotification:
		m = new(CancelNotification)
	case TypePriceUpdate:
		m = new(PriceUpdate)
	case TypeReplenishment:
		m = new(Replenishment)
	case TypeExecution:
		m = new(Execution)
	default:
		return nil, unknown(p)
	}
	return m, m.Decode(p)
}
