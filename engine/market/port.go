package market

// PortID is 1 plus a port's index in Session.Ports. Zero is none.
type PortID uint16

// The protocols of members' ports.
const (
	MEO = "meo" // binary orders
	FIX = "fix" // FIX orders, which Pearl calls FOI
	FXD = "fxd" // FIX drop copy
	CTD = "ctd" // clearing trade drop
)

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

// Port is one firm's line to one engine, or for FIX and FXD to all of them.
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

	FIXTerms
	Entitlement
	// Checks are for Pearl Equities.
	Checks Checks `json:"checks,omitzero"`
}

// TakesOrders tells an order entry port from a drop copy.
func (p *Port) TakesOrders() bool { return p.Protocol != FXD && p.Protocol != CTD }

// FIXTerms are the settings of a FIX or FXD port.
type FIXTerms struct {
	CompID string `json:"comp_id,omitempty"` // the firm's
	// Environment is TEST or PROD, the venue's sub-ID.
	Environment  string `json:"environment,omitempty"`
	SkipChecksum bool   `json:"skip_checksum,omitempty"`
	// DoneForDayTIFs holds "day" or "gtc" or both: the open orders that are reported at the day's end.
	DoneForDayTIFs []string `json:"done_for_day_tifs,omitempty"`
	// RiskEvents forwards what RPM does, and RiskStatus its reading each minute. CTD ports have them too.
	RiskEvents bool `json:"risk_events,omitempty"`
	RiskStatus bool `json:"risk_status,omitempty"`
}

// Entitlement is whose trades a drop port receives besides those of its MPIDs.
type Entitlement struct {
	ClearingNumbers []uint32 `json:"clearing_numbers,omitempty"` // members that clear under these OCC numbers
	CMTAs           []uint32 `json:"cmtas,omitempty"`            // orders given up to these
}
