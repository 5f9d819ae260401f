package market

import (
	"slices"
	"testing"
	"time"
)

func date(t *testing.T, text string) Date {
	t.Helper()
	d, err := ParseDate(text)
	if err != nil {
		t.Fatal(err)
	}
	return d
}

func TestPrices(t *testing.T) {
	for text, want := range map[string]Price{"1.05": 1_050_000, "-0.0025": -2500, "0.000001": 1, "100.00": 100_000_000, "0.00": 0} {
		if got, err := ParsePrice(text); got != want || err != nil || got.String() != text {
			t.Errorf("%s: got %d, printed as %s, %v", text, got, got, err)
		}
	}
	for _, text := range []string{"", ".", "-", "1.2.3", "1e3", "1,5", "0.0000001", "1234567890123", "--1"} {
		if got, err := ParsePrice(text); err == nil {
			t.Errorf("%q was read as %v", text, got)
		}
	}
}

func TestRoundingToTicks(t *testing.T) {
	for _, c := range []struct {
		ticks          Ticks
		p, floor, ceil Price
	}{
		{PennyNickel, 2_995_000, 2_990_000, 3_000_000}, {PennyNickel, 3_010_000, 3_000_000, 3_050_000},
		{NickelDime, 2_960_000, 2_950_000, 3_000_000}, {NickelDime, 3_100_000, 3_100_000, 3_100_000},
		{SubDollar, 999_950, 999_900, 1_000_000},
	} {
		if floor, ceil := c.ticks.Floor(c.p), c.ticks.Ceil(c.p); floor != c.floor || ceil != c.ceil {
			t.Errorf("%v at %v: got %v and %v", c.ticks, c.p, floor, ceil)
		}
	}
}

// The US exchanges' published holidays. 2021 has no Juneteenth and trades on 31 December.
func TestHolidays(t *testing.T) {
	for year, want := range map[string][]string{
		"2021": {"01-01", "01-18", "02-15", "04-02", "05-31", "07-05", "09-06", "11-25", "12-24"},
		"2023": {"01-02", "01-16", "02-20", "04-07", "05-29", "06-19", "07-04", "09-04", "11-23", "12-25"},
		"2026": {"01-01", "01-19", "02-16", "04-03", "05-25", "06-19", "07-03", "09-07", "11-26", "12-25"},
	} {
		var got []string
		for d := date(t, year+"-01-01"); d <= date(t, year+"-12-31"); d++ {
			if day := d.UTC().Weekday(); day != time.Saturday && day != time.Sunday && !d.Trades() {
				got = append(got, d.String()[5:])
			}
		}
		if !slices.Equal(got, want) {
			t.Errorf("%s: got %v, want %v", year, got, want)
		}
	}
}

func TestHoursFollowNewYork(t *testing.T) {
	for day, want := range map[string]string{"2026-01-05": "14:30 21:00", "2026-07-06": "13:30 20:00", "2026-11-27": "14:30 18:00"} {
		opens, closes := date(t, day).Hours()
		if got := time.Unix(0, int64(opens)).UTC().Format("15:04 ") + time.Unix(0, int64(closes)).UTC().Format("15:04"); got != want {
			t.Errorf("%s: got %s UTC, want %s", day, got, want)
		}
	}
}

func TestOSISymbol(t *testing.T) {
	if got := Series("AAPL", "AAPL", date(t, "2019-08-30"), Put, 132_500_000, PennyNickel).Symbol; got != "AAPL  190830P00132500" {
		t.Errorf("got %q", got)
	}
}
