// Example prints the first channel of a feed of a running `nacre serve`:
//
//	go run ./drop/feed/subscriber/example ready.json tom
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log"
	"os"
	"slices"
	"time"

	"github.com/nacre-markets/nacre/drop/feed/subscriber"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/engine/wire/optfeed"
)

func main() {
	if len(os.Args) != 3 {
		log.Fatal("usage: example READY-FILE tom|plf")
	}
	if err := follow(context.Background(), os.Args[1], os.Args[2]); !errors.Is(err, io.EOF) {
		log.Fatal(err)
	}
}

func follow(ctx context.Context, readyFile, feed string) error {
	channels, err := subscriber.ReadChannels(readyFile)
	if err != nil {
		return err
	}
	i := slices.IndexFunc(channels, func(c subscriber.Channel) bool { return c.Feed == feed })
	if i < 0 {
		return fmt.Errorf("%s has no feed %q", readyFile, feed)
	}
	s, err := subscriber.Listen(channels[i])
	if err != nil {
		return err
	}
	defer s.Close()
	lastValues, err := s.Join(ctx)
	if err != nil {
		return err
	}
	for _, m := range lastValues {
		show(m)
	}
	for {
		m, err := s.Next(ctx)
		if err != nil {
			return err
		}
		show(m)
	}
}

func show(m subscriber.Message) {
	at := time.Unix(0, int64(m.Time)).In(market.NewYork).Format("15:04:05.000000")
	// A type that this codec does not know decodes to nil, and is passed over.
	switch decoded, _ := optfeed.Decode(m.Bytes); d := decoded.(type) {
	case *optfeed.SeriesUpdate:
		fmt.Printf("%s %d is %s %s %v %c\n", at, d.ProductID, d.Security, d.Expiration, d.Strike, d.CallPut)
	case *optfeed.TwoSided:
		fmt.Printf("%s %d bid %d at %v, offer %d at %v\n", at, d.ProductID, d.Bid.Size, d.Bid.Price, d.Offer.Size, d.Offer.Price)
	case *optfeed.OneSided:
		side := "bid"
		if d.Offer {
			side = "offer"
		}
		fmt.Printf("%s %d %s %d at %v\n", at, d.ProductID, side, d.Size, d.Price)
	case *optfeed.LastSale:
		fmt.Printf("%s %d traded %d at %v\n", at, d.ProductID, d.Size, d.Price)
	case *optfeed.Order:
		fmt.Printf("%s %d order %d %c %d at %v\n", at, d.ProductID, d.OrderID, d.Side, d.OpenVolume, d.Price)
	case *optfeed.OrderClose:
		fmt.Printf("%s order %d closed\n", at, d.OrderID)
	}
}
