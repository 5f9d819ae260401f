package capture

import (
	"fmt"
	"net/netip"
	"strings"
	"testing"
	"time"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/engine/wire/meo"
	"github.com/nacre-markets/nacre/ingest/internal/ledger"
	"github.com/nacre-markets/nacre/ingest/pcap"
)

var monday = market.DateOf(time.Date(2026, 3, 16, 0, 0, 0, 0, time.UTC))

// tape is a ledger that writes each record as a line, and counts the messages accounted for.
type tape struct {
	lines   []string
	counted int
}

func (*tape) File(string)                      {}
func (*tape) Interleave([]string) func(string) { return func(string) {} }
func (*tape) Note(string, int64)               {}
func (t *tape) Skip(string, int64)             { t.counted++ }
func (t *tape) Repeat(string, int64)           { t.counted++ }

func (t *tape) Add(r *ledger.Record) error {
	words := []any{strings.Fields("- order replace cancel reject fill bust correction other")[r.Kind], string(r.OrderID), string(r.TradeID), r.Qty, r.CancelReason, r.RejectReason}
	switch e := r.Event.(type) {
	case *event.Protection:
		words = []any{e.Kind, e.Action, r.Underlying, e.PulledQty}
	case *event.Setting:
		words = []any{"setting", e.Limit / millionths}
	case *event.BBO:
		words = []any{"quote", e.Venue.BidQty, "x", e.Venue.AskQty}
	case *event.Listed:
		words = nil
	}
	if r.ReplacedQty > 0 {
		words = append(words, "ending", r.ReplacedQty)
	}
	if line := strings.Join(strings.Fields(strings.ReplaceAll(fmt.Sprintln(words...), " 0 ", " ")), " "); line != "" {
		t.lines = append(t.lines, strings.TrimSuffix(line, " 0"))
	}
	if !r.Further {
		t.counted++
	}
	return nil
}

// on is a message on one port. A feed's has no port.
func on(port uint16, seq uint64, body any) *pcap.Message {
	venue := netip.AddrPortFrom(netip.IPv4Unspecified(), port)
	m := &pcap.Message{Flow: &pcap.Flow{ID: int(port), TCP: port != 0}, From: venue, Direction: pcap.FromVenue, Seq: seq, Body: body}
	m.Time = monday.At(10 * time.Hour)
	if _, ok := body.(meo.Request); ok {
		m.To, m.Direction = venue, pcap.ToVenue
	}
	if wire, ok := body.(interface{ Append([]byte) []byte }); ok {
		m.Raw = wire.Append(nil)
	}
	return m
}

// translates requires these records, and that every message is accounted for once.
func translates(t *testing.T, protocol string, messages []*pcap.Message, want ...string) {
	t.Helper()
	var got tape
	r := newRecorder(&got, Options{})
	translator := protocols[protocol].start(r)
	for _, m := range messages {
		translator.survey(m)
	}
	for _, m := range messages {
		if r.testing(m) {
			got.counted++
		} else {
			translator.take(m)
		}
	}
	translator.finish()
	if a, b := strings.Join(got.lines, "\n"), strings.Join(want, "\n"); a != b || got.counted != len(messages) || r.err != nil {
		t.Errorf("%d of %d messages are accounted for, with error %v and\n%s\nwant\n%s", got.counted, len(messages), r.err, a, b)
	}
}
