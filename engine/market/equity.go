package market

import (
	"slices"
	"time"
)

// PortPurge is the type of a Pearl Equities port that takes mass cancels alone, ahead of other traffic.
const PortPurge = "priority_purge"

// EquityRules are the values that Pearl Equities leaves to circulars. Each protection is off while it is zero.
type EquityRules struct {
	// Stocks describes those that differ from the default: lots of 100, listed on Nasdaq.
	Stocks []StockTerms `json:"stocks,omitempty"`
	// Limit order price protection refuses a price that is through the NBBO by the greater of these.
	LimitDollars Price `json:"limit_dollars,omitempty"`
	LimitPercent int   `json:"limit_percent,omitempty"`
	// MarketWidthPercent of its midpoint is the widest NBBO into which a market order is taken.
	MarketWidthPercent int `json:"market_width_percent,omitempty"`
	// Collar stops an order from trading far from the last sale: 10% up to $25, 5% up to $50, and 3% above.
	Collar bool `json:"collar,omitempty"`
	// TestRate limits an MPID's requests in each test symbol.
	TestRate Rate `json:"test_rate,omitzero"`
	// Seed draws the random sizes of reserve orders.
	Seed uint64 `json:"seed,omitempty"`
}

// StockTerms are a stock's reference data.
type StockTerms struct {
	Symbol string `json:"symbol"`
	Lot    Qty    `json:"lot,omitempty"`
	// Primary is the listing market's code in MEO, such as N for NYSE.
	Primary string `json:"primary,omitempty"`
	Test    bool   `json:"test,omitempty"`
	// ADV is the average daily volume.
	ADV Qty `json:"adv,omitempty"`
}

// Stock returns a symbol's terms, with the defaults filled in.
func (r *EquityRules) Stock(symbol string) StockTerms {
	t := StockTerms{Symbol: symbol}
	if i := slices.IndexFunc(r.Stocks, func(s StockTerms) bool { return s.Symbol == symbol }); i >= 0 {
		t = r.Stocks[i]
	}
	if t.Lot <= 0 {
		t.Lot = 100
	}
	if t.Primary == "" {
		t.Primary = "Q"
	}
	return t
}

// Tape is A for a stock listed on NYSE, C for one on Nasdaq, and otherwise B.
func (t *StockTerms) Tape() byte {
	switch t.Primary {
	case "N":
		return 'A'
	case "Q":
		return 'C'
	}
	return 'B'
}

// Checks are the protections that a firm sets on one Pearl Equities port. Zero is none.
type Checks struct {
	SizeMax     Qty   `json:"size_max,omitempty" toml:"size_max"`
	NotionalMax Price `json:"notional_max,omitempty" toml:"notional_max"`
	// ADVPercent of a stock's average daily volume is the largest order.
	ADVPercent int `json:"adv_percent,omitempty" toml:"adv_percent"`
	// ImpactPercent through the NBBO at receipt is the market impact collar.
	ImpactPercent int `json:"impact_percent,omitempty" toml:"impact_percent"`
	// Duplicates is how many orders in a row can have the same terms within DuplicatePeriod.
	Duplicates      int           `json:"duplicates,omitempty" toml:"duplicates"`
	DuplicatePeriod time.Duration `json:"duplicate_period,omitempty" toml:"-"`

	NoISO            bool `json:"no_iso,omitempty" toml:"no_iso"`
	NoShort          bool `json:"no_short,omitempty" toml:"no_short"`
	NoShortExempt    bool `json:"no_short_exempt,omitempty" toml:"no_short_exempt"`
	NoMarket         bool `json:"no_market,omitempty" toml:"no_market"`
	NoPrimaryAuction bool `json:"no_primary_auction,omitempty" toml:"no_primary_auction"`
	// AgencyOnly refuses other capacities, and AsAgency overrides them.
	AgencyOnly bool `json:"agency_only,omitempty" toml:"agency_only"`
	AsAgency   bool `json:"as_agency,omitempty" toml:"as_agency"`

	// Restricted symbols cannot be traded, and those that are HardToBorrow cannot be sold short.
	Restricted   []string `json:"restricted,omitempty" toml:"restricted"`
	HardToBorrow []string `json:"hard_to_borrow,omitempty" toml:"hard_to_borrow"`
	// LocateAccounts, if there are any, are those that a short sale must name.
	LocateAccounts []string `json:"locate_accounts,omitempty" toml:"locate_accounts"`

	CancelOnDisconnect bool `json:"cancel_on_disconnect,omitempty" toml:"cancel_on_disconnect"`
	CancelOnFailure    bool `json:"cancel_on_failure,omitempty" toml:"cancel_on_failure"`
}

// Credit is a firm's cumulative limits on Pearl Equities, over all engines. Zero is none.
// Gross adds buys and sells, and net takes their difference.
type Credit struct {
	GrossTraded Price `json:"gross_traded,omitempty" toml:"gross_traded"`
	NetTraded   Price `json:"net_traded,omitempty" toml:"net_traded"`
	GrossOpen   Price `json:"gross_open,omitempty" toml:"gross_open"`
	NetOpen     Price `json:"net_open,omitempty" toml:"net_open"`
	GrossTotal  Price `json:"gross_total,omitempty" toml:"gross_total"` // traded and open
	NetTotal    Price `json:"net_total,omitempty" toml:"net_total"`
	OrderRate   Rate  `json:"order_rate,omitzero" toml:"-"`
	// Response to a breach is by default to block and cancel.
	Response RPMResponse `json:"response,omitzero" toml:"response"`
}
