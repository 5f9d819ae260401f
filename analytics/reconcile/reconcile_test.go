package reconcile

import (
	"bytes"
	"encoding/csv"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/nacre-markets/nacre/ingest"
	"github.com/nacre-markets/nacre/ingest/lake"
	"github.com/nacre-markets/nacre/internal/browsertest"
	"github.com/nacre-markets/nacre/queries"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// logOf writes execution reports. Each gives only the fields in which it differs from a purchase of 10 XYZ at 2.
func logOf(t *testing.T, name string, reports ...string) string {
	var log strings.Builder
	for _, report := range reports {
		fields := strings.Fields(report)
		for usual := range strings.FieldsSeq("49=BROKER 56=FIRM 150=F 55=XYZ 54=1 32=10 31=2 15=USD 60=20260316-14:00:00.000") {
			tag, _, _ := strings.Cut(usual, "=")
			if !slices.ContainsFunc(fields, func(f string) bool { return strings.HasPrefix(f, tag+"=") }) {
				fields = append(fields, usual)
			}
		}
		log.WriteString("8=FIX.4.4|9=0|35=8|" + strings.Join(fields, "|") + "|10=000|\n")
	}
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(log.String()), 0o666); err != nil {
		t.Fatal(err)
	}
	return path
}

// expect compares some columns of CSV text with rows in any order.
func expect(t *testing.T, text []byte, columns string, want ...string) {
	t.Helper()
	records := must(csv.NewReader(bytes.NewReader(text)).ReadAll())
	var got []string
	for _, record := range records[1:] {
		var cells []string
		for column := range strings.FieldsSeq(columns) {
			cells = append(cells, strings.TrimSuffix(record[slices.Index(records[0], column)], ".000000"))
		}
		got = append(got, strings.Join(cells, "|"))
	}
	if slices.Sort(got); !slices.Equal(got, slices.Sorted(slices.Values(want))) {
		t.Errorf("%s:\n%s\nwant\n%s", columns, strings.Join(got, "\n"), strings.Join(want, "\n"))
	}
}

func breaksOf(t *testing.T, r *Result) []byte {
	t.Cleanup(func() { _ = r.Close() })
	var out bytes.Buffer
	if err := r.Print(t.Context(), &out, "csv"); err != nil {
		t.Fatal(err)
	}
	return out.Bytes()
}

func TestEachKindOfBreak(t *testing.T) {
	t.Parallel()
	const odd = "<script>alert(1)</script>"
	ours := logOf(t, "ours.log",
		"17=same 37=a", "17=same 37=a", // lines 1 and 2
		"17=resent 37=b 43=Y", "17=resent 37=b", "17=resent 37=b 97=Y",
		"17=first 37=c 14=10", "17=second 37=c 14=10", // lines 6 and 7
		"17=sweep1 37=d 14=10", "17=sweep2 37=d 14=20",
		"17=altered 37=e", "17=altered 37=e 32=11 43=Y", // lines 10 and 11
		"17=priced 37=f 31=2.5 54=2",
		"17=late 37=g 60=20260316-14:00:01.001", "17=close 37=h 60=20260316-14:00:01.000",
		"17=sided 37=i 54=2",
		"17=ours 37=j 1003=T1 55=ABC",
		"17=busted 37=k 32=7",
		"17=fixed 37=l", "17=fix 19=fixed 37=l 150=G 31=3",
		"17=gone 37=m", "17=bust1 19=gone 37=m 150=H", "17=bust2 19=gone 37=m 150=H", // lines 20 to 22
		"17=same 37=n 49=OTHER 55=VOD 15=GBp 31=70 32=100",
		"17=odd 37=o 55="+odd)
	theirs := logOf(t, "theirs.log",
		"17=same 37=a", "17=resent 37=b", "17=first 37=c 14=10", "17=sweep1 37=d 14=10", "17=altered 37=e",
		"17=priced 37=f 54=2", "17=late 37=g", "17=close 37=h", "17=sided 37=i", "17=theirs 37=j 1003=T1 55=ABC",
		"17=busted 37=k 32=7", "17=bust 19=busted 37=k 150=H",
		"17=fixed 37=l", "17=fix 19=fixed 37=l 150=G 31=4",
		"17=gone 37=m", "17=bust1 19=gone 37=m 150=H 32=0 31=0",
		"17=lost 37=p 54=2 32=3 60=20260316-19:00:00.000")
	r := must(Files(t.Context(), ours, theirs, Options{}))
	expect(t, breaksOf(t, r), "break report exec_id line position cash currency detail",
		"missing|bust|bust||7|-14|USD|not in the first file; amends ExecID busted",
		"missing|fill|lost||3|-6|USD|not in the first file, which ends earlier",
		"extra|fill|sweep2|9|10|-20|USD|not in the second file",
		"extra|fill|same|23|100|-7000|GBp|not in the second file",
		"extra|fill|odd|24|10|-20|USD|not in the second file",
		"duplicated|fill|same|2|10|-20|USD|repeats line 1, and is not flagged as a resend",
		"duplicated|fill|second|7|10|-20|USD|repeats ExecID first of line 6 under a new ExecID",
		"duplicated|fill|altered|11|11|-22|USD|has other terms under the ExecID of line 10",
		"duplicated|bust|bust2|22|0|0|USD|repeats line 21, and is not flagged as a resend",
		"mismatched|fill|priced|12|0|5|USD|price 2.50 against 2.00",
		"mismatched|fill|late|13|0|0|USD|time 10:00:01.001 against 10:00:00.000",
		"mismatched|fill|sided|15|-20|40|USD|side sell against buy",
		"mismatched|fill|ours|16|0|0|USD|ExecID ours against theirs",
		"mismatched|correction|fix|19|0|10|USD|price 3.00 against 4.00")

	path := must(r.Write(t.Context(), t.TempDir()))
	beside := func(name string) []byte { return must(os.ReadFile(filepath.Join(filepath.Dir(path), name))) }
	expect(t, beside("summary.csv"), "reports other_reports agreed breaks resends", "22|17|10|14|3")
	// XYZ's differences are the sums of its breaks above.
	expect(t, beside("positions.csv"), "symbol position cash currency", "XYZ|31|-47|USD", "VOD|100|-7000|GBp", odd+"|10|-20|USD")
	expect(t, beside("totals.csv"), "mpid sold other_sold", "FIRM|20|13")
	if html := string(beside("report.html")); strings.Contains(html, odd) || !strings.Contains(html, "−7,000.00 GBp") ||
		!strings.Contains(html, "14 breaks: 2 missing, 3 extra, 4 duplicated, 5 mismatched; 10 executions agreed.") {
		t.Errorf("the page is:\n%s", html)
	}
	if problems := browsertest.Start(t).Open(path, 390); len(problems) > 0 {
		t.Error(problems)
	}
}

func TestABustBelongsToTheDayThatReportedIt(t *testing.T) {
	t.Parallel()
	const next = " 60=20260317-14:00:00.000"
	monday := logOf(t, "monday.log", "17=1 37=a")
	tuesday := logOf(t, "tuesday.log", "17=2 19=1 37=a 150=H"+next, "17=1 37=b"+next)
	l := must(lake.Open(t.TempDir(), queries.Views()))
	must(ingest.Import(t.Context(), l, []string{monday, tuesday, logOf(t, "other.log", "17=9 37=z 56=OTHER")}, ingest.Options{}))
	snapshot := must(l.Snapshot(t.Context()))
	defer snapshot.Close()
	for path, want := range map[string]string{monday: "No breaks: 1 execution agreed.", tuesday: "No breaks: 2 executions agreed."} {
		r := must(WithLake(t.Context(), path, snapshot, Options{}))
		if breaks := breaksOf(t, r); r.Verdict() != want || r.tables["positions"].Len() > 0 {
			t.Errorf("%s: %s\n%s", path, r.Verdict(), breaks)
		}
	}
}

func TestSessionsThatNameTheMemberDifferentlyAreComparedWithinTheHours(t *testing.T) {
	t.Parallel()
	orders := logOf(t, "orders.log", "17=1 37=a", "17=2 37=b 32=5", "17=3 37=c 60=20260316-14:30:00.000")
	drop := logOf(t, "drop.log", "17=1 37=a 56=FIRMDROP", "17=4 37=d 56=FIRMDROP 60=20260316-13:59:59.999")
	r := must(Files(t.Context(), orders, drop, Options{From: "10:00", To: "10:30"}))
	expect(t, breaksOf(t, r), "break exec_id", "extra|2")
	if said := strings.Join(r.Scope(), "\n"); !strings.Contains(said, "2 executions outside the hours") || !strings.Contains(said, "names were not compared") {
		t.Error(said)
	}
}

func TestBadOptionsAreRefused(t *testing.T) {
	for want, o := range map[string]Options{
		"use auto, all, fix or meo": {Scope: "ctd"}, "not a time of day": {From: "25:00"}, "later than": {From: "10:00", To: "9:30"}, "negative": {Tolerance: -1},
	} {
		if _, err := Files(t.Context(), "a", "b", o); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%+v: %v", o, err)
		}
	}
}
