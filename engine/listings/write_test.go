package listings

import (
	"reflect"
	"strings"
	"testing"

	"github.com/nacre-markets/nacre/engine/market"
)

func TestWritePairsOnlyMatchingSeries(t *testing.T) {
	const expiry market.Date = 20168 // 2025-03-21
	series := func(root string, right market.PutCall, dollars market.Price) Series {
		return Series{Instrument: market.Series("XYZ", root, expiry, right, dollars*market.Dollar, market.NickelDime)}
	}
	l := &Listings{
		Series: []Series{
			series("XYZ", market.Call, 5), series("XYZ1", market.Call, 5), series("XYZ", market.Put, 5),
			series("XYZ", market.Call, 6), series("XYZ", market.Put, 6),
		},
		Spots: map[string]market.Price{"XYZ": 550 * market.Cent},
	}
	l.Series[1].Multiplier, l.Series[4].ClosingOnly = 150, true
	const want = `Underlying Symbol,Option Symbol,Expiration Date,Strike Price,Deliverable,Closing Only,Minimum Price Variation,Underlying Price
XYZ,XYZ,2025-03-21,5.00,100,N,0.05/0.10,5.50
XYZ,XYZ1  250321C00005000,2025-03-21,5.00,150,N,0.05/0.10,5.50
XYZ,XYZ   250321C00006000,2025-03-21,6.00,100,N,0.05/0.10,5.50
XYZ,XYZ   250321P00006000,2025-03-21,6.00,100,Y,0.05/0.10,5.50
`
	if got := roundTrip(t, l); got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
}

// roundTrip checks that Read undoes Write, and returns what was written.
func roundTrip(t *testing.T, l *Listings) string {
	t.Helper()
	var file strings.Builder
	if err := Write(&file, l); err != nil {
		t.Fatal(err)
	}
	back, err := Read(save(t, file.String()))
	if err != nil {
		t.Fatal(err)
	}
	if want := (&Listings{Series: l.Series, Spots: l.Spots, AsOf: l.AsOf}); !reflect.DeepEqual(back, want) {
		t.Fatalf("read back\n%.2000s\nwant\n%.2000s", describe(back), describe(want))
	}
	return file.String()
}
