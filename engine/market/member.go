package market

import "github.com/nacre-markets/nacre/internal/words"

// MemberID is 1 plus an MPID's index in Session.Members. Zero is nobody.
type MemberID uint16

// Member is one MPID. A firm can have several.
type Member struct {
	MPID string `json:"mpid"`
	Firm string `json:"firm"`
	Role Role   `json:"role"`
	// ClearingNumber is the OCC number of the firm that clears the MPID's trades.
	ClearingNumber uint32 `json:"clearing_number,omitempty" toml:"clearing_number"`
}

// Role is the kind of membership.
type Role uint8

// The roles.
const (
	MarketMaker Role = iota + 1
	EEM              // Electronic Exchange Member
)

var roleWords = words.Of("market_maker eem")

func (r Role) String() string { return words.Name(roleWords, r) }

// UnmarshalText reads the word that String gives.
func (r *Role) UnmarshalText(text []byte) error { return words.Parse(roleWords, r, text) }

// MarshalText writes the word that String gives.
func (r Role) MarshalText() ([]byte, error) { return []byte(r.String()), nil }

// Origin says on whose behalf an order trades.
type Origin uint8

// The origins, in the order of ARM's multipliers.
const (
	OriginMarketMaker Origin = iota + 1
	OriginAwayMarketMaker
	OriginBrokerDealer
	OriginFirm
	OriginPriorityCustomer
	OriginNonPriorityCustomer
)

// Origins is the number of origins.
const Origins = 6

var originWords = words.Of("market_maker away_market_maker broker_dealer firm priority_customer non_priority_customer")

func (o Origin) String() string { return words.Name(originWords, o) }

// UnmarshalText reads the word that String gives.
func (o *Origin) UnmarshalText(text []byte) error { return words.Parse(originWords, o, text) }

// MarshalText writes the word that String gives.
func (o Origin) MarshalText() ([]byte, error) { return []byte(o.String()), nil }

// Side is buy or sell.
type Side uint8

// The sides.
const (
	Buy Side = iota + 1
	Sell
)

var sideWords = words.Of("buy sell")

func (s Side) String() string { return words.Name(sideWords, s) }

// Opposite returns the side that s trades with.
func (s Side) Opposite() Side { return Buy + Sell - s }

// Reaches reports whether an order on this side, limited to limit, can trade at price.
func (s Side) Reaches(limit, price Price) bool {
	if s == Buy {
		return limit >= price
	}
	return limit <= price
}
