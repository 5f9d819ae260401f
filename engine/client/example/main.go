// Example trades on a running `nacre serve`: a market maker quotes a call, a
// second firm buys part of the offer, and the maker cancels the rest.
//
//	nacre serve --background none --ready-file ready.json &
//	go run ./engine/client/example -ready ready.json
//
// Its prices are made up, so it is meant for a venue with no other participants.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"log"
	"os"
	"slices"
	"time"

	"github.com/nacre-markets/nacre/engine/client"
	"github.com/nacre-markets/nacre/engine/wire/meo"
)

func main() {
	log.SetFlags(0)
	ready := flag.String("ready", "ready.json", "the `file` that nacre serve --ready-file wrote")
	flag.Parse()
	if err := run(*ready, os.Stdout); err != nil {
		log.Fatal(err)
	}
}

func run(readyFile string, out io.Writer) error {
	ctx, cancel := context.WithTimeout(context.Background(), 10*time.Second)
	defer cancel()
	ports, err := client.ReadPorts(readyFile)
	if err != nil {
		return err
	}
	maker, err := join(ctx, ports, "market_maker", out)
	if err != nil {
		return err
	}
	defer maker.Close()
	taker, err := join(ctx, ports, "eem", out)
	if err != nil {
		return err
	}
	defer taker.Close()

	call := maker.call
	fmt.Fprintf(out, "product %d is the %s %s %s call\n", call.ProductID, call.Underlying, call.Expiration[:], call.Strike)
	if err := maker.enter(ctx, maker.quote(meo.Buy, 100*meo.Cent, 10), maker.quote(meo.Sell, 110*meo.Cent, 10)); err != nil {
		return err
	}
	if err := taker.enter(ctx, taker.lift(110*meo.Cent, 4)); err != nil {
		return err
	}
	// A zero price and size cancel an auto-replace order.
	return maker.enter(ctx, maker.quote(meo.Buy, 0, 0), maker.quote(meo.Sell, 0, 0))
}

type trader struct {
	*client.Conn
	mpid   meo.MPID
	call   *meo.SeriesUpdate
	lastID uint32
	out    io.Writer
}

// join logs in to a role's first full service port, and finds a call in the replay of the day so far.
func join(ctx context.Context, ports []client.Port, role string, out io.Writer) (*trader, error) {
	i := slices.IndexFunc(ports, func(p client.Port) bool {
		return p.Role == role && p.Type == "full" && !p.Backup && p.Engine == 1 && len(p.MPIDs) > 0
	})
	if i < 0 {
		return nil, fmt.Errorf("the venue has no full service port for the role %s; run it with its sample firms", role)
	}
	conn, err := client.Dial(ctx, ports[i], client.Position{Seq: 1})
	if err != nil {
		return nil, err
	}
	// Ids must differ from those of an earlier run on the same day.
	t := &trader{Conn: conn, mpid: meo.NewMPID(ports[i].MPIDs[0]), lastID: uint32(time.Now().UnixMilli()), out: out}
	if err := t.prepare(ctx); err != nil {
		conn.Close()
		return nil, err
	}
	return t, nil
}

func (t *trader) prepare(ctx context.Context) error {
	for t.Replaying() {
		m, err := t.Receive(ctx)
		if err != nil {
			return err
		}
		if s, ok := m.(*meo.SeriesUpdate); ok && t.call == nil && s.CallPut == meo.Call && s.Active == meo.Active {
			t.call = s
		}
	}
	if t.call == nil {
		return errors.New("the venue lists no call on engine 1")
	}
	// When a firm's last port disconnects, as at the end of an earlier run, its orders are blocked until a reset.
	err := t.Send(&meo.ResetRequest{ClientMessageID: t.nextID(), MPID: t.mpid, Underlying: t.call.Underlying, Scope: meo.ScopeAll})
	if err != nil {
		return err
	}
	response, err := client.Await[*meo.ResetResponse](ctx, t.Conn)
	if err == nil && response.Status != meo.OK {
		err = fmt.Errorf("the reset of %s was refused with status %q", t.mpid, response.Status)
	}
	return err
}

func (t *trader) nextID() uint32 {
	t.lastID++
	return t.lastID
}

// quote is an auto-replace order: it takes the place of the last with the same id, product and side.
func (t *trader) quote(side byte, price meo.Price, size uint32) meo.Unit {
	return meo.Unit{Type: meo.UnitAutoReplace, ClientOrderID: 1, MPID: t.mpid, ProductID: t.call.ProductID, Terms: meo.Terms{
		Side: side, Price: price, Size: size, TIF: meo.Day, Instruction: meo.Regular, MVP: meo.DefaultMVP,
		Origin: meo.OriginMarketMaker, OpenClose: meo.NotApplicable, Covered: meo.NotApplicable,
	}}
}

func (t *trader) lift(price meo.Price, size uint32) meo.Unit {
	return meo.Unit{Type: meo.UnitNew, ClientOrderID: t.nextID(), MPID: t.mpid, ProductID: t.call.ProductID, Terms: meo.Terms{
		Side: meo.Buy, Price: price, Size: size, TIF: meo.IOC, Instruction: meo.Regular, MVP: meo.DefaultMVP,
		Origin: meo.OriginPriorityCustomer, OpenClose: meo.Open, Covered: meo.Uncovered,
	}}
}

var sides = map[byte]string{meo.Buy: "buy", meo.Sell: "sell"}

// enter sends one bulk message, and prints what the venue says up to its response.
func (t *trader) enter(ctx context.Context, units ...meo.Unit) error {
	if err := t.Send(&meo.Bulk{ClientMessageID: t.nextID(), SendTime: uint64(time.Now().UnixNano()), Units: units}); err != nil {
		return err
	}
	for {
		m, err := t.Receive(ctx)
		if err != nil {
			return err
		}
		switch m := m.(type) {
		case *meo.OrderNotification:
			fmt.Fprintf(t.out, "%s entered: %s %d at %s\n", m.MPID, sides[m.Side], m.Size, m.Price)
		case *meo.Execution:
			fmt.Fprintf(t.out, "%s traded: %s %d at %s\n", m.MPID, sides[m.Side], m.Size, m.Price)
		case *meo.CancelNotification:
			fmt.Fprintf(t.out, "%s canceled: %s %d, %s\n", m.MPID, sides[m.Side], m.Size, m.Reason)
		case *meo.BulkResponse:
			for _, r := range m.Results {
				if r.Status != meo.OrderAccepted {
					return fmt.Errorf("an order of %s was refused: %s; this example expects `nacre serve --background none`", t.mpid, r.Status)
				}
			}
			return nil
		}
	}
}
