package fixlog

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/nacre-markets/nacre/ingest/internal/ledger"
)

// A scenario is a comment, messages, "----" and a line for each thing that the
// ledger is told. That line is a word and then some of its name=value pairs, where
// "_" is a space and no value means unstated; or it is "skip" or "note" and some of the text.
// Unless a message says otherwise, it is FIX 4.4 from BROKER to FUND at 14:00 UTC on 2026-03-16.
func TestScenarios(t *testing.T) {
	paths, _ := filepath.Glob("testdata/*.txt")
	if len(paths) == 0 {
		t.Fatal("no scenarios")
	}
	for _, path := range paths {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		for scenario := range strings.SplitSeq(strings.TrimSpace(string(text)), "\n\n") {
			given, wanted, _ := strings.Cut(scenario, "\n----\n")
			lines := strings.Split(given, "\n")
			t.Run(filepath.Base(path)+"/"+lines[0][2:], func(t *testing.T) {
				check(t, translate(t, Options{}, logOf(lines[1:]...)), strings.Split(wanted, "\n")...)
			})
		}
	}
}

// logOf frames messages that are written with | for SOH.
func logOf(messages ...string) string {
	var log strings.Builder
	for _, body := range messages {
		version := "FIX.4.4"
		if rest, ok := strings.CutPrefix(body, "8="); ok {
			version, body, _ = strings.Cut(rest, "|")
		}
		for _, field := range []string{"|49=BROKER", "|56=FUND", "|52=20260316-14:00:00"} {
			if !strings.Contains(body, field[:4]) {
				body += field
			}
		}
		message := strings.ReplaceAll(fmt.Sprintf("8=%s|9=%d|%s|", version, len(body)+1, body), "|", "\x01")
		var sum byte
		for _, c := range []byte(message) {
			sum += c
		}
		fmt.Fprintf(&log, "%s10=%03d\x01\n", message, sum)
	}
	return log.String()
}

func translate(t *testing.T, o Options, log string) []string {
	t.Helper()
	var told transcript
	translator, err := NewTranslator(&told, o)
	if err == nil {
		err = translator.Read(t.Context(), "log", strings.NewReader(log))
	}
	if err != nil {
		t.Fatal(err)
	}
	return told.lines
}

func check(t *testing.T, got []string, want ...string) {
	t.Helper()
	if !slices.EqualFunc(got, want, matches) {
		t.Errorf("got\n%s\nwant\n%s", unstated.ReplaceAllString(strings.Join(got, " \n"), ""), strings.Join(want, "\n"))
	}
}

var unstated = regexp.MustCompile(`\w+= `)

func matches(got, want string) bool {
	word, rest, _ := strings.Cut(want, " ")
	if word == "skip" || word == "note" {
		return strings.HasPrefix(got, word) && strings.Contains(got, rest)
	}
	has := strings.Fields(got)
	return !slices.ContainsFunc(strings.Fields(want), func(pair string) bool { return !slices.Contains(has, pair) })
}

// transcript stands in for a ledger.
type transcript struct{ lines []string }

func (*transcript) File(string)                   {}
func (s *transcript) Skip(reason string, _ int64) { s.lines = append(s.lines, "skip "+reason) }
func (s *transcript) Note(text string, _ int64)   { s.lines = append(s.lines, "note "+text) }

func (s *transcript) Add(r *ledger.Record) error {
	line := [...]string{ledger.Order: "order", "replace", "cancel", "reject", "fill", "bust", "correction"}[r.Kind]
	say := func(name string, stated bool, value any) {
		if text, ok := value.([]byte); ok {
			value = string(text)
		}
		if line += " " + name + "="; stated {
			line += strings.ReplaceAll(fmt.Sprint(value), " ", "_")
		}
	}
	for name, text := range map[string][]byte{
		"from": r.Counterparty, "to": r.Recipient, "member": r.Member, "firm": r.Firm, "strategy": r.Strategy, "currency": r.Currency,
		"order": r.OrderID, "client": r.ClOrdID, "orig": r.OrigClOrdID, "exec": r.ExecID, "ref": r.RefExecID, "trade": r.TradeID,
		"account": r.Account, "exact": r.ExactPrice, "market": r.Market, "text": r.Text,
	} {
		say(name, true, text)
	}
	for name, code := range map[string]fmt.Stringer{
		"side": r.Side, "type": r.Type, "tif": r.TIF, "instructions": r.Instructions, "position": r.OpenClose, "origin": r.Origin,
		"contra": r.ContraOrigin, "liquidity": r.Liquidity, "why": r.CancelReason, "request": r.Request, "reason": r.RejectReason, "date": r.Date,
	} {
		say(name, fmt.Sprintf("%d", code) != "0", code)
	}
	say("line", true, r.Line)
	say("time", r.Time != 0, time.Unix(0, int64(r.Time)).UTC().Format(time.RFC3339Nano))
	say("further", r.Further, "yes")
	say("resent", r.Resent, "yes")
	say("native", r.Native, "yes")
	say("price", r.Priced, r.Price)
	say("fee", r.HasFee, r.Fee)
	say("qty", r.Qty != 0, r.Qty)
	say("size", r.OrderQty != 0, r.OrderQty)
	say("cum", r.CumQty != 0, r.CumQty)
	say("legs", len(r.Legs) > 0, len(r.Legs))
	if in := r.Instrument; in != nil {
		say("symbol", true, in.Symbol)
		say("underlying", true, in.Underlying)
		say("product", in.Product != 0, in.Product)
		say("expiry", in.Expiry != 0, in.Expiry)
		say("multiplier", in.Multiplier != 0, in.Multiplier)
		say("ticks", in.Ticks != 0, in.Ticks)
	}
	s.lines = append(s.lines, line)
	return nil
}
