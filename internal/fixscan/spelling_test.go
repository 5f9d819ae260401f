package fixscan

import (
	"slices"
	"strings"
	"testing"
	"time"
)

var delimiters = []string{"\x01", "|", "^A", ";", " | ", "<SOH>", `\u0001`, `\x01`, "#001", "␁", "^", "\t", ","}

func TestEverySpellingOfALog(t *testing.T) {
	layouts := []struct {
		name, before, after string
		second              int // the second message's line
	}{
		{"LF", "", "\n", 2}, {"CRLF", "", "\r\n", 2}, {"CR", "", "\r", 2}, {"no newlines", "", "", 1},
		{"blank lines", "", "\n \t\r\n\x00\n", 4},
		{"byte-order marks", "\ufeff", "\n", 2},
		{"QuickFIX prefix", "20240507-21:35:21.405546000 : ", "\n", 2},
		{"prefix that names a session", "in 09:15:57 INFO  - FIX.4.4:A->B seq=7 | ", "\r\n", 2},
		{"prefix that ends in a digit", "1715117721", "\n", 2},
		{"prefixes and no newlines", "20240507-21:35:21.405 : ", "", 1},
		{"text on both sides", "<20240507-21:35:21, FIX.4.2:A->B, incoming> (", ")\n", 2},
		{"JSON", `{"level":"info","fix":"`, "\"}\n", 2},
	}
	a, b := fill(1), message("35=0")
	for _, d := range delimiters {
		for _, l := range layouts {
			t.Run(l.name+" "+d, func(t *testing.T) {
				for _, trimmed := range []string{"", d} {
					line := func(s sample) string { return l.before + strings.TrimSuffix(s.spelled(d), trimmed) + l.after }
					expect(t, line(a)+line(b), a.seen(1, d), b.seen(l.second, d))
				}
			})
		}
	}
}

func TestEveryVersionAndDelimiterInOneLog(t *testing.T) {
	var log string
	var want []string
	for i, version := range []string{"FIX.4.0", "FIX.4.1", "FIX.4.2", "FIX.4.3", "FIX.4.4", "FIXT.1.1", "FIX.5.0", "FIX.5.0SP2"} {
		m := versioned(version, "35=8", "1128=9")
		log, want = log+m.spelled(delimiters[i])+"\n", append(want, m.seen(i+1, delimiters[i]))
	}
	expect(t, log, want...)
}

func TestValuesKeepWhatTheyHold(t *testing.T) {
	nested := fill(9).spelled("\x01")
	for name, fields := range map[string][]string{
		"equals signs":               {"58=a=b==c=", "11==1"},
		"a pipe":                     {"58=too late|try again"},
		"pipes at the ends":          {"58=|a||b|"},
		"a pipe before a word and =": {"58=limit|px=5"},
		"semicolons and carets":      {"58=a; b^c^Ad"},
		"a checksum's tag":           {"58=see|10=123|and;10=4"},
		"a version":                  {"58=FIX.4.2", "1=8=FIX.4.4"},
		"nothing":                    {"58="},
		"bytes above ASCII":          {"58=Zürich \xe9\xff\x80\x81\xfc"},
		"long tags":                  {"1234567=a", "123456789=b"},
		"a quoted message":           {"58=rejected: " + nested + " as a duplicate"},
		"a message in XmlData":       data(212, 213, "<RTRF>"+nested+"</RTRF>"),
		"only a message in RawData":  data(95, 96, nested),
		"two messages in data":       data(354, 355, nested+nested),
		"fields in data":             data(90, 91, "x\x0132=999\x0110=000\x01"),
		"pipes and tags in data":     data(354, 355, "a|32=999|10=000|;31=5;^A17=x"),
		"a signature":                data(93, 89, "\x00\x01\x02=\x01"),
		"empty data":                 data(95, 96, ""),
		"a length with no data":      {"354=5", "58=abc"},
		"data with a wrong length":   {"95=20", "96=XXX"},
		"data with an absurd length": {"95=999999999", "96=XXX"},
	} {
		m, next := message(slices.Concat([]string{"35=8"}, fields, []string{"32=1"})...), fill(2)
		for _, d := range delimiters[:4] {
			t.Run(name+" "+d, func(t *testing.T) {
				expect(t, m.spelled(d)+next.spelled(d), m.seen(1, d), next.seen(1, d))
			})
		}
	}
}

func TestLineBreaksInValuesAreCounted(t *testing.T) {
	m, next := message(append(data(212, 213, "<a>\r\n</a>"), "58=one\ntwo")...), fill(2)
	for _, d := range delimiters[:4] {
		expect(t, m.spelled(d)+"\n"+next.spelled(d), m.seen(1, d), next.seen(4, d))
	}
}

func TestLoggedAt(t *testing.T) {
	for prefix, want := range map[string]string{
		"20240507-21:35:21.405546001 : ":           "2024-05-07T21:35:21.405546001Z unzoned",
		"2020/03/02-06:14:36,393 INFO :: ":         "2020-03-02T06:14:36.393Z unzoned",
		"[pid 20240507] 2024-02-29 09:30:00 - in ": "2024-02-29T09:30:00Z unzoned",
		"2024-05-07T21:35:21.5Z ":                  "2024-05-07T21:35:21.5Z",
		"2024-05-07 21:35:21 UTC ":                 "2024-05-07T21:35:21Z",
		"2024-05-07T21:35:21-04:00 ":               "2024-05-08T01:35:21Z",
		"2024-05-07 21:35:21.000 +0530 ":           "2024-05-07T16:05:21Z",
		"incoming 09:15:57 INFO  - FIX.4.4:A->B: ": "",
		"05/07/2024 21:35:21 ":                     "",
		"2023-02-29 09:30:00 ":                     "",
		"2024-05-07 25:00:00 ":                     "",
		"2024-05-07":                               "",
	} {
		nanos, zoned, ok := (&Message{Prefix: []byte(prefix)}).LoggedAt()
		got := time.Unix(0, nanos).UTC().Format(time.RFC3339Nano)
		if !ok {
			got = ""
		} else if !zoned {
			got += " unzoned"
		}
		if got != want {
			t.Errorf("%q: got %q, want %q", prefix, got, want)
		}
	}
}

func TestPrefixIsTheLineBeforeTheMessage(t *testing.T) {
	log := "junk\r\nin: " + fill(1).spelled("|") + " out: " + fill(2).spelled("|") + "\n" + fill(3).spelled("|")
	for size := 1; size < len(log); size += 3 {
		var got []string
		err := read(t.Context(), strings.NewReader(log), size, func(m *Message) error {
			got = append(got, string(m.Prefix))
			return nil
		}, func(Skip) {})
		if err != nil || !slices.Equal(got, []string{"in: ", " out: ", ""}) {
			t.Fatalf("buffer of %d: got %q, %v", size, got, err)
		}
	}
}
