package config

import (
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/nacre-markets/nacre/engine/market"
)

func load(t *testing.T, text string) (*Config, error) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "nacre.toml")
	if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
	return Load(path)
}

func TestTheTemplateIsTheDefaultsHoweverItIsSaved(t *testing.T) {
	want, err := Load("")
	if err != nil {
		t.Fatal(err)
	}
	utf16, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(defaults)
	for _, text := range []string{defaults, "", "\ufeff" + strings.ReplaceAll(defaults, "\n", "\r\n"), utf16} {
		if got, err := load(t, text); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%.20q: %v", text, err)
		}
	}
	if got, err := load(t, Template("mine.csv")); err != nil || !filepath.IsAbs(got.Listings) || filepath.Base(got.Listings) != "mine.csv" {
		t.Errorf("the listings are not found beside the file: %v", err)
	}
}

func TestErrorsNameLineAndCause(t *testing.T) {
	const member = "[[members]]\nmpid = 'A'\nfirm = 'A'\nrole = 'eem'\n"
	for text, want := range map[string]string{
		"[venue]\nengines = 0":           "nacre.toml:2: venue.engines is 0; set it from 1 to 99",
		"[venue]\n\nengine = 2":          `nacre.toml:3: there is no key "venue.engine"`,
		"[venue]\nengines = 'two'":       "nacre.toml:2: found a value of type string where a whole number belongs",
		"[venue]\nprice_max = 1.2345678": "nacre.toml:2:",
		"[[fees]]\nname='x'\nfrom=2026-01-01\nrates=[{origins=['firm'], maker=1}]": "nacre.toml:4: fees[1].rates[1] needs origins, maker and taker",
		"[arm\n":                         "nacre.toml:1:",
		"[arm]\nperiod_ms = 250":         "nacre.toml:2: arm.period_ms is 250; use a multiple of 100",
		"version = 2\nnew_key = 1":       "upgrade Nacre",
		member + member:                  "nacre.toml:6: members[2].mpid repeats A",
		member + "[[members]]\nmpid='B'": "nacre.toml:5: members[2].firm must name the firm",
		member + "maker = {size = 1}":    `nacre.toml:5: members[1].maker needs role = "market_maker"`,
		"[[members]]\nrole = 'boss'":     `nacre.toml:2: "boss" is not one of market_maker, eem`,
		strings.Replace(defaults, `# { underlying = "BOLT", percent = 110`, "{ percent = 0", 1): "members[1].maker.arm[2].percent is 0",
	} {
		if _, err := load(t, text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.60q:\n got %v\nwant %s", text, err, want)
		}
	}
}

func TestTheLatestStartedScheduleApplies(t *testing.T) {
	c, err := load(t, `
[[fees]]
name = "March"
from = 2026-03-01
rates = [{ origins = ["firm"], penny = true, maker = -0.29, taker = 1 }]
[[fees]]
name = "January"
from = "2026-01-01"`)
	if err != nil {
		t.Fatal(err)
	}
	for day, want := range map[string]string{"2025-12-31": "", "2026-02-28": "January", "2026-03-01": "March"} {
		date, _ := market.ParseDate(day)
		name, rates := c.FeesOn(date)
		if name != want {
			t.Errorf("%s: got %q, want %q", day, name, want)
		}
		// One rate is not exact as a float, and the other is a whole number.
		if exact := []market.FeeRate{{Origin: market.OriginFirm, Penny: true, Maker: -290_000, Taker: 1_000_000}}; want == "March" && !reflect.DeepEqual(rates, exact) {
			t.Errorf("got %v", rates)
		}
	}
}

func TestReplacingTheMembersDropsTheLimitsThatNameThem(t *testing.T) {
	c, err := load(t, "[[members]]\nmpid = 'A'\nfirm = 'A'\nrole = 'eem'")
	if err != nil {
		t.Fatal(err)
	}
	// The user manual gives these three.
	if r := c.Rules(); r.Firms != nil || r.RPM != nil || r.SingleSide != nil || !r.OrderMonitor || r.MVPDefault != 5 || r.MVPMax != 20 {
		t.Errorf("got %+v", r)
	}
}

func TestLimitsAreChecked(t *testing.T) {
	const group = "[[rpm]]\nmpids = ['ECHO']\norders = {count = 1, period_ms = 1}\nresponse = 'block'\n"
	for text, want := range map[string]string{
		"[venue]\nmvp_default = 21":                                      "nacre.toml:2: venue.mvp_default is 21; set it from 0 to 20",
		"[[firms]]\nname = 'NOBODY'":                                     `nacre.toml:2: firms[1].name is "NOBODY"`,
		"[[firms]]\nname = 'ECHO'\narm2 = {count = 2, period_ms = 5}":    "nacre.toml:3: firms[1].arm2 is for market makers",
		"[[firms]]\nname = 'ALPHA'\narm2 = {count = 2}":                  "nacre.toml:3: firms[1].arm2.period_ms is 0",
		"[[rpm]]\nmpids = ['ALPA']":                                      "nacre.toml:2: rpm[1].mpids names ALPA, a market maker",
		group + "protocol = 'mei'":                                       `rpm[1].protocol must be "meo" or "fix"`,
		group + "route_id = 'a-b'":                                       "rpm[1].route_id is \"a-b\"; use up to 32 letters and digits",
		group + "orders_id = 'CONTRACTS'":                                "is the same as orders_id",
		group + group + "id = 'GROUP1'":                                  "rpm[2].id repeats GROUP1",
		"[[rpm]]\nmpids = ['echo']":                                      "nacre.toml:1: rpm[1] needs orders, contracts or both",
		"[[rpm]]\nmpids = ['ECHO']\norders = {count = 1, period_ms = 1}": "rpm[1].response must be",
		strings.Replace(defaults, "count = 3, period_ms = 1_", "count = 2, period_ms = 1_", 1): "members[4].maker.arm2.count is 2; set it from 3 to 99",
	} {
		if _, err := load(t, text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.60q:\n got %v\nwant %s", text, err, want)
		}
	}
}
