package foi

import (
	"strings"
	"testing"
	"time"

	"github.com/nacre-markets/nacre/engine/blotter"
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

var reportTime = market.Time(time.Date(2026, 3, 16, 13, 30, 0, 123_999_999, time.UTC).UnixNano())

func reportedOrder() *blotter.Order {
	series := market.Series("BRK.B", "BRKB", market.DateOf(time.Date(2026, 12, 18, 0, 0, 0, 0, time.UTC)), market.Call, 482_125_000, market.NickelDime)
	return &blotter.Order{ID: 902, First: 302, Series: &series, Filled: 2, Open: 3, Terms: event.Terms{
		ClientRef: "ref", Side: market.Sell, Qty: 5, Type: event.Market, TIF: event.GTC, Origin: market.OriginFirm, OpenClose: event.Closing,
	}}
}

func barred(p []byte) string { return strings.ReplaceAll(string(p), "\x01", "|") }

func TestReportsOtherThanFills(t *testing.T) {
	const series = "167=OPT|200=202612|201=1|202=482.125|204=1|205=18|"
	o := reportedOrder()
	o.Instructions = event.ISO | event.CancelOnDisconnect | event.DoNotRoute
	for want, r := range map[string]ExecutionReport{
		"6=0|11=cxl|14=2|17=X1|18=f o|20=0|31=0|32=0|37=302|38=5|39=6|40=1|41=ref|54=2|55=BRKB|58=a b|59=1|60=20260316-13:30:00.123|76=DNR|77=C|150=6|151=3|": {
			ExecType: StatusPendingCancel, ClOrdID: "cxl", OrigClOrdID: "ref", Text: "a\x01b",
		},
		"6=0|11=ref|14=2|17=X1|18=f o|20=3|37=302|38=5|39=1|40=1|54=2|55=BRKB|59=1|60=20260316-13:30:00.123|77=C|103=0|150=0|151=3|": {
			ExecType: StatusNew, OrdStatus: StatusPartlyFilled, Requested: true, Drop: true, RejectReason: "0",
		},
	} {
		r.Order, r.ExecID, r.Time = o, "X1", reportTime
		if got := barred(r.Append(nil)); got != want+series {
			t.Errorf("\n got %s\nwant %s", got, want+series)
		}
	}
}

func TestBillingParameters(t *testing.T) {
	contra := &blotter.Order{Terms: event.Terms{Origin: market.OriginNonPriorityCustomer, TIF: event.IOC}}
	for want, f := range map[string]blotter.Fill{
		"1003=77|9730=18MMDN10000003|":          {Liquidity: event.Maker, Contra: contra, Trade: &blotter.Trade{ID: 77}},
		"1003=77|9730=18MTDN20000003|":          {Liquidity: event.Taker, Contra: contra, Trade: &blotter.Trade{ID: 77, Uncrossed: true}},
		"1003=77|9730=18MNDO 0000003|":          {Liquidity: event.Auction, Contra: contra, Trade: &blotter.Trade{ID: 77}},
		"207=XMIO|1003=77|9730=1 MNDN 000012 |": {Liquidity: event.Routed, Routed: 12, Trade: &blotter.Trade{ID: 77}},
	} {
		f.Order = reportedOrder()
		r, buffer := Filled(&f), make([]byte, 0, 512)
		if got := barred(r.Append(nil)); !strings.HasSuffix(got, "|205=18|"+want) {
			t.Errorf("%s does not end with %s", got, want)
		}
		if n := testing.AllocsPerRun(10, func() { r.Append(buffer) }); n != 0 {
			t.Errorf("a report allocates %v times", n)
		}
	}
}

func TestFrame(t *testing.T) {
	h := Header{Type: "8", Seq: 12, SenderCompID: VenueCompID, TargetCompID: "FIRM", TargetSubID: "MPID", Sent: reportTime}
	// The length and the checksum were worked out apart from this code.
	if got, want := barred(h.Frame([]byte("x"), []byte("11=A\x01"))), "x8=FIX.4.2|9=66|35=8|34=12|49=Pearl|52=20260316-13:30:00.123|56=FIRM|57=MPID|11=A|10=216|"; got != want {
		t.Errorf("\n got %s\nwant %s", got, want)
	}
}
