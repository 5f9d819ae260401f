package fxd

import (
	"slices"
	"strings"
	"testing"

	"github.com/nacre-markets/nacre/drop/internal/droptest"
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

// listen opens a market, and gathers each port's messages with a bar for SOH.
func listen(t *testing.T, allOrders bool, ports ...market.Port) (*droptest.Market, [][]string) {
	heard := make([][]string, len(ports))
	encoder := NewEncoder(ports, func(m Message) {
		heard[m.Port] = append(heard[m.Port], "35="+m.Type+"|"+strings.ReplaceAll(string(m.Fields), "\x01", "|"))
	})
	encoder.AllOrders = allOrders
	return droptest.Open(t, droptest.Session(1), encoder.Apply), heard
}

func field(message, tag string) string {
	_, rest, _ := strings.Cut("|"+message, "|"+tag+"=")
	value, _, _ := strings.Cut(rest, "|")
	return value
}

func TestAChainsFillsACorrectionAndABust(t *testing.T) {
	m, heard := listen(t, false, market.Port{MPIDs: []string{"BRKA", "MAKR"}, FIXTerms: market.FIXTerms{Environment: "PROD"}})
	order, replacement := m.FIX(droptest.BRKA, "one", market.Buy, 10, 125), m.FIX(droptest.BRKA, "two", market.Buy, 7, 130)
	for _, o := range []*event.Enter{order, replacement} {
		o.Account, o.CMTA, o.ClearingAccount, o.Text, o.Instructions = "ACCT", 555, "SUB", "note", event.DoNotRoute
		o.Parties = event.NewParties("FUND", "DESK", "")
	}
	ioc := m.Quote(2, market.Sell, 9, 130)
	ioc.TIF = event.IOC
	m.Send(order, m.Quote(1, market.Sell, 4, 125), &event.Replace{Enter: *replacement, Target: order.ClientID}, ioc)
	m.Amend(101, event.Correction, 3, 120)
	m.Amend(201, event.Bust, 0, 0)

	const header, series = "50=PROD|57=BRKA|128=FUND|129=DESK|1=ACCT|", "167=OPT|200=202604|201=0|202=52.50|"
	want := []string{
		"35=8|" + header + "6=0|11=one|14=4|17=101|20=0|31=1.25|32=4|37=101|38=10|39=1|40=2|44=1.25|54=1|55=XYZ1|59=0|60=20260316-14:00:02.000|" +
			"77=O|150=1|151=6|" + series + "204=0|205=02|1003=101|9730=04MMNN10000000|",
		"35=8|" + header + "6=0|11=two|14=7|17=301|20=0|31=1.30|32=3|37=101|38=7|39=2|40=2|44=1.30|54=1|55=XYZ1|59=0|60=20260316-14:00:04.000|" +
			"77=O|150=2|151=0|" + series + "204=0|205=02|1003=201|9730=04MMNN10000003|",
		"35=UCC|" + header + "11=one|17=501|20=2|31=1.20|32=3|37=101|42=20260316-14:00:02.000|54=1|55=XYZ1|58=note|60=20260316-14:00:05.000|" +
			"77=O|109=BRKA|" + series + "205=02|439=555|440=SUB|1003=101|1126=101|9020=2|9021=1|9730=04MMNN10000000|",
		"35=UCC|" + header + "11=two|17=701|20=1|31=1.30|32=3|37=101|42=20260316-14:00:04.000|54=1|55=XYZ1|58=note|60=20260316-14:00:07.000|" +
			"77=O|109=BRKA|" + series + "205=02|439=555|440=SUB|1003=201|9020=1|9021=0|9730=04MMNN10000003|",
	}
	if !slices.Equal(heard[0], want) {
		t.Errorf("got\n%s\nwant\n%s", strings.Join(heard[0], "\n"), strings.Join(want, "\n"))
	}
}

func TestAPortSeesAllItIsEntitledToAndNoMore(t *testing.T) {
	var ports []market.Port
	for _, e := range droptest.Entitlements {
		ports = append(ports, e.Port)
	}
	m, heard := listen(t, false, ports...)
	m.TradeAround()
	for trade := uint64(101); trade <= 301; trade += 100 {
		m.Amend(trade, event.Bust, 0, 0)
	}
	for i, e := range droptest.Entitlements {
		sides := map[string][]string{}
		for _, message := range heard[i] {
			sides[field(message, "35")] = append(sides[field(message, "35")], field(message, "11"))
		}
		if want := strings.Fields(e.Sees); !slices.Equal(sides["8"], want) || !slices.Equal(sides["UCC"], want) {
			t.Errorf("port %d saw %q, want %q", i, sides, want)
		}
	}
}

func TestBinaryOrdersAreReportedOnlyOnRequest(t *testing.T) {
	for allOrders, want := range map[bool]int{false: 0, true: 1} {
		m, heard := listen(t, allOrders, market.Port{MPIDs: []string{"MAKR"}})
		m.TradeAround()
		if len(heard[0]) != want || want == 1 && (field(heard[0][0], "11") != "1" || field(heard[0][0], "50") != "TEST") {
			t.Errorf("with AllOrders %v: %q", allOrders, heard[0])
		}
	}
}
