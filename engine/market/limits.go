package market

import (
	"strings"
	"time"

	"github.com/nacre-markets/nacre/internal/words"
)

// Rate is a count within a look-back period. A zero Count is no limit.
type Rate struct {
	Count  int64         `json:"count"`
	Period time.Duration `json:"period"`
}

// FirmLimits are the protections that a firm arranges with the venue. Zero is no limit.
type FirmLimits struct {
	Firm string `json:"firm"`
	// These three bind EEM orders. What is open is counted on all engines.
	SizeMax          Qty   `json:"size_max"`
	OpenOrdersMax    int64 `json:"open_orders_max"`
	OpenContractsMax Qty   `json:"open_contracts_max"`
	// ARM2 counts the different classes in which ARM trips, on all engines.
	ARM2 Rate `json:"arm2"`
	// CancelOnFailure cancels the firm's FIX orders, GTC included, when the venue has crashed.
	CancelOnFailure bool `json:"cancel_on_failure,omitempty"`
	// These two are for Pearl Equities. Firms that name the same Parent can keep their orders apart.
	Parent string `json:"parent,omitempty"`
	Credit Credit `json:"credit,omitzero"`
}

// RPMGroup is a set of MPIDs whose binary orders, or whose FIX orders, the
// Risk Protection Monitor counts together, on all engines.
type RPMGroup struct {
	MPIDs     []string    `json:"mpids"`
	Orders    Rate        `json:"orders"`
	Contracts Rate        `json:"contracts"`
	Response  RPMResponse `json:"response"`
	// WarnPercent of either rate brings a warning.
	WarnPercent int  `json:"warn_percent"`
	FIX         bool `json:"fix,omitempty"`
	// The ids by which notifications name the group, its two rates and the
	// firm's route. A group with no ID has no notifications.
	ID          string `json:"id,omitempty"`
	OrdersID    string `json:"orders_id,omitempty"`
	ContractsID string `json:"contracts_id,omitempty"`
	RouteID     string `json:"route_id,omitempty"`
}

// The most that an RPM rate can count, and over how long.
const (
	RPMCountMax  = 1_000_000_000
	RPMPeriodMax = 24 * time.Hour
)

// IsRPMID reports whether notifications can carry an id: 1 to 32 letters and digits.
func IsRPMID(id string) bool {
	return id != "" && len(id) <= 32 && strings.Trim(id, "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789") == ""
}

// RPMResponse is what the Risk Protection Monitor does once a rate is exceeded.
type RPMResponse uint8

// The responses.
const (
	RPMNotify RPMResponse = iota + 1
	RPMBlock
	RPMCancel // and block
)

var rpmResponseWords = words.Of("notify block cancel")

func (r RPMResponse) String() string { return words.Name(rpmResponseWords, r) }

// UnmarshalText reads the word that String gives.
func (r *RPMResponse) UnmarshalText(text []byte) error { return words.Parse(rpmResponseWords, r, text) }

// MarshalText writes the word that String gives.
func (r RPMResponse) MarshalText() ([]byte, error) { return []byte(r.String()), nil }
