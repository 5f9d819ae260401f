package page

import "strings"

var armFigures = map[string]figure{
	"id": {"Id", plain}, "origin_tenths": {"Weight", scaled(0.1, 1, "×")},
	"overshoot": {"", scaled(1, 1, " points")}, "median_overshoot": {"", scaled(1, 1, " points")},
	"points_left": {"Short by", scaled(1, 1, " points")}, "engagement_share": {"Share of engagement", percent},
	"near_misses": {"", count}, "one_fill_triggers": {"", count}, "losing_triggers": {"", count},
	"shared_triggers": {"", count}, "unconfirmed_triggers": {"", count}, "marked_triggers": {"", count},
	"median_seconds_to_reset": {"Median time to reset", commonFigures["seconds_to_reset"].format},

	"underlying_at": {"", price}, "move_before": {"Stock, 15 s before", signedPercent}, "move_after": {"Stock, 1 min after", signedPercent},

	"cascade_triggers": {"Triggers in the cascade", count}, "cascade_members": {"MPIDs", count}, "cascade_classes": {"Classes", count},
	"first_mpid": {"First", plain}, "tripped_mpids": {"MPIDs", commaList}, "tripped_classes": {"Classes", commaList},

	"arm2_limit": {"Trips at", count}, "arm2_peak": {"Most reached", count}, "headroom": {"", count},
}

func commaList(spaced string) string { return strings.ReplaceAll(spaced, " ", ", ") }

// signedPercent prints a relative change with its sign.
func signedPercent(text string) string {
	shown := scaled(100, 2, "%")(text)
	if strings.HasPrefix(shown, "−") || shown == "0.00%" {
		return shown
	}
	return "+" + shown
}
