package decode

import (
	"fmt"

	"github.com/nacre-markets/nacre/engine/wire/eqfeed"
	"github.com/nacre-markets/nacre/engine/wire/meo"
	"github.com/nacre-markets/nacre/engine/wire/meoeq"
	"github.com/nacre-markets/nacre/engine/wire/optfeed"
	"github.com/nacre-markets/nacre/ingest/pcap"
)

// A product id holds for one session of one engine, so each flow has its own.
type seriesKey struct {
	flow    int
	product uint64
}

// Past this many series, further product ids are printed without a symbol.
const seriesMax = 1_000_000

// learnSeries keeps a listing's OSI symbol or ticker, to print beside its product id.
func (r *run) learnSeries(m *pcap.Message) {
	name := func(product uint32, symbol string) {
		key := seriesKey{m.Flow.ID, uint64(product)}
		if len(r.series) < seriesMax || r.series[key] != "" {
			r.series[key] = symbol
		}
	}
	learn := func(product uint32, root [6]byte, expiration [8]byte, callPut byte, strike meo.Price) {
		name(product, fmt.Sprintf("%s%s%c%08d", root[:], expiration[2:], callPut, uint32(strike/10)))
	}
	switch s := m.Body.(type) {
	case *meoeq.SymbolUpdate:
		name(s.SymbolID, meoeq.Trim(s.Ticker[:]))
	case *eqfeed.SymbolUpdate:
		name(s.SymbolID, meoeq.Trim(s.Ticker[:]))
	case *meo.SeriesUpdate:
		learn(s.ProductID, s.Security, s.Expiration, s.CallPut, s.Strike)
	case *optfeed.SeriesUpdate:
		learn(s.ProductID, s.Security, s.Expiration, s.CallPut, s.Strike)
	}
}
