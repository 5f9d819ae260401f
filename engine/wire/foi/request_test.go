package foi

import (
	"iter"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

const wholeOrder = "50=BETA|57=TEST|115=FUND|116=DESK|1=ACCT|11=one|18=o f|21=1|38=999999|40=2|44=1234.5678|54=2|55=IBM1|58=thirteen char|59=3|" +
	"60=20260310-14:00:59.123456|76=DNR|77=C|109=JOE|167=OPT|200=202802|201=0|202=99999.125|203=1|204=8|205=29|439=99999|440=AB123|1090=0"

func fieldsOf(message string) iter.Seq2[int, string] {
	return func(yield func(int, string) bool) {
		for field := range strings.SplitSeq(message, "|") {
			name, value, _ := strings.Cut(field, "=")
			if tag, err := strconv.Atoi(name); err == nil && !yield(tag, value) {
				return
			}
		}
	}
}

func TestEveryTagOfAnOrderIsRead(t *testing.T) {
	var got Request
	if bad := got.Decode(TypeNewOrder, fieldsOf(wholeOrder)); bad != nil {
		t.Fatal(bad)
	}
	want := Request{
		Type: "D", MPID: "BETA", Environment: "TEST", OnBehalfOf: "FUND", OnBehalfOfSub: "DESK", ClOrdID: "one", Symbol: "IBM1", ClientID: "JOE",
		Expiry: market.DateOf(time.Date(2028, time.February, 29, 0, 0, 0, 0, time.UTC)), PutCall: market.Put, Strike: 99_999_125_000, month: got.month,
		Terms: event.Terms{
			ClientRef: "one", Account: "ACCT", Side: market.Sell, Qty: 999_999, Type: event.Limit, Price: 1_234_567_800, TIF: event.IOC,
			Instructions: event.ISO | event.CancelOnDisconnect | event.DoNotRoute, OpenClose: event.Closing, Covered: event.Uncovered,
			Origin: market.OriginNonPriorityCustomer, CMTA: 99_999, ClearingAccount: "AB123", Text: "thirteen char", OwnMVP: true,
			Source: event.Source{Sent: market.Time(time.Date(2026, time.March, 10, 14, 0, 59, 123_456_000, time.UTC).UnixNano())},
		},
	}
	if got != want {
		t.Errorf("got %+v\nwant %+v", got, want)
	}
}

func FuzzRequest(f *testing.F) {
	for kind := range uint8(4) {
		f.Add(kind, wholeOrder)
		f.Add(kind, strings.Replace(wholeOrder, "1090=0", "41=zero|9100=34", 1))
	}
	f.Fuzz(func(t *testing.T, kind uint8, message string) {
		var r Request
		if r.Decode("DFGH"[kind%4:][:1], fieldsOf(message)) != nil {
			return
		}
		Root(r.Series())
		if terms := &r.Terms; r.Refusal == nil && r.Type == TypeNewOrder &&
			(terms.Qty < 1 || terms.Qty > 999_999 || terms.Price < 0 || r.Strike <= 0 || terms.Side == 0 || terms.ClientRef == "" || r.Expiry == 0) {
			t.Errorf("accepted %+v", r)
		}
	})
}
