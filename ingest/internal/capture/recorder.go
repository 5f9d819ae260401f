package capture

import (
	"strconv"
	"strings"
	"time"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/engine/wire/ctd"
	"github.com/nacre-markets/nacre/engine/wire/eqfeed"
	"github.com/nacre-markets/nacre/engine/wire/meo"
	"github.com/nacre-markets/nacre/engine/wire/meoeq"
	"github.com/nacre-markets/nacre/engine/wire/optfeed"
	"github.com/nacre-markets/nacre/ingest/internal/ledger"
	"github.com/nacre-markets/nacre/ingest/pcap"
)

// sink is what the translators need of a ledger.
type sink interface {
	File(name string)
	Interleave(names []string) (turn func(name string))
	Add(*ledger.Record) error
	Skip(reason string, line int64)
	Repeat(reason string, line int64)
	Note(text string, line int64)
}

// recorder is what the translators share. Its first error sticks.
type recorder struct {
	Options
	to   sink
	turn func(file string)
	err  error

	file     string
	problems int
	dates    map[int]market.Date // by flow
	tests    map[int]bool        // the flows that are in a test session
	statuses map[classState]bool
	catalog
	// sides holds the origins of each trade's buyer and seller, as CTD gives them.
	sides map[tradeKey][2]market.Origin
}

type tradeKey struct {
	date market.Date
	id   uint32
}

func newRecorder(to sink, o Options, files ...string) *recorder {
	return &recorder{
		Options: o, to: to, turn: to.Interleave(files), statuses: map[classState]bool{},
		dates: map[int]market.Date{}, tests: map[int]bool{},
		catalog: catalog{series: map[seriesKey]*market.Instrument{}, stocks: map[restingKey]*market.Instrument{}},
		sides:   map[tradeKey][2]market.Origin{},
	}
}

func (r *recorder) line(at pcap.Place) int64 {
	if at.File != r.file {
		r.file = at.File
		r.turn(at.File)
	}
	return at.Frame
}

func (r *recorder) skip(reason string, at pcap.Place)   { r.to.Skip(reason, r.line(at)) }
func (r *recorder) repeat(reason string, at pcap.Place) { r.to.Repeat(reason, r.line(at)) }
func (r *recorder) note(text string, at pcap.Place)     { r.to.Note(text, r.line(at)) }

// The first is as on Pearl Options' FIX ports.
var counterparty, equities = []byte("Pearl"), []byte("PearlEquities")

func (r *recorder) add(record *ledger.Record, at pcap.Place) {
	if r.err != nil {
		return
	}
	if record.Instrument != nil && strings.HasPrefix(record.Instrument.Symbol, "#") {
		r.note("No capture names this series, so its symbol is # and its product id. Import with a capture of a login's replay, of ToM's start or of CTD.", at)
	}
	record.Line, record.Native, record.Counterparty = r.line(at), true, counterparty
	if record.Instrument != nil && record.Instrument.Product == market.Stock {
		record.Counterparty = equities
	}
	r.err = r.to.Add(record)
}

// date is the trading day of a flow whose messages state only the time of day.
func (r *recorder) date(m *pcap.Message) market.Date {
	d, known := r.dates[m.Flow.ID]
	if !known {
		if d = r.Date; d == 0 {
			d = dayOf(m.Time).LastTradingDay()
			r.note("MEO and CTD state no date, so "+d.String()+" was taken from the capture's clock. --date gives another.", m.Place)
		}
		r.dates[m.Flow.ID] = d
	}
	return d
}

func dayOf(t market.Time) market.Date {
	return market.DateOf(time.Unix(0, int64(t)).In(market.NewYork))
}

// at places a time of day. One that no day has is taken for its last instant.
func at(d market.Date, clock meo.NanoTime) market.Time {
	return d.At(time.Duration(min(clock, meo.NanoTime(24*time.Hour-1))))
}

// testing reports whether a message belongs to one of the venue's tests, which must stay out of a firm's books.
func (r *recorder) testing(m *pcap.Message) bool {
	var status byte
	switch state := m.Body.(type) {
	case *meo.SystemState:
		status = state.Status
	case *ctd.SystemState:
		status = state.Status
	case *optfeed.SystemState:
		status = state.Status
	case *meoeq.SystemState:
		status = state.Status
	case *eqfeed.SystemState:
		status = state.Status
	}
	if status == meo.SystemTestStart || status == meo.SystemTestEnd { // every interface has the same two
		r.tests[m.Flow.ID] = status == meo.SystemTestStart
	}
	return r.tests[m.Flow.ID]
}

const (
	testMessage = "message of a test session"
	systemState = "system state, which the lake does not keep"
)

type classState struct {
	underlying meo.Symbol
	status     byte
	time       market.Time
}

// classStatus records a trading status, which every interface repeats.
// No message tells of an opening itself, so it is taken to come when announced.
func (r *recorder) classStatus(underlying meo.Symbol, status, reason byte, now, expected market.Time, from pcap.Place) {
	key := classState{underlying, status, now}
	if r.statuses[key] {
		r.repeat("trading status that another interface had brought", from)
		return
	}
	r.statuses[key] = true
	e := &event.Status{State: event.Halted, Manual: reason == meo.Manual}
	if status != meo.TradingHalted {
		e.State, now = event.Open, max(now, expected)
	}
	r.add(&ledger.Record{Kind: ledger.Other, Time: now, Underlying: underlying.String(), Event: e}, from)
}

// The wire's prices have four decimals and the lake's six.
func price(p meo.Price) market.Price { return market.Price(p) * 100 }

func number[N uint32 | uint64](n N) []byte { return strconv.AppendUint(nil, uint64(n), 10) }

// The letters that the options interfaces share. One that is not in its table gives zero.
var (
	sides       = [256]market.Side{meo.Buy: market.Buy, meo.Sell: market.Sell}
	effects     = [256]event.OpenClose{meo.Open: event.Opening, meo.Close: event.Closing}
	liquidities = [256]event.Liquidity{meo.Maker: event.Maker, meo.Taker: event.Taker}
	origins     = [256]market.Origin{
		meo.OriginPriorityCustomer: market.OriginPriorityCustomer, meo.OriginNonPriorityCustomer: market.OriginNonPriorityCustomer,
		meo.OriginFirm: market.OriginFirm, meo.OriginBrokerDealer: market.OriginBrokerDealer,
		meo.OriginMarketMaker: market.OriginMarketMaker, meo.OriginAwayMarketMaker: market.OriginAwayMarketMaker,
	}
)
