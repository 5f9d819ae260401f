package export_test

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/quickfixgo/quickfix"

	"github.com/nacre-markets/nacre/analytics/export"
	"github.com/nacre-markets/nacre/drop/ctd"
	"github.com/nacre-markets/nacre/drop/feed"
	"github.com/nacre-markets/nacre/drop/fxd"
	"github.com/nacre-markets/nacre/engine/config"
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/journal"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/engine/sim"
	"github.com/nacre-markets/nacre/ingest/record"
)

// journaled is what the live services' encoders make of a day's journals, by file and engine.
type journaled map[string][]string

func (j journaled) add(file string, engine int, message []byte) {
	key := fmt.Sprint(file, " ", engine)
	j[key] = append(j[key], string(message))
}

func (j journaled) read(t *testing.T, dir string, s market.Stream, mpids []string) {
	var ports []market.Port
	for _, mpid := range mpids {
		ports = append(ports, market.Port{MPIDs: []string{mpid}, FIXTerms: market.FIXTerms{RiskEvents: true}})
	}
	clearing := ctd.NewEncoder(ports, func(m ctd.Message) { j.add("ctd_"+mpids[m.Port], s.Engine, m.Body) })
	fix := fxd.NewEncoder(ports, func(m fxd.Message) { j.add(mpids[m.Port], s.Engine, m.Fields) })
	var feeds []*feed.Encoder
	for _, name := range feed.Names(s.Venue) {
		feeds = append(feeds, must(feed.NewEncoder(s.Venue, name, func(_ market.Time, datagram []byte) {
			for _, p := range machPackets(datagram) {
				j.add(name, s.Engine, p.Append(nil))
			}
		})))
	}
	file := must(os.Open(filepath.Join(dir, journal.Path(s))))
	defer file.Close()
	var err error
	for in := journal.NewReader(file, file.Name()); err == nil; {
		err = in.Next(func(e event.Event) {
			clearing.Apply(e)
			fix.Apply(e)
			for _, f := range feeds {
				f.Event(e)
			}
		})
	}
	if !errors.Is(err, io.EOF) {
		t.Fatal(err)
	}
	for _, f := range feeds {
		f.End()
	}
}

func (j journaled) compare(t *testing.T, file string, engine int, got []string) {
	t.Helper()
	want := j[fmt.Sprint(file, " ", engine)]
	for i := range min(len(got), len(want)) {
		if got[i] != want[i] {
			t.Fatalf("%s, engine %d, message %d:\n got %q\nwant %q", file, engine, i, got[i], want[i])
		}
	}
	if len(got) != len(want) {
		t.Errorf("%s, engine %d: %d messages, want %d", file, engine, len(got), len(want))
	}
}

func TestTheVenuesProtocols(t *testing.T) {
	l := newLake(t)
	day := sim.Day{Config: must(config.Load("")), Date: testDate, Seed: 5, Events: 60_000}
	must(record.Simulate(t.Context(), l, day, func(string) bool { return false }))
	s := open(t, l)
	s.some(`SELECT 1 FROM executions HAVING count(DISTINCT action) = 3 AND count(DISTINCT liquidity) = 4`)
	var mpids []string
	for _, row := range s.query("SELECT mpid FROM members ORDER BY 1") {
		mpids = append(mpids, row[0])
	}
	want := journaled{}
	for _, stream := range s.snapshot.Streams {
		want.read(t, l.Dir(), stream.Stream, mpids)
	}
	if err := os.RemoveAll(filepath.Join(l.Dir(), "journal")); err != nil {
		t.Fatal(err)
	}

	t.Run("feeds", func(t *testing.T) { testFeeds(t, s, want) })
	t.Run("ctd", func(t *testing.T) { testClearing(t, s, want, mpids) })
	t.Run("one series", func(t *testing.T) { testOneSeries(t, s) })
	t.Run("fixlog of FIX orders", func(t *testing.T) {
		dir := s.export(export.Request{Format: "fixlog", MPIDs: mpids, FIXOnly: true})
		total := 0
		for _, mpid := range mpids {
			got := map[int][]string{}
			for _, m := range readLog(t, dir, mpid) {
				line := m.String()
				engine := int(number(field(m, 17)) % 100)
				got[engine] = append(got[engine], line[strings.Index(line, "\x0150=")+1:len(line)-len("10=000\x01")])
				total++
			}
			for _, stream := range s.snapshot.Streams {
				want.compare(t, mpid, stream.Engine, got[stream.Engine])
			}
		}
		if fix := s.query("SELECT count(*) FROM executions JOIN orders USING (order_id) WHERE entry = 'fix'"); total == 0 || fix[0][0] != fmt.Sprint(total) {
			t.Errorf("%d messages for %v executions of FIX orders", total, fix)
		}
	})
	t.Run("fixlog gives the fills that are billed", func(t *testing.T) { testBilling(t, s, mpids) })
}

func field(m *quickfix.Message, tag quickfix.Tag) string {
	text, _ := m.Body.GetString(tag) // a missing one is empty
	return text
}

// readLog parses with QuickFIX/Go, and checks what that leaves to a session.
func readLog(t *testing.T, dir, mpid string) (messages []*quickfix.Message) {
	var sent string
	for line := range bytes.Lines(must(os.ReadFile(glob(dir, mpid+"_2026-03-16_pearl-options.log")[0]))) {
		line = bytes.TrimSuffix(line, []byte("\n"))
		m := quickfix.NewMessage()
		if err := quickfix.ParseMessage(m, bytes.NewBuffer(line)); err != nil {
			t.Fatalf("%q: %v", line, err)
		}
		messages = append(messages, m)
		var sum byte
		for _, c := range line[:len(line)-len("10=000\x01")] {
			sum += c
		}
		seq, _ := m.Header.GetInt(34)
		at, _ := m.Header.GetString(52)
		to, _ := m.Header.GetString(57)
		if !bytes.HasSuffix(line, fmt.Appendf(nil, "\x0110=%03d\x01", sum)) || seq != len(messages) || at < sent || to != mpid {
			t.Fatalf("message %d of %s, after %s: %q", len(messages), mpid, sent, line)
		}
		sent = at
	}
	return messages
}

// testBilling reads the logs as an importer would, for all that a fee depends on.
func testBilling(t *testing.T, s *source, mpids []string) {
	dir := s.export(export.Request{Format: "fixlog", MPIDs: mpids})
	origins := map[byte]string{'0': "priority_customer", '1': "firm", '2': "broker_dealer", '4': "market_maker", '5': "away_market_maker", '8': "non_priority_customer"}
	standing := map[string]string{}
	for _, mpid := range mpids {
		for _, m := range readLog(t, dir, mpid) {
			side, billing := map[string]string{"1": "buy", "2": "sell"}[field(m, 54)], field(m, 9730)
			liquidity := map[string]string{"MN": "maker", "TN": "taker", "NO": "auction", "NN": "routed"}[billing[3:4]+billing[5:6]]
			symbol := fmt.Sprintf("%-6s%s%s%c%08d", field(m, 55), field(m, 200)[2:], field(m, 205), "PC"[number(field(m, 201))], millionths(field(m, 202))/1000)
			key := field(m, 1003) + side
			standing[key] = fmt.Sprint([]any{mpid, field(m, 1003), side, symbol, millionths(field(m, 31)), field(m, 32), origins[billing[0]], liquidity, billing[4] != 'D'})
			if field(m, 20) == "1" {
				delete(standing, key)
			}
		}
	}
	var want []string
	for _, r := range s.query("SELECT mpid, trade_id, side, symbol, price, qty, origin, liquidity, penny FROM daily_trades") {
		want = append(want, fmt.Sprint([]any{r[0], r[1], r[2], r[3], millionths(r[4]), r[5], r[6], r[7], r[8]}))
	}
	slices.Sort(want)
	journaled{"fills 0": want}.compare(t, "fills", 0, slices.Sorted(maps.Values(standing)))
}
