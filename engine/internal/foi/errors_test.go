package foi

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/internal/floor/floortest"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/internal/fixsession"
	"github.com/nacre-markets/nacre/internal/testenv"
)

// Appendix C runs from 0 to 95, without these.
var unassigned = []int{3, 7, 9, 10, 16, 38, 39, 60}

func TestEveryErrorCodeIsSentOrDocumentedAsImpossible(t *testing.T) {
	r := newRig(t)
	r.Rules.Firms = []market.FirmLimits{{Firm: "GAMMA", SizeMax: 50, OpenOrdersMax: 2, OpenContractsMax: 60}}
	r.limits.Requests = 200
	sent := map[int]bool{}
	r.seen = func(m *fixsession.Message) {
		digits, _, _ := strings.Cut(m.Get(58), ": ")
		if code, err := strconv.Atoi(digits); err == nil {
			sent[code] = true
		}
	}
	c := r.list().logon("BETA1")
	c.ask("D", "11=early", "150=8|103=2|58=2: Exchange Closed")
	c.ask("F", "11=early2|9100=31", "35=9|41=NONE|102=2|58=2: Exchange Closed")
	r.venue.Apply(&event.SetStatus{State: event.OrdersOpen})
	r.classes(event.Open)
	malformed(c)
	badOrders(c)
	badChanges(c)
	protections(r, c)
	r.classes(event.Closed)
	c.ask("D", "11=late", "150=8|103=4|58=4: Too Late To Enter")

	manual, err := os.ReadFile(filepath.Join(testenv.Root(), "docs", "fix.md"))
	floortest.Must(t, err)
	_, table, _ := strings.Cut(string(manual), "### Codes that cannot occur")
	table, _, _ = strings.Cut(table, "\n#")
	for code := range 96 {
		impossible := regexp.MustCompile(fmt.Sprintf(`(?m)^\| ([^|]*, )?%d [A-Z]`, code)).MatchString(table)
		if !slices.Contains(unassigned, code) && sent[code] == impossible {
			t.Errorf("code %d: sent is %v, and so is its being documented as impossible", code, impossible)
		}
	}
}

func malformed(c *client) {
	for tag, text := range map[string]string{
		"50": "18: Invalid SenderSubID", "57": "0: Missing TargetSubID", "11": "49: Missing ClOrdID", "38": "51: Missing OrderQty",
		"54": "52: Missing Side", "167": "53: Missing SecurityType", "55": "54: Missing Symbol", "201": "56: Missing PutOrCall",
		"202": "57: Missing StrikePrice", "200": "58: Missing MaturityMonthYear", "205": "59: Missing MaturityDay",
		"40": "64: Missing OrdType", "59": "65: Missing TimeInForce", "204": "66: Missing CustomerOrFirm", "60": "67: Missing TransactTime",
	} {
		c.ask("D", "11=m|"+tag+"=", fmt.Sprintf("35=3|45=%d|372=D|373=1|371=%s|58=%s", c.Seq, tag, text))
		c.ask("G", "11=m|41=x|"+tag+"=", "35=3|372=G|373=1|371="+tag)
	}
	for change, want := range map[string]string{
		"54=5": "373=5|58=23: Invalid Side", "57=PROD": "373=5|58=0: TargetSubID must be TEST",
		"38=ten": "373=6|58=28: Invalid OrderQty", "44=1e2": "373=6|58=30: Invalid Price", "60=20260310": "373=6|58=43: Invalid TransactTime",
		"40=22": "373=6", "201=C": "373=6", "9100=0": "373=2", "150=0": "373=2", "7777=x": "373=3",
	} {
		tag, _, _ := strings.Cut(change, "=")
		c.ask("D", "11=m|"+change, "35=3|371="+tag+"|"+want)
	}
	c.Send("D", c.fields("D", "11=m")+"|38=20")
	c.hears("35=3|371=38|373=5")
	c.ask("G", "11=m", "35=3|373=1|371=41|58=50: Missing OrigClOrdID")
	c.ask("H", "11=m|55=", "35=3|373=1|371=55")
	c.ask("Q", "17=101", "35=j|372=Q|379=101|380=3")
	c.ask("D", "11=m|59=3|21=1", "150=0", "150=4|103=0|58=13: IOCOrder") // none of those took the ClOrdID
}

func badOrders(c *client) {
	long := strings.Repeat("x", 33)
	for i, bad := range [][2]string{
		{"55=NOPE", "1: Unknown Symbol|103=1|55=NOPE"},
		{"55=ibm", "1: Unknown Symbol"},
		{"11=m", "6: Duplicate Order|103=6"},
		{"11=early", "6: Duplicate Order"},
		{"18=f", "11: UnsupportedOrderCharacteristic|103=11"},
		{"76=PO|59=1", "11: UnsupportedOrderCharacteristic"},
		{"76=PO|40=1|44=", "11: UnsupportedOrderCharacteristic"},
		{"76=PO|18=f|59=3", "11: UnsupportedOrderCharacteristic"},
		{"204=4|109=ALPA|40=1|44=", "11: UnsupportedOrderCharacteristic"},
		{"50=GAMA", "18: Invalid SenderSubID|103=0|57=GAMA"},
		{"115=" + long, "19: Invalid OnBehalfOfCompID|128="},
		{"116=\xe9", "20: Invalid OnBehalfOfSubID|129="},
		{"11=" + long[:31], "21: Invalid ClOrdID|11=" + long[:31]},
		{"167=CS", "24: Invalid SecurityType"},
		{"18=o G", "26: Invalid ExecInst|18="},
		{"439=100000", "27: Invalid ClearingDetails"},
		{"439=0", "27: Invalid ClearingDetails"},
		{"440=abc", "27: Invalid ClearingDetails"},
		{"440=ABCDEF", "27: Invalid ClearingDetails"},
		{"38=0", "28: Invalid OrderQty"},
		{"38=1000000", "28: Invalid OrderQty"},
		{"38=1.5", "28: Invalid OrderQty"},
		{"38=-1", "28: Invalid OrderQty"},
		{"40=3", "29: Invalid OrdType|40="},
		{"44=", "30: Invalid Price"},
		{"44=-1", "30: Invalid Price"},
		{"44=1.00001", "30: Invalid Price"},
		{"44=3.01", "30: Invalid Price|44=3.01"}, // off the tick table
		{"44=2005", "30: Invalid Price"},
		{"44=" + strings.Repeat("9", 40), "30: Invalid Price"},
		{"59=4", "31: Invalid TimeInForce"},
		{"76=SEEK", "32: Invalid ExecBroker"},
		{"203=2", "34: Invalid CoveredUncovered"},
		{"204=3", "35: Invalid CustomerOrFirm"},
		{"77=X", "36: Invalid OpenClose"},
		{"1=12345678901", "37: Invalid Account"},
		{"204=4|109=GAMA", "40: Invalid ClientID"},
		{"200=202613", "41: Invalid MaturityMonthYear"},
		{"58=fourteen chars", "42: Invalid Text"},
		{"60=20260230-14:00:00", "43: Invalid TransactTime"},
		{"201=2", "44: Invalid PutOrCall"},
		{"205=32", "45: Invalid MaturityDay"},
		{"202=0", "46: Invalid StrikePrice"},
		{"202=50.0001", "46: Invalid StrikePrice"},
		{"204=5", "47: Missing ClearingAccount"},
		{"204=4", "61: Missing ClientID"},
		{"77=", "62: Missing OpenClose"},
		{"204=4|109=ALPA|440=ALPB", "79: ClientID Mismatch"},
		{"40=1", "88: Price On Market Order"},
		{"202=55", "90: Unknown Option|200=202603|205=20|202=55.00"},
		{"1090=21", "0: Invalid MaxPriceLevels"},
		{"201=0|44=51", "0: Price above the maximum for this put"},
	} {
		c.ask("D", fmt.Sprintf("11=bad%d|%s", i, bad[0]), "35=8|150=8|39=8|20=0|14=0|151=0|54=1|58="+bad[1])
	}
}

func badChanges(c *client) {
	c.place("11=o|439=123|440=SUB|109=JOE")
	for i, bad := range [][2]string{
		{"41=nobody", "5: Unknown Order|102=1|39=8"},
		{"11=o", "6: Duplicate Order|102=2|39=0"},
		{"41=" + strings.Repeat("x", 31), "22: Invalid OrigClOrdID"},
		{"50=BETB", "68: SenderSubID Mismatch"},
		{"55=IBM1", "69: Symbol Mismatch"},
		{"54=2", "70: Side Mismatch|39=0|41=o|102=2"},
		{"200=202604", "72: MaturityMonthYear Mismatch"},
		{"205=9", "73: MaturityDay Mismatch"},
		{"201=0", "74: PutOrCall Mismatch"},
		{"202=60", "75: StrikePrice Mismatch"},
		{"41=m", "93: TooLateToCancel|102=0|39=4"},
	} {
		c.ask("F", fmt.Sprintf("11=f%d|41=o|%s", i, bad[0]), "35=9|434=1|58="+bad[1])
		c.ask("G", fmt.Sprintf("11=g%d|41=o|439=123|440=SUB|%s", i, bad[0]), "35=9|434=2|58="+bad[1])
	}
	for i, bad := range [][2]string{
		{"44=3.01", "30: Invalid Price|39=0|41=o"},
		{"59=3", "31: Invalid TimeInForce"},
		{"440=", "47: Missing ClearingAccount"},
		{"439=", "48: Missing ClearingFirm"},
		{"204=1", "76: CustomerOrFirm Mismatch"},
		{"439=124", "77: ClearingFirm Mismatch"},
		{"440=BUS", "78: ClearingAccount Mismatch"},
		{"109=JIM", "79: ClientID Mismatch"},
	} {
		c.ask("G", fmt.Sprintf("11=r%d|41=o|439=123|440=SUB|%s", i, bad[0]), fmt.Sprintf("35=9|434=2|11=r%d|58=%s", i, bad[1]))
	}
	for i, bad := range [][2]string{
		{"41=", "50: Missing OrigClOrdID"}, {"54=", "52: Missing Side"}, {"9100=34|167=", "53: Missing SecurityType"},
		{"9100=35|55=", "54: Missing Symbol"}, {"9100=36|55=NOPE", "1: Unknown Symbol"}, {"9100=38", "0: Invalid RequestType"},
	} {
		c.ask("F", fmt.Sprintf("11=c%d|41=o|%s", i, bad[0]), "35=9|434=1|102=2|58="+bad[1])
	}
	c.ask("F", "11=x|41=o|38=junk", "150=6", "150=4|58=12: User Requested Cancel") // it was live throughout
}

func protections(r *rig, c *client) {
	r.on(1, &event.SetSeries{Instrument: floortest.IBM60Call, State: event.Restricted})
	c.ask("D", "11=p1|202=60", "150=8|58=92: Option Restricted To Closing")
	c.place("11=p2|202=60|77=C")
	r.on(1, &event.SetSeries{Instrument: floortest.IBM60Call, State: event.Inactive})
	c.hears("150=4|11=p2|41=|58=0: Option deactivated")
	c.ask("D", "11=p3|202=60|77=C", "150=8|58=25: Invalid Option")
	r.logon("ALPHA1").ask("D", "11=p4", "150=8|58=89: SenderSubID Not An EEM")

	g := r.logon("GAMMA1")
	g.ask("D", "11=1|38=51", "150=8|103=3|58=84: MaxOrderSize Exceeded")
	g.place("11=2|38=50|18=o")
	g.ask("D", "11=3|38=11"+spy, "150=8|103=3|58=85: MaxOpenContracts Exceeded")
	g.place("11=4|38=1" + spy)
	g.ask("D", "11=5|38=1", "150=8|103=3|58=83: MaxOpenOrders Exceeded")
	g.drop()
	g = g.again("")
	g.hears("150=4|11=2|58=95: Auto Canceled on Disconnect")
	r.venue.Apply(&event.Purge{Member: floortest.GAMA, Kind: event.KindRPM, FIX: true, Response: market.RPMBlock, Period: time.Second})
	g.ask("D", "11=6", "150=8|58=91: Risk Protection")
	r.venue.Apply(&event.Purge{Member: floortest.GAMA, Kind: event.KindKillSwitch})
	g.hears("150=4|11=4|58=15: Supervisory")
	g.ask("D", "11=7", "150=8|58=15: Supervisory")

	b := r.logon("BETA2")
	for i := range r.limits.Requests {
		b.place(fmt.Sprint("11=many", i))
	}
	b.ask("D", "11=more", "150=8|58=17: System Unavailable")
	b.ask("F", "11=less|41=many0", "150=6", "150=4")
}
