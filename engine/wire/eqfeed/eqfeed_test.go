package eqfeed_test

import (
	"encoding/hex"
	"errors"
	"reflect"
	"strings"
	"testing"

	"github.com/nacre-markets/nacre/engine/wire/eqfeed"
)

// The bytes follow the specifications' tables, a field at a time. 1,250,000 is 0x1312d0.
var layouts = []struct {
	size  int
	bytes string
	want  eqfeed.Message
}{
	{42, "01 09000000 07000000 4141504c20202020202020 00 4e 00 6400 30393a33303a3030 31363a30303a3030 51", &eqfeed.SymbolUpdate{
		Nanos: 9, SymbolID: 7, Ticker: [11]byte([]byte("AAPL       ")), Test: 'N', Lot: 100,
		OpeningTime: [8]byte([]byte("09:30:00")), ClosingTime: [8]byte([]byte("16:00:00")), PrimaryMarket: 'Q',
	}},
	{15, "53 09000000 446f4d312e302020 01 53", &eqfeed.SystemState{Nanos: 9, Version: [8]byte([]byte("DoM1.0  ")), Session: 1, Status: 'S'}},
	{12, "04 09000000 07000000 04 03 59", &eqfeed.TradingStatus{Nanos: 9, SymbolID: 7, Trading: eqfeed.OperationalHalt, Phase: eqfeed.RegularSession, ShortSaleTest: 'Y'}},
	{31, "0a 09000000 07000000 0500000000000000 02 d012130000000000 2c010000 03",
		&eqfeed.Trade{Nanos: 9, SymbolID: 7, TradeID: 5, Correction: 2, Price: 1_250_000, Size: 300, Flags: eqfeed.Reportable | eqfeed.Retail}},
	{30, "0b 09000000 07000000 0500000000000000 02 d012130000000000 2c010000",
		&eqfeed.TradeCancel{Nanos: 9, SymbolID: 7, TradeID: 5, Correction: 2, Price: 1_250_000, Size: 300}},
	{17, "02 09000000 07000000 7d00 2c01 ffff ffff", &eqfeed.Quote{Nanos: 9, SymbolID: 7, Bid: 1_250_000, BidSize: 300, Offer: 655_350_000, OfferSize: 65_535}},
	{33, "03 09000000 07000000 d012130000000000 2c010000 6400000000000000 00000100",
		&eqfeed.Quote{Nanos: 9, SymbolID: 7, Bid: 1_250_000, BidSize: 300, Offer: 100, OfferSize: 65_536, Wide: true}},
	{9, "05 09000000 07000000", &eqfeed.SymbolClear{Nanos: 9, SymbolID: 7}},
	{34, "14 09000000 07000000 0800000000000000 53 d012130000000000 2c010000 5254414c",
		&eqfeed.AddOrder{Nanos: 9, SymbolID: 7, OrderID: 8, Side: 'S', Price: 1_250_000, Size: 300, Attribution: [4]byte([]byte("RTAL"))}},
	{30, "15 09000000 07000000 0800000000000000 d012130000000000 2c010000 01",
		&eqfeed.ModifyOrder{Nanos: 9, SymbolID: 7, OrderID: 8, Price: 1_250_000, Size: 300, Flags: eqfeed.LostPlace}},
	{17, "17 09000000 07000000 0800000000000000", &eqfeed.DeleteOrder{Nanos: 9, SymbolID: 7, OrderID: 8}},
	{38, "18 09000000 07000000 0800000000000000 0500000000000000 d012130000000000 2c010000 01",
		&eqfeed.OrderExecution{Nanos: 9, SymbolID: 7, OrderID: 8, TradeID: 5, Price: 1_250_000, Size: 300, Flags: eqfeed.Reportable}},
}

func TestEveryMessageHasItsLayout(t *testing.T) {
	for _, l := range layouts {
		p, _ := hex.DecodeString(strings.ReplaceAll(l.bytes, " ", ""))
		if got, err := eqfeed.Decode(p); err != nil || !reflect.DeepEqual(got, l.want) || len(p) != l.size {
			t.Errorf("%d bytes decode to %+v, %v; want %d and %+v", len(p), got, err, l.size, l.want)
		}
		if got := l.want.Append(nil); string(got) != string(p) {
			t.Errorf("%+v encodes to %x", l.want, got)
		}
		if _, err := eqfeed.Decode(p[:len(p)-1]); !errors.Is(err, eqfeed.ErrMalformed) {
			t.Errorf("%T cut short: %v", l.want, err)
		}
	}
}

func TestAQuoteIsWideWhenItMustBe(t *testing.T) {
	for _, q := range []eqfeed.Quote{{Bid: 655_360_000}, {Offer: 999_900}, {BidSize: 65_536}} {
		if got := q.Append(nil); got[0] != eqfeed.TypeWideQuote {
			t.Errorf("%+v has type %d", q, got[0])
		}
	}
}

func FuzzDecode(f *testing.F) {
	for _, l := range layouts {
		f.Add(l.want.Append(nil))
	}
	f.Fuzz(func(t *testing.T, p []byte) {
		if m, err := eqfeed.Decode(p); err == nil {
			if again, _ := eqfeed.Decode(m.Append(nil)); !reflect.DeepEqual(again, m) {
				t.Errorf("%+v comes back as %+v", m, again)
			}
		}
	})
}
