package surveil

import (
	"html"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/nacre-markets/nacre/engine/config"
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/ingest/lake"
	"github.com/nacre-markets/nacre/ingest/record"
	"github.com/nacre-markets/nacre/internal/browsertest"
	"github.com/nacre-markets/nacre/queries"
)

const scriptFirm = "<script>alert(1)</script>"

// A user's pattern, which cites the orders marked with an account, their fills and their cancels. Each account is an episode.
const markedPattern = `-- Marked: orders that bear an account.
-- It is <b>only</b> an example.
-- kind: conduct
-- threshold: min_qty = 1  The smallest order.
WITH marked AS (FROM orders WHERE account <> '' AND qty >= $min_qty), cited AS (
    SELECT o.firm, o.mpid, o.underlying, o.account, e.* FROM marked o JOIN (
        SELECT venue, engine, seq, ts, order_id, '<i>marked' AS role FROM orders
        UNION ALL SELECT venue, engine, seq, ts, order_id, 'fill' FROM executions WHERE action = 'trade'
        UNION ALL SELECT venue, engine, seq, ts, order_id, 'cancel' FROM cancels WHERE reason = 'member'
    ) e USING (venue, order_id)
)
SELECT max(venue) AS venue, firm, min(mpid) AS mpid, underlying, NULL AS symbol, min(ts) AS starts, max(ts) AS ends, 60 AS score,
    firm || ' marked them.' AS explanation, list({venue: venue, engine: engine, seq: seq, order_id: order_id, role: role} ORDER BY ts, seq) AS events
FROM cited GROUP BY firm, underlying, account`

var markedCases = []string{`A book with a managed order in it
away 50C 10@1.00 10@1.10
B buy gone 99@1.01
B cancel gone
B sell small 2@1.08
C buy managed 9@1.12 dnr  # takes the 2, and shows the other 7 at 1.09
away 50C 10@1.00 10@1.06  # and now at 1.05
D sell hit 3@1.06 ioc     # leaves 4
B buy deep 30@1.02
B replace deep less 20@1.02
A2 buy honest 5@1.02
wait 1s
B sell joined 40@1.20
A sell decoy 600@1.20 account=x
A sell real 10@1.15 account=x
wait 2ms
D buy lift 10@1.15 iso
bust
wait 1ms
A cancel decoy`, `No quotes, and one instant
A buy p 10@1.50 against=B account=x`, `Many series, and the stock, over ten minutes
A buy s 100@50 stock account=x
A buy a 1@1.00 45C account=x
wait 5m
A buy a 1@1.00 46C account=x
A buy a 1@1.00 47C account=x
wait 5m
A buy a 1@1.00 48C account=x`, `A burst
repeat 700
A buy a 1@1.00 account=x
wait 2us
A cancel a
end`}

type pageRig struct {
	*testing.T
	snapshot *lake.Snapshot
	store    *Store
	reports  string
}

func newPageRig(t *testing.T, all []*scenario) *pageRig {
	t.Helper()
	many := "Many episodes"
	for i := range 30 {
		many += "\nwait 1s\nA buy a 1@1.00 account=" + strings.Repeat("x", i+1)
	}
	for _, text := range append(slices.Clone(markedCases), many) {
		all = append(all, readScenario("marked", len(all)+1, text+"\n----\nnone"))
	}
	snapshot, _ := playScenarios(t, all, strings.NewReplacer("A~", scriptFirm))
	for _, s := range all {
		if s.problem != nil && s.pattern == "marked" {
			t.Fatal(s.problem)
		}
	}
	return &pageRig{t, snapshot, NewStore(t.TempDir()), t.TempDir()}
}

// run returns the alerts that choose keeps, with their pages written.
func (r *pageRig) run(patterns []*Pattern, choose func(*Alert) bool) []*Alert {
	r.Helper()
	day := sure(Run(r.Context(), r.snapshot, Options{Patterns: patterns}))
	if len(day.Failed) > 0 {
		r.Fatal(day.Failed)
	}
	sure(0, r.store.Save(r.Context(), day))
	day.Alerts = slices.DeleteFunc(day.Alerts, func(a *Alert) bool { return !choose(a) })
	sure(0, r.store.WritePages(r.Context(), r.snapshot, day, r.reports, 0))
	return day.Alerts
}

var markup = regexp.MustCompile(`(?s)<style>.*?</style>|<[^>]*>`)

// expect looks for text in a page as it is read, with one space for each run of tags.
func (r *pageRig) expect(path string, wants ...string) {
	r.Helper()
	text := asWritten(strings.Join(strings.Fields(html.UnescapeString(markup.ReplaceAllString(string(sure(os.ReadFile(path))), " "))), " "))
	for _, want := range wants {
		if !strings.Contains(text, want) {
			r.Errorf("%s lacks %q in:\n%.3000s", filepath.Base(path), want, text)
		}
	}
}

func TestCasePages(t *testing.T) {
	t.Parallel()
	r, marked := newPageRig(t, nil), sure(ParsePattern("marked", "marked.sql", markedPattern))
	alerts := r.run([]*Pattern{marked}, func(*Alert) bool { return true })
	slices.SortFunc(alerts, func(a, b *Alert) int { return strings.Compare(a.Underlying, b.Underlying) })
	book, queue := alerts[0], QueuePage(r.reports, scenarioDate)
	r.expect(book.Page,
		"at 10:00:01.002000, just before the largest fill cited Price Size Member 1.20 640 600 1.15 10 10 1.05 4 1.02 25 5 A bar",
		"<i>marked: 2 offers for 610", "A sell 600 at 1.20; order", "0 filled, lasted 3 ms; canceled: Requested", "A2 buy 5 at 1.02; order",
		"10:00:01.002000 fill Fill: maker later busted A IBM 17 Apr 26 50 call sell 10 1.15", book.Episodes[0].Events[0].ID(),
		"It is <b>only</b> an example.", "min_qty 1 The smallest order.", "Open · nobody", "nacre surveil dispose "+book.ID)
	r.expect(alerts[1].Page, "the data has no quotes for this span", "at one instant", "bought 10")
	r.expect(alerts[2].Page, "lasted 10 min", "The evidence in each instrument", "48 call", "IBM · Pearl Equities", "10:05:00")
	r.expect(alerts[3].Page, "500 of 700 orders", "200 events, which is the most", "10:00:00.0005")
	r.expect(alerts[4].Page, "the 3 strongest of 30 episodes", "cover the 25 with")
	r.expect(queue, "Open 5", book.ID, "30 episodes")
	r.expect(filepath.Join(r.reports, "index.html"), "for the operator only")

	const note = `Asked </section> "why" $1`
	for _, status := range []string{"reviewing", "escalated"} {
		sure(r.store.Dispose(t.Context(), Disposition{Alert: book.ID, Status: status, Note: note, By: "Ann", At: time.Date(2026, 3, 17, 13, 5, 0, 0, time.UTC)}))
		sure(0, r.store.RefreshPages(t.Context(), scenarioDate, r.reports))
	}
	r.expect(book.Page, "events cited: 4 Escalated · Ann, 17 March 2026 at 09:05 "+note+" Earlier: reviewing", "1.20 640 600")
	r.expect(queue, "Open 4", "Escalated 1", note)

	// Now only the order for 100 shares and the one for 600 count, and then nothing.
	sure(0, marked.set(config.Threshold{Name: "min_qty", Value: "100"}))
	r.run([]*Pattern{marked}, func(*Alert) bool { return true })
	r.expect(book.Page, "min_qty 100 (default 1)", "Escalated")
	sure(0, marked.set(config.Threshold{Name: "min_qty", Value: "601"}))
	r.run([]*Pattern{marked}, func(*Alert) bool { return true })
	r.expect(book.Page, "no longer raises this alert")
	r.expect(queue, "No alert was raised.", "no longer raised", book.ID)
	if left := sure(os.ReadDir(filepath.Dir(queue))); len(left) != 2 {
		t.Errorf("only the queue and the escalated case should be left, not %v", left)
	}
}

// The file never tells of the end of the bid at 2.00, which a rebuilt book would still show.
func TestAnImportedBookIsNotRebuilt(t *testing.T) {
	t.Parallel()
	l := sure(lake.Open(t.TempDir(), queries.Views()))
	txn := sure(l.Begin())
	defer txn.Close()
	session := market.Session{Stream: market.Stream{Date: scenarioDate, Venue: "nasdaq", Engine: 1}, Source: market.Imported, Underlyings: []string{"IBM"}}
	sure(0, record.Events(txn, session.Stream, func(emit event.Sink) error {
		head := event.Head{Time: scenarioDate.At(10 * time.Hour)}
		emit(&event.Start{Head: head, Session: session})
		emit(&event.Listed{Head: head, ID: 1, Instrument: market.Share("IBM")})
		emit(&event.Accepted{Head: head, Instrument: 1, Order: 1, Open: 7, Terms: event.Terms{Side: market.Buy, Price: 2 * market.Dollar, Qty: 7}})
		emit(&event.Accepted{Head: head, Instrument: 1, Order: 2, Open: 9, Terms: event.Terms{Side: market.Sell, Price: market.Dollar, Qty: 9, Account: "x"}})
		return nil
	}))
	sure(0, txn.Commit(t.Context()))
	r := &pageRig{t, sure(l.Snapshot(t.Context())), NewStore(t.TempDir()), t.TempDir()}
	defer r.snapshot.Close()
	anonymous := sure(ParsePattern("marked", "marked.sql", strings.Replace(markedPattern, "firm || ", "", 1)))
	r.expect(r.run([]*Pattern{anonymous}, func(*Alert) bool { return true })[0].Page, "offer for 9", "No depth or ladder")
}

func TestCasePagesInChromium(t *testing.T) {
	t.Parallel()
	browser, r := browsertest.Start(t), newPageRig(t, readScenarios("testdata/*.txt"))
	patterns, _, err := Load(config.Surveillance{})
	sure(0, err)
	shown := map[string]bool{}
	firmOf := map[string]string{QueuePage(r.reports, scenarioDate): scriptFirm}
	for _, a := range r.run(append(patterns, sure(ParsePattern("marked", "marked.sql", markedPattern))), func(a *Alert) bool {
		first := !shown[a.Pattern]
		shown[a.Pattern] = true
		return first || a.Pattern == "marked"
	}) {
		firmOf[a.Page] = a.Firm
	}
	for path, firm := range firmOf {
		for _, width := range []int64{browsertest.Desktop, browsertest.Phone} {
			for _, problem := range browser.Open(path, width) {
				t.Errorf("%s at %d pixels: %s", path, width, problem)
			}
		}
		text, source := browsertest.Evaluate[string](browser, "document.body.innerText"), string(sure(os.ReadFile(path)))
		if !strings.Contains(text, firm) || regexp.MustCompile(`NaN|Inf\b|Zgotmpl|%!`).MatchString(source) || browsertest.Evaluate[int](browser, "document.scripts.length") > 0 {
			t.Errorf("%s has a script or a broken figure, or does not show %s", path, firm)
		}
		if filepath.Base(path) != "index.html" && browsertest.Evaluate[int](browser, "document.querySelectorAll('.book svg :is(rect, circle).cited').length") == 0 {
			t.Errorf("%s draws no evidence", path)
		}
		for _, link := range browsertest.Evaluate[[]string](browser, "[...document.links].map(a => decodeURI(a.pathname))") {
			if _, err := os.Stat(link); err != nil {
				t.Errorf("%s has a broken link: %v", path, err)
			}
		}
	}
}
