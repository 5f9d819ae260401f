package sim

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"

	"github.com/nacre-markets/nacre/engine/market"
)

// recipe states the day's settings, and its files by their digests. It is
// silent on abuse, so that the lake does not tell whoever is to find it.
func (d Day) recipe() (_ market.Recipe, err error) {
	if d.Listings == nil {
		d.Listings = Listings(d.Config, d.first())
	}
	d.Config = new(*d.Config)
	d.Config.Listings = "" // where a file lay is no part of what it said
	digest := func(v any) string {
		sum := sha256.New()
		if failed := json.NewEncoder(sum).Encode(v); failed != nil {
			err = failed
		}
		return hex.EncodeToString(sum.Sum(nil))
	}
	settings := map[string]any{
		"first_date": d.first(), "events": d.Events, "config_sha256": digest(d.Config), "listings_sha256": digest(d.Listings),
	}
	if d.Regime != "" {
		settings["regime"], settings["regime_day"] = d.Regime, max(d.RegimeDay, 1)
	}
	if d.Stock != nil {
		settings["calibration_sha256"] = digest(d.Stock)
	}
	if err != nil {
		return market.Recipe{}, err
	}
	text, err := json.Marshal(settings)
	return market.Recipe{Seed: d.Seed, Configuration: string(text)}, err
}
