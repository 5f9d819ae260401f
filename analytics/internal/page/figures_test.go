package page

import "testing"

func TestFiguresPrintExactly(t *testing.T) {
	for _, c := range [][3]string{
		{"net_fees", "1234567.005000", "$1,234,567.01"}, // a float would round this down
		{"net_fees", "-0.005", "−\u2060$0.01"},
		{"net_fees", "-0.004", "$0.00"},
		{"volume", "9007199254740993", "9,007,199,254,740,993"},
		{"spread", "0.15125", "15.13¢"},
		{"firm_multiplier", "15", "1.5×"},
		{"seconds_out", "0.9999", "1000 ms"},
		{"seconds_out", "119.7", "2 min"},
		{"span_ms", "0.582", "582 µs"},
		{"symbol", "ACME  261218C00182500", "ACME 18 Dec 26 182.5 call"},
		{"ts", "2026-07-06 13:30:00.000001999", "09:30:00.000001"},
		{"reason", "invalid_size", "Invalid size"},
	} {
		if got := figureOf(c[0]).format(c[1]); got != c[2] {
			t.Errorf("%s %s: got %q, want %q", c[0], c[1], got, c[2])
		}
	}
}

func TestAnyMPIDNamesAFolderOfItsOwn(t *testing.T) {
	if got := Folder("../a_A"); got != "_2e_2e_2f_61_5fA" {
		t.Errorf("got %s", got)
	}
}
