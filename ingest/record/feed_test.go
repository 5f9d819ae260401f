package record

import (
	"context"
	"errors"
	"io"
	"math/rand/v2"
	"net"
	"os"
	"path/filepath"
	"reflect"
	"testing"

	"github.com/apache/arrow-go/v18/arrow"
	"github.com/apache/arrow-go/v18/arrow/array"

	"github.com/nacre-markets/nacre/drop/feed"
	"github.com/nacre-markets/nacre/drop/feed/subscriber"
	"github.com/nacre-markets/nacre/engine/journal"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/engine/wire/meo"
	"github.com/nacre-markets/nacre/engine/wire/optfeed"
	"github.com/nacre-markets/nacre/ingest/lake"
)

type timedQuote struct {
	market.Time
	market.Quote
}

// quoteHistory holds each change of the venue's quote, by symbol.
type quoteHistory map[string][]timedQuote

func (h quoteHistory) latest(symbol string) market.Quote {
	if all := h[symbol]; len(all) > 0 {
		return all[len(all)-1].Quote
	}
	return market.Quote{}
}

func (h quoteHistory) add(symbol string, at market.Time, q market.Quote) {
	if q != h.latest(symbol) {
		h[symbol] = append(h[symbol], timedQuote{at, q})
	}
}

// lossy drops one datagram in twenty.
type lossy struct {
	net.PacketConn
	random *rand.Rand
}

func (l lossy) ReadFrom(p []byte) (int, net.Addr, error) {
	for {
		n, from, err := l.PacketConn.ReadFrom(p)
		if err != nil || l.random.IntN(20) != 0 {
			return n, from, err
		}
	}
}

func TestASubscriberThatLosesOneDatagramInTwentyHasTheLakesBBO(t *testing.T) {
	l, day := setUp(t)
	day.Config.Venue.Engines = 1
	_, err := Simulate(t.Context(), l, day, nil)
	check(t, err)
	snapshot, err := l.Snapshot(t.Context())
	check(t, err)
	defer snapshot.Close()
	for i := range snapshot.Streams {
		s := &snapshot.Streams[i]
		got, stats := subscribeLossily(t, l, s.Stream)
		want := storedQuotes(t, snapshot, s)
		if stats.Gaps < 2 || stats.Live < stats.Recovered || len(want) == 0 || len(got) != len(want) {
			t.Errorf("engine %d: %+v, and %d series of %d", s.Engine, stats, len(got), len(want))
		}
		for symbol := range want {
			if !reflect.DeepEqual(got[symbol], want[symbol]) {
				t.Fatalf("%s:\n got %v\nwant %v", symbol, got[symbol], want[symbol])
			}
		}
	}
}

func storedQuotes(t *testing.T, snapshot *lake.Snapshot, s *lake.Stream) quoteHistory {
	h := quoteHistory{}
	check(t, snapshot.Scan(t.Context(), s, func(table string, rows arrow.RecordBatch) (err error) {
		for i := 0; table == "bbo" && i < int(rows.NumRows()); i++ {
			column := func(name string) arrow.Array { return rows.Column(rows.Schema().FieldIndices(name)[0]) }
			side := func(name string) (price market.Price, qty market.Qty) {
				if column(name).IsValid(i) {
					price, err = market.ParsePrice(column(name).ValueStr(i))
					check(t, err)
					qty = market.Qty(column(name + "_qty").(*array.Int64).Value(i))
				}
				return price, qty
			}
			var q market.Quote
			q.Bid, q.BidQty = side("bid")
			q.Ask, q.AskQty = side("ask")
			h.add(column("symbol").ValueStr(i), market.Time(column("ts").(*array.Timestamp).Value(i)), q)
		}
		return nil
	}))
	return h
}

// subscribeLossily serves a stream's journal, and listens on A alone, so that every loss is a gap to fill.
func subscribeLossily(t *testing.T, l *lake.Lake, s market.Stream) (quoteHistory, subscriber.Stats) {
	source := &journal.Source{Path: filepath.Join(l.Dir(), journal.Path(s)), Session: market.Session{Stream: s}}
	info, err := os.Stat(source.Path)
	check(t, err)
	source.Advance(info.Size())
	var lines [2]*net.UDPConn
	for i := range lines {
		lines[i], err = net.ListenUDP("udp4", &net.UDPAddr{IP: net.IPv4(127, 0, 0, 1)})
		check(t, err)
		check(t, lines[i].SetReadBuffer(4<<20))
		defer lines[i].Close()
	}
	recovery, err := net.Listen("tcp", "127.0.0.1:0")
	check(t, err)
	server, err := feed.NewServer(source, feed.Options{
		Name: feed.ToM, A: lines[0].LocalAddr().String(), B: lines[1].LocalAddr().String(), Recovery: []net.Listener{recovery}, Dir: t.TempDir(),
	})
	check(t, err)
	sub := subscriber.New(subscriber.Channel{Recovery: recovery.Addr().String(), AppProtocol: optfeed.ToMVersion}, lossy{lines[0], rand.New(rand.NewPCG(5, 100))})
	defer sub.Close()
	ctx, cancel := context.WithCancel(t.Context())
	done := make(chan error)
	go func() { done <- server.Run(ctx) }()
	defer func() {
		cancel()
		check(t, <-done)
	}()

	h, symbols := quoteHistory{}, map[uint32]string{}
	read := func(l optfeed.Level) (market.Price, market.Qty) {
		return market.Price(l.Price) * 100, market.Qty(l.Size)
	}
	for {
		m, err := sub.Next(ctx)
		if errors.Is(err, io.EOF) {
			return h, sub.Stats()
		}
		check(t, err)
		decoded, err := optfeed.Decode(m.Bytes)
		check(t, err)
		switch d := decoded.(type) {
		case *optfeed.SeriesUpdate:
			expiry, err := market.ParseDate(string(d.Expiration[:4]) + "-" + string(d.Expiration[4:6]) + "-" + string(d.Expiration[6:]))
			check(t, err)
			right := map[byte]market.PutCall{meo.Call: market.Call, meo.Put: market.Put}[d.CallPut]
			symbols[d.ProductID] = market.Series("", string(d.Security[:]), expiry, right, market.Price(d.Strike)*100, 0).Symbol
		case *optfeed.OneSided:
			q := h.latest(symbols[d.ProductID])
			if d.Offer {
				q.Ask, q.AskQty = read(d.Level)
			} else {
				q.Bid, q.BidQty = read(d.Level)
			}
			h.add(symbols[d.ProductID], m.Time, q)
		case *optfeed.TwoSided:
			var q market.Quote
			q.Bid, q.BidQty = read(d.Bid)
			q.Ask, q.AskQty = read(d.Offer)
			h.add(symbols[d.ProductID], m.Time, q)
		}
	}
}
