package capture

import (
	"strings"
	"testing"

	"github.com/nacre-markets/nacre/engine/wire/optfeed"
	"github.com/nacre-markets/nacre/ingest/pcap"
)

func TestATradeCancelIsABustUnlessItsCorrectionFollows(t *testing.T) {
	translates(t, pcap.ToM, []*pcap.Message{
		on(0, 1, &optfeed.LastSale{TradeID: 11, Size: 5}), on(0, 2, &optfeed.LastSale{TradeID: 12, Size: 6}),
		on(0, 3, &optfeed.TradeCancel{TradeID: 11, Size: 5}), on(0, 4, &optfeed.LastSale{TradeID: 11, ReferenceTradeID: 11, Correction: 1, Size: 4}),
		on(0, 5, &optfeed.TradeCancel{TradeID: 12, Size: 6}), on(0, 6, &optfeed.TradeCancel{TradeID: 11, Size: 4}),
	}, "fill 11 5", "fill 12 6", "correction 11 4", "bust 12 6", "bust 11 4")
}

func TestALateQuoteDoesNotUndoALaterOne(t *testing.T) {
	late := on(0, 2, &optfeed.OneSided{Level: optfeed.Level{Size: 9}})
	late.Late = true
	translates(t, pcap.ToM, []*pcap.Message{
		on(0, 1, &optfeed.TwoSided{Bid: optfeed.Level{Size: 1}, Offer: optfeed.Level{Size: 2}}),
		on(0, 3, &optfeed.OneSided{Level: optfeed.Level{Size: 3}}), late, on(0, 4, &optfeed.OneSided{Offer: true, Level: optfeed.Level{Size: 4}}),
	}, "quote 1 x 2", "quote 3 x 2", "quote 3 x 4")
}

func TestAFeedsOrderShrinksIsReplacedAndCloses(t *testing.T) {
	order := func(seq uint64, size, open uint32) *pcap.Message {
		return on(0, seq, &optfeed.Order{OrderID: 40, OriginalVolume: size, OpenVolume: open})
	}
	translates(t, pcap.PLF, []*pcap.Message{
		order(1, 10, 10), order(2, 10, 7), order(3, 20, 17), on(0, 4, &optfeed.OrderClose{OrderID: 40}), on(0, 5, &optfeed.OrderClose{OrderID: 41}),
	}, "order 40 10", "cancel 40 3", "replace 40@3 17 ending 7", "cancel 40@3 17")
}

func TestCapturedFIXIsReadAsALogIs(t *testing.T) {
	report, logon := on(1, 0, nil), on(1, 0, nil)
	logon.Raw = []byte(strings.ReplaceAll("8=FIX.4.2|9=0|35=A|49=A|56=B|10=000|", "|", "\x01"))
	report.Raw = []byte(strings.ReplaceAll("8=FIX.4.2|9=0|35=8|49=B|56=A|37=o1|17=e1|150=2|39=2|55=XYZ|54=1|31=1.25|32=4|10=000|", "|", "\x01"))
	translates(t, pcap.FIX, []*pcap.Message{logon, report}, "fill o1 4")
}
