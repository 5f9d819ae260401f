package market

// PortID is 1 plus a port's index in Session.Ports. Zero is none.
type PortID uint16

// MEO is the protocol of Pearl's binary order ports.
const MEO = "meo"

// The types of MEO port.
const (
	PortFull       = "full"   // full service, bulk
	PortSingle     = "single" // full service, one order a message
	PortLimited    = "limited"
	PortMassCancel = "priority_mass_cancel"
)

// Which of a firm's notifications a port receives. The two limited settings are for cancels only.
const (
	NotifyAll               = "all"
	NotifyOriginator        = "originator"
	NotifyLimited           = "limited"
	NotifyLimitedOriginator = "limited_originator"
	NotifyNever             = "never"
)

// Port is one firm's line to one engine.
type Port struct {
	Protocol   string   `json:"protocol"`
	Type       string   `json:"type"`
	Firm       string   `json:"firm"`
	MPIDs      []string `json:"mpids"`
	Username   string   `json:"username"`
	ComputerID string   `json:"computer_id"`
	// Backup ports accept a login and nothing else.
	Backup bool `json:"backup,omitempty"`

	// When the last connected port of a firm's Group drops, the group's MPIDs
	// are purged, unless its ports say KeepOrders.
	Group      string `json:"group,omitempty"`
	KeepOrders bool   `json:"keep_orders,omitempty"`

	Executions       string `json:"executions"`
	Orders           string `json:"orders"`
	Cancels          string `json:"cancels"`
	DoneForDay       string `json:"done_for_day"`
	SequencedCancels bool   `json:"sequenced_cancels,omitempty"`
}
