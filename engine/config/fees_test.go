package config

import (
	"reflect"
	"strconv"
	"strings"
	"testing"

	"github.com/nacre-markets/nacre/engine/market"
)

const firstTier = `[[fees]]
name = "Tiered"
from = 2026-01-01
rates = [{ origins = ["firm", "market_maker"], penny = true, maker = -0.20, taker = 0.50, opening = 0 }]
`

func TestATierKeepsTheRatesThatItDoesNotChange(t *testing.T) {
	c, err := load(t, firstTier+`[[fees.tiers]]
volume = 1_000
rates = [{ origins = ["firm"], penny = true, maker = 0, opening = 0.05 }]
[[fees.tiers]]
volume = 5_000
rates = [{ origins = ["firm", "market_maker"], penny = true, taker = 0.4014 }]`)
	if err != nil {
		t.Fatal(err)
	}
	rate := func(tier int, volume market.Qty, origin market.Origin, maker, taker, opening market.Price) market.FeeRate {
		return market.FeeRate{Origin: origin, Penny: true, Maker: maker, Taker: taker, Opening: &opening, Tier: tier, TierVolume: volume}
	}
	want := []market.FeeRate{
		rate(1, 0, market.OriginFirm, -200_000, 500_000, 0), rate(1, 0, market.OriginMarketMaker, -200_000, 500_000, 0),
		rate(2, 1000, market.OriginFirm, 0, 500_000, 50_000), rate(2, 1000, market.OriginMarketMaker, -200_000, 500_000, 0),
		rate(3, 5000, market.OriginFirm, 0, 401_400, 50_000), rate(3, 5000, market.OriginMarketMaker, -200_000, 401_400, 0),
	}
	if _, got := c.FeesOn(c.Fees[0].start()); !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v", got)
	}
}

func TestTheExampleSchedulePricesEveryFill(t *testing.T) {
	c, err := load(t, defaults)
	if err != nil {
		t.Fatal(err)
	}
	name, rates := c.FeesOn(c.Fees[0].start())
	if want := (1 + len(c.Fees[0].Tiers)) * 2 * int(market.Origins); len(rates) != want || !strings.Contains(name, "Example") {
		t.Errorf("%q has %d rates, want %d", name, len(rates), want)
	}
	for _, r := range rates {
		if r.Opening == nil || r.Routed == nil {
			t.Errorf("%+v leaves fills unpriced", r)
		}
	}
}

func TestTiersAreChecked(t *testing.T) {
	tier := func(volume, terms string) string {
		return "[[fees.tiers]]\nvolume = " + volume + "\nrates = [{ " + terms + " }]\n"
	}
	const firm = "origins = ['firm'], penny = true"
	const good = firm + ", maker = 0"
	var many string
	for n := range tiersMax {
		many += tier(strconv.Itoa(n+1), good)
	}
	for text, want := range map[string]string{
		tier("0", good):                            ":6: fees[1].tiers[1].volume is 0; set it above 0",
		tier("1.5", good):                          ":6: ",
		tier("9", good) + tier("9", good):          ":9: fees[1].tiers[2].volume is 9; set it above 9",
		"[[fees.tiers]]\nvolume = 9":               ":5: fees[1].tiers[1].rates must list",
		tier("9", firm):                            ":7: fees[1].tiers[1].rates[1] needs origins and one of",
		tier("9", good+" }, { "+good):              ":7: fees[1].tiers[1].rates[2].origins prices firm a second time",
		tier("9", firm+", opening = 101"):          ":7: fees[1].tiers[1].rates[1].opening is 101",
		tier("9", firm+", routed = 1"):             ":7: fees[1].tiers[1].rates[1].routed has no first-tier rate for firm",
		tier("9", "origins = ['firm'], maker = 0"): ":7: fees[1].tiers[1].rates[1].origins names firm, which has no first-tier rate with penny = false",
		many: ":62: fees[1].tiers[20] is one too many",
		tier("9", good) + "[[fees.tiers]]\nfrom = 2026-01-01": `:9: there is no key "fees.tiers.from"`,
	} {
		if _, err := load(t, firstTier+text); err == nil || !strings.Contains(err.Error(), "nacre.toml"+want) {
			t.Errorf("%.80q:\n got %v\nwant %s", text, err, want)
		}
	}
}
