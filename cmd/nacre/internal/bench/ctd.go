package bench

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"path/filepath"
	"time"

	"github.com/nacre-markets/nacre/drop/ctd"
	"github.com/nacre-markets/nacre/engine"
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/journal"
	"github.com/nacre-markets/nacre/engine/market"
	wire "github.com/nacre-markets/nacre/engine/wire/ctd"
	"github.com/nacre-markets/nacre/engine/wire/sesm"
)

// Two acceptances, two executions and two changes of the best offer.
const eventsPerTrade = 6

// clearingFirm clears for both sides of every trade, so each is two messages.
var clearingFirm = market.Port{
	Protocol: market.CTD, Username: "CLEAR", ComputerID: "BENCH", Entitlement: market.Entitlement{ClearingNumbers: []uint32{1}},
}

// overCTD times a journal of nothing but trades on its way to a client that decodes every message.
func overCTD(ctx context.Context, o Options) ([]Result, error) {
	dir, err := os.MkdirTemp("", "nacre-bench-")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(dir)
	trades := max(o.Events/eventsPerTrade, 1000)
	source, size, err := journalTrades(ctx, o, filepath.Join(dir, "journal"), trades)
	if err != nil {
		return nil, err
	}
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return nil, err
	}
	defer listener.Close()
	server, err := ctd.NewServer(ctd.Options{Dir: dir, Source: source, Listeners: map[market.PortID]net.Listener{1: listener}, Log: o.Log})
	if err != nil {
		return nil, err
	}
	served := make(chan error, 1)
	go func() { served <- server.Run(ctx) }()
	seconds, err := receiveTrades(ctx, listener.Addr().String(), trades, func() { source.Advance(size) })
	source.Stop()
	if err = errors.Join(err, <-served); err != nil {
		return nil, err
	}
	packet := sesm.Sequenced{Seq: 1, Message: new(wire.Trade).Append(nil)}.Append(nil)
	bare, err := streamBare(2 * trades * int64(len(packet)))
	return []Result{{Name: "ctd", Rate: float64(trades) / seconds, Baseline: "loopback transfer", BaselineRate: float64(trades) / bare}}, err
}

// journalTrades has a broker's orders take a market maker's, and returns the journal with none of it yet released.
func journalTrades(ctx context.Context, o Options, path string, trades int64) (_ *journal.Source, size int64, _ error) {
	day, err := benchDay(o)
	if err != nil {
		return nil, 0, err
	}
	file, err := os.Create(path)
	if err != nil {
		return nil, 0, err
	}
	defer file.Close()
	session := market.Session{
		Stream: market.Stream{Date: day.Date, Venue: market.PearlOptions, Engine: 1}, Underlyings: []string{"SPY"},
		Members: []market.Member{
			{MPID: "MAKR", Firm: "MAKER", Role: market.MarketMaker, ClearingNumber: 1}, {MPID: "BRKR", Firm: "BROKER", Role: market.EEM, ClearingNumber: 1},
		},
		Rules: market.Rules{PriceMax: 1000 * market.Dollar, ARM: day.Config.Rules().ARM}, Ports: []market.Port{clearingFirm},
	}
	w, now := journal.NewWriter(file), day.Date.At(10*time.Hour)
	e, err := engine.New(session, now, w.Event)
	if err != nil {
		return nil, 0, err
	}
	apply := func(c event.Command) {
		w.Command(now, c)
		e.Apply(now, c)
	}
	apply(&event.List{ID: 1, Instrument: market.Series("SPY", "SPY", day.Date+4, market.Call, 600*market.Dollar, market.Penny)})
	apply(&event.SetStatus{Class: 1, State: event.Open})
	terms := event.Terms{Price: market.Dollar, Type: event.Limit, TIF: event.Day, OpenClose: event.Opening}
	offer, order := event.Enter{Member: 1, Instrument: 1, Terms: terms}, event.Enter{Member: 2, Instrument: 1, Terms: terms}
	// The offer comes by FIX too, which keeps it out of ARM's count.
	offer.Side, offer.Entry, offer.Origin = market.Sell, event.FIX, market.OriginMarketMaker
	order.Side, order.Entry, order.Origin, order.Account = market.Buy, event.FIX, market.OriginPriorityCustomer, "ACCOUNT"
	for i := range trades {
		for _, c := range []*event.Enter{&offer, &order} {
			c.ClientID, c.ClientRef, c.Qty = event.FirstFIXClientID+uint64(i), fmt.Sprint("order-", i), sizeOfTrade(i)
			apply(c)
		}
		if now++; i%100 == 0 {
			if err := errors.Join(w.Commit(), ctx.Err()); err != nil {
				return nil, 0, err
			}
			o.Progress(0.5 * float64(i) / float64(trades))
		}
	}
	err = w.Sync()
	return &journal.Source{Path: path, Session: session}, w.Offset(), err
}

func sizeOfTrade(i int64) market.Qty { return market.Qty(1 + i%50) }

// receiveTrades logs in, releases the journal, and returns the seconds until it has both sides of every trade.
func receiveTrades(ctx context.Context, addr string, trades int64, release func()) (seconds float64, err error) {
	conn, err := net.Dial("tcp", addr)
	if err != nil {
		return 0, err
	}
	defer conn.Close()
	defer context.AfterFunc(ctx, func() { _ = conn.Close() })()
	in := sesm.NewReader(conn)
	login := sesm.Login{Version: sesm.Version, Username: clearingFirm.Username, ComputerID: clearingFirm.ComputerID, AppProtocol: wire.Version, Seq: 1}
	if _, err := conn.Write(login.Append(nil)); err != nil {
		return 0, err
	}
	if _, err := in.Next(); err != nil {
		return 0, err
	}
	go func() {
		for err := error(nil); err == nil; _, err = conn.Write(sesm.Packet{Type: sesm.TypeClientHeartbeat}.Append(nil)) {
			time.Sleep(sesm.HeartbeatInterval)
		}
	}()
	seconds, _, err = measure(func() error {
		release()
		return checkTrades(in, trades)
	})
	return seconds, err
}

func checkTrades(in *sesm.Reader, trades int64) error {
	var s sesm.Sequenced
	var x wire.Trade
	for side, quiet := int64(0), 0; side < 2*trades; {
		p, err := in.Next()
		if err != nil {
			return err
		}
		if p.Type == sesm.TypeServerHeartbeat && quiet < 30 {
			quiet++
			continue
		}
		if p.Type != sesm.TypeSequenced || s.Decode(p.Body) != nil || x.Decode(s.Message) != nil ||
			s.Seq != uint64(side+1) || x.Side != "SB"[side%2] || market.Qty(x.Size) != sizeOfTrade(side/2) {
			return fmt.Errorf("CTD message %d of %d is missing or is not the trade that was made", side+1, 2*trades)
		}
		side, quiet = side+1, 0
	}
	return nil
}

// streamBare returns the seconds that so many bytes take from memory over a loopback connection, at best of three.
func streamBare(size int64) (best float64, err error) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return 0, err
	}
	defer listener.Close()
	to, err := net.Dial("tcp", listener.Addr().String())
	if err != nil {
		return 0, err
	}
	defer to.Close()
	from, err := listener.Accept()
	if err != nil {
		return 0, err
	}
	go func() {
		defer from.Close()
		for block, err := make([]byte, 64<<10), error(nil); err == nil; {
			_, err = from.Write(block)
		}
	}()
	buffer := make([]byte, 128<<10)
	for range 3 {
		seconds, _, err := measure(func() (err error) {
			for left := size; left > 0 && err == nil; left -= int64(len(buffer)) {
				_, err = io.ReadFull(to, buffer[:min(left, int64(len(buffer)))])
			}
			return err
		})
		if err != nil {
			return 0, err
		}
		if best == 0 || seconds < best {
			best = seconds
		}
	}
	return best, nil
}
