package bench

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"net"
	"slices"
	"strconv"
	"time"

	"github.com/nacre-markets/nacre/drop"
	"github.com/nacre-markets/nacre/engine/live"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/engine/wire/foi"
	"github.com/nacre-markets/nacre/engine/wire/meo"
)

// The client keeps at most this many orders unacknowledged.
const fixInFlight = 500

func overFIX(ctx context.Context, o Options) (results []Result, err error) {
	trades := max(o.Events/10/int64(len(fixRound)), 100)
	for i, run := range []fixRun{{"fix", false, trades}, {"fix_sync_always", true, trades / 5}} {
		venue := served{live.Options{NoSync: !run.sync, Outlets: drop.Serve}, run.trade, run.orders(), run.trades}
		rows, err := venue.measure(ctx, o)
		if err != nil {
			return nil, cmp.Or(ctx.Err(), err)
		}
		results = append(results, rows...)
		o.Progress(float64(i+1) / 2)
	}
	return results, nil
}

// fixRun is one venue's share of the benchmark. Its drop copies and feeds run too.
type fixRun struct {
	name   string
	sync   bool
	trades int64
}

func (r fixRun) orders() int64 { return r.trades * int64(len(fixRound)) }

// fixRound is what each series is sent in turn: nine orders that rest, and an IOC from another MPID that takes one of them.
var fixRound = [...]struct {
	side, tif byte
	cents     market.Price
}{
	{'1', '0', 100}, {'2', '0', 120}, {'1', '0', 95}, {'2', '0', 125}, {'1', '0', 90},
	{'2', '0', 130}, {'1', '0', 85}, {'2', '0', 135}, {'1', '0', 80}, {'1', '3', 120},
}

// fixOrder is a New Order Single that lacks only its ClOrdID and times.
type fixOrder struct {
	mpid  string
	terms []byte
}

func fixOrders(maker, taker string, series []meo.SeriesUpdate) (orders []fixOrder) {
	for _, s := range series {
		for _, o := range fixRound {
			mpid, right := maker, 0
			if o.tif == '3' {
				mpid = taker
			}
			if s.CallPut == meo.Call {
				right = 1
			}
			orders = append(orders, fixOrder{mpid, fmt.Appendf(nil,
				"38=1\x0140=2\x0144=%v\x0154=%c\x0155=%s\x0159=%c\x0177=O\x01167=OPT\x01200=%s\x01201=%d\x01202=%v\x01204=1\x01205=%s\x01",
				o.cents*market.Cent, o.side, meo.Trim(s.Security[:]), o.tif, s.Expiration[:6], right, market.Price(s.Strike)*100, s.Expiration[6:])})
		}
	}
	return orders
}

func (r fixRun) trade(ctx context.Context, ports []live.Port) ([]Result, error) {
	ctx, hangUp := context.WithCancel(ctx)
	defer hangUp()
	i := slices.IndexFunc(ports, func(p live.Port) bool { return p.Protocol == market.FIX && p.Role == market.EEM && len(p.MPIDs) > 1 })
	if i < 0 {
		return nil, errors.New("the sample firms include no EEM with two MPIDs on a FIX port")
	}
	var series []meo.SeriesUpdate // of every engine
	for _, p := range ports {
		if p.Username == ports[0].Username {
			more, err := listSeries(ctx, p)
			if err != nil {
				return nil, err
			}
			series = append(series, more...)
		}
	}
	line, err := logOn(ctx, ports[i])
	if err != nil {
		return nil, err
	}
	orders := fixOrders(ports[i].MPIDs[0], ports[i].MPIDs[1], series)
	seconds, allocs, err := measure(func() error { return line.exchange(orders, r.orders(), 2*r.trades) })
	if err != nil {
		return nil, err
	}
	n := float64(r.orders())
	result := Result{Name: r.name, Rate: n / seconds, Baseline: "loopback transfer", Allocs: new(allocs / n)}
	for range 3 {
		seconds, err := bareExchange(ctx, r.orders(), int(line.sent/r.orders()), int(line.received/r.orders()))
		if err != nil {
			return nil, err
		}
		result.BaselineRate = max(result.BaselineRate, n/seconds)
	}
	return []Result{result}, nil
}

// fixLine is a FIX client that does no more than it must, so that the venue is what is measured.
type fixLine struct {
	net.Conn
	in              *bufio.Reader
	header          foi.Header
	body, out       []byte
	sent, received  int64 // bytes
	accepted, fills int64
}

// logOn connects for as long as the context lasts.
func logOn(ctx context.Context, port live.Port) (*fixLine, error) {
	conn, err := new(net.Dialer).DialContext(ctx, "tcp", port.Addr)
	if err != nil {
		return nil, err
	}
	context.AfterFunc(ctx, func() { conn.Close() })
	l := &fixLine{Conn: conn, in: bufio.NewReaderSize(conn, 128<<10), header: foi.Header{
		Type: "A", Seq: 1, SenderCompID: port.SenderCompID, TargetCompID: port.TargetCompID, Sent: market.Time(time.Now().UnixNano()),
	}}
	if _, err := l.Write(l.header.Frame(nil, []byte("98=0\x01108=60\x01"))); err != nil {
		return nil, err
	}
	answer, err := l.next()
	if err == nil && !bytes.HasPrefix(answer, []byte("35=A\x01")) {
		err = fmt.Errorf("the venue refused the logon: %q", answer)
	}
	l.header.Type, l.header.TargetSubID = "D", port.TargetSubID
	return l, err
}

// next lends a message from its MsgType on.
func (l *fixLine) next() ([]byte, error) {
	const begin, trailer = len("8=FIX.4.2\x019="), len("10=000\x01")
	if _, err := l.in.Discard(begin); err != nil {
		return nil, err
	}
	digits, err := l.in.ReadSlice(foi.SOH)
	if err != nil {
		return nil, err
	}
	length, err := strconv.Atoi(string(digits[:len(digits)-1]))
	if err != nil {
		return nil, err
	}
	l.received += int64(begin + len(digits) + length + trailer)
	message, err := l.in.Peek(length + trailer)
	_, _ = l.in.Discard(len(message)) // it is all in the buffer
	return message, err
}

// exchange sends n orders of a cycle, and returns once all are acknowledged and the fills have come.
func (l *fixLine) exchange(cycle []fixOrder, n, fills int64) error {
	for sent := int64(0); l.accepted < n || l.fills < fills; {
		if limit := min(n, l.accepted+fixInFlight); sent < limit && (l.in.Buffered() == 0 || limit-sent > fixInFlight/2) {
			h := &l.header
			h.Sent = market.Time(time.Now().UnixNano())
			for l.out = l.out[:0]; sent < limit; sent++ {
				o := &cycle[sent%int64(len(cycle))]
				h.Seq, h.SenderSubID = h.Seq+1, o.mpid
				l.body = append(foi.AppendTime(foi.AppendNumber(l.body[:0], 11, h.Seq), 60, h.Sent), o.terms...)
				l.out = h.Frame(l.out, l.body)
			}
			l.sent += int64(len(l.out))
			if _, err := l.Write(l.out); err != nil {
				return err
			}
		}
		message, err := l.next()
		if err = cmp.Or(err, l.count(message)); err != nil {
			return err
		}
	}
	return nil
}

// count fails at anything that the workload should not cause.
func (l *fixLine) count(message []byte) error {
	switch {
	case bytes.Contains(message, []byte("\x01150=0\x01")):
		l.accepted++
	case bytes.Contains(message, []byte("\x01150=2\x01")):
		l.fills++
	case !bytes.HasPrefix(message, []byte("35=0\x01")):
		return fmt.Errorf("the venue sent an unexpected message: %q", message)
	}
	return nil
}
