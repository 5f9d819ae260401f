package page

import "time"

// Two decimals, because a tenth of a percent of a day is 23 seconds and can decide an obligation.
var shareOfTime = scaled(100, 2, "%")

var quotingFigures = map[string]figure{
	"two_sided": {"Two-sided", shareOfTime}, "at_best_bid": {"At best bid", percent}, "at_best_offer": {"At best offer", percent},
	"at_best_both": {"At both", percent}, "quote_width": {"Width", cents},
	"bid_size": {"", scaled(1, 1, "")}, "offer_size": {"", scaled(1, 1, "")},
	"lost_to_arm": {"Pulled by ARM or ARM²", shareOfTime}, "lost_to_protections": {"Pulled by other protections", shareOfTime},
	"lost_to_fills": {"Traded out", shareOfTime}, "lost_to_absence": {"Own absence", shareOfTime},
	"obliged_series": {"Series obliged", count}, "exempt_series": {"Exempt", count}, "passed_series": {"Passed", count},
	"passed_share": {"Series passed", percent}, "seconds_short": {"Short by", duration(time.Second)},
	"required_time_percent": {"Time required", scaled(1, 0, "%")}, "required_series_percent": {"Series required", scaled(1, 0, "%")},
}
