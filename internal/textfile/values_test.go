package textfile

import (
	"errors"
	"strings"
	"testing"
	"time"
)

func TestDecimalSpellings(t *testing.T) {
	r := openRows(t, "a,b\n")
	for want, cells := range map[string][]string{
		"1234.5":  {"1234.50", "1234,5", "$1,234.50", "1.234,50 $", "1\u00a0234,5", "1'234.5", "+1.2345E+3", "1,2345e3", "001234.5"},
		"-0.125":  {"-.125", "-0,125", "($0.125)", "$-0.125", "-$0.125", "\u22121.25e-1"},
		"1234567": {"1,234,567", "1.234.567", "1234567.0"},
		"1.234":   {"1.234"},
		"0":       {"0", "-0.00", "0e9"},
		"":        {"", "-", ".", "NaN", "1.2.3", "12,34,5", "1,234.5.6", "1 2", "--1", "1e", "1e999", "5%", "0x10", "1,234.567,8"},
	} {
		for _, cell := range cells {
			if got, err := r.Decimal(cell); got != want || (err != nil) != (want == "") {
				t.Errorf("%q: got %q, %v; want %q", cell, got, err, want)
			}
		}
	}
}

func TestTheFileSettlesTheDecimalMark(t *testing.T) {
	farDown := strings.Repeat("7;8\n", 50_000)
	for _, c := range []struct{ file, cell, want string }{
		{farDown + "1;2,5\n", "1,250", "1.25"},
		{farDown + "1;2,5\n", "1.250", "1250"},
		{"1;2.5\n", "1,250", "1250"},
		{"1;2.5\n", "1.250", "1.25"},
		{"1;2\n", "1.250", ""},
		{"1,2\n", "1,250", ""},
		{"1.5;2,5\n", "1,250", ""},
	} {
		got, err := openRows(t, c.file).Decimal(c.cell)
		if got != c.want || errors.Is(err, ErrAmbiguous) != (c.want == "") {
			t.Errorf("%q in %.12q: got %q, %v; want %q", c.cell, c.file, got, err, c.want)
		}
	}
}

func TestDateSpellings(t *testing.T) {
	r := openRows(t, "")
	for _, cell := range []string{
		"2019-08-30", "2019/8/30", "20190830", "20190830.0", "08/30/2019", "8/30/19", "30/08/2019", "30.08.2019",
		"Fri Aug 30 2019", "Friday, August 30th, 2019", "30-AUG-19", "30Aug2019", "43707",
		"2019-08-30T00:00:00Z", "8/30/2019 4:00 PM", "Aug 30 2019 @ 10:55 ET", "August 30, 2019 at 3:19 PM EDT",
	} {
		if got, err := r.Date(cell); err != nil || got.Format(time.DateOnly) != "2019-08-30" {
			t.Errorf("%q: got %v, %v", cell, got, err)
		}
	}
	for _, cell := range []string{"", "soon", "2019-02-30", "13/13/2019", "Aug 2019", "19-08-30", "190830", "-43707", "1/2/3/4"} {
		_, err := r.Date(cell)
		wantError(t, err, "is not a date")
	}
}

func TestTheFileSettlesDayAndMonth(t *testing.T) {
	for file, want := range map[string]string{"x,01/19/2024": "2024-01-02", "x,19/01/2024": "2024-02-01"} {
		if got, err := openRows(t, file).Date("01/02/2024"); err != nil || got.Format(time.DateOnly) != want {
			t.Errorf("beside %s: got %v, %v; want %s", file, got, err, want)
		}
	}
	for _, file := range []string{"03/04/2024,2024-01-19", "01/19/2024,19/01/2024"} {
		_, err := openRows(t, file).Date("01/02/2024")
		wantError(t, err, `"01/02/2024" is ambiguous`, "2024-01-02 or 2024-02-01", "YYYY-MM-DD")
	}
}
