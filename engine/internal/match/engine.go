// Package match is the matching engine that every venue shares: order
// handling, price-time matching, the protections and the top of market.
// A venue adds its Rules. Package engine states the guarantees.
package match

import (
	"fmt"
	"slices"

	"github.com/nacre-markets/nacre/engine/book"
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

// Rules are what makes one venue differ from another.
type Rules interface {
	// Admit returns why the venue refuses well-formed terms, or zero.
	Admit(t *event.Terms, in *market.Instrument, m *market.Member) event.RejectReason
	// Purgeable reports whether ARM and mass cancels reach an order. Those
	// that are not immediate count toward ARM.
	Purgeable(t *event.Terms) bool
	// AvoidsSelfTrade reports whether an order stays apart from its firm's others of that kind.
	AvoidsSelfTrade(t *event.Terms) bool
	// Screen returns why an order is priced too far from a trading market, or zero.
	Screen(t *event.Terms, top *event.Top) event.RejectReason
	// Routable reports whether an order goes to a better away quote on arrival.
	Routable(t *event.Terms) bool
}

// Events state counts and multipliers in millionths.
const million = 1_000_000

// Engine matches the classes of one stream.
type Engine struct {
	session     *market.Session
	rules       Rules
	sink        event.Sink
	members     []member
	classes     []class
	makers      map[string]*firm // by MPID
	classIDs    map[string]market.ClassID
	instruments []*instrument // by id; nil where the id is another engine's
	orders      map[orderKey]*order
	spare       []*order
	touched     []*instrument // whose top may have changed in this command
	queue       []*order      // set aside, to be worked again in this command
	arrivals    uint64
	equities    *equities // nil on an options venue

	scheduled, ordersClosed, assigning bool  // the first, once told of the day's windows
	relief                             int64 // in millionths

	now                            market.Time
	seq                            uint64
	lastOrder, lastTrade, lastExec uint64
	transaction                    uint64 // the first trade of this command

	// Events are lent from here, so that emitting one allocates nothing.
	out struct {
		accepted   event.Accepted
		rejected   event.Rejected
		executed   event.Executed
		canceled   event.Canceled
		repriced   event.Repriced
		protection event.Protection
		bbo        event.BBO
		underlying event.Underlying
	}
}

type member struct {
	market.Member
	id   market.MemberID
	firm *firm
	arm  *market.ARMSetting
	// holds are the triggers, by kind, that only an operator can lift.
	holds []event.Protection
	// sides are those blocked by single side protection; nil if the MPID has none.
	sides     map[seriesSide]bool
	selfTrade bool   // an EEM has asked for the protection
	groups    []byte // the purge groups that it has blocked
}

// firm is what a firm's MPIDs have open together.
type firm struct {
	market.FirmLimits
	orders    int64
	contracts market.Qty
	elsewhere event.SetOpenElsewhere
}

type class struct {
	id          market.ClassID
	state       event.State
	relief      int64 // in millionths
	instruments []*instrument
	accounts    []*account // by member, made on first use
}

type instrument struct {
	book    book.Book[ticket]
	away    market.Quote
	top     event.Top // as last published
	touched bool
	// trading is false until the series' opening, and again from a halt.
	trading, inactive bool
	// tooWide spares a waiting series a new opening price until its inputs change.
	tooWide bool
	managed [2]managed // by side&1
	stock   *stock     // nil for an option
	id      market.InstrumentID
	class   *class
	market.Instrument
}

// New starts a session. It emits Start and the venue's default ARM setting.
func New(s *market.Session, rules Rules, now market.Time, sink event.Sink) *Engine {
	e := &Engine{
		session: s, rules: rules, sink: sink, now: now, relief: million,
		makers:   map[string]*firm{},
		classIDs: map[string]market.ClassID{},
		orders:   map[orderKey]*order{},
	}
	if s.Venue == market.PearlEquities {
		e.equities = newEquities(s)
	}
	firms := map[string]*firm{}
	for _, limits := range s.Rules.Firms {
		firms[limits.Firm] = &firm{FirmLimits: limits}
	}
	for i, m := range s.Members {
		if firms[m.Firm] == nil {
			firms[m.Firm] = new(firm)
		}
		e.members = append(e.members, member{Member: m, id: market.MemberID(i + 1), firm: firms[m.Firm]})
		if m.Role == market.MarketMaker {
			e.makers[m.MPID] = firms[m.Firm]
		}
		if slices.Contains(s.Rules.SingleSide, m.MPID) {
			e.members[i].sides = map[seriesSide]bool{}
		}
	}
	for i, symbol := range s.Underlyings {
		id := market.ClassID(i + 1)
		e.classIDs[symbol] = id
		e.classes = append(e.classes, class{id: id, state: event.Closed, relief: million})
	}
	sink(&event.Start{Head: e.next(), Session: *s})
	if s.Rules.ARM.Default.Percent > 0 {
		e.emitARMSetting(&event.SetARM{ARMSetting: s.Rules.ARM.Default, ByVenue: true})
	}
	return e
}

// Apply carries out one command. Time never runs backwards: an earlier now
// is taken as the last one.
func (e *Engine) Apply(now market.Time, command event.Command) {
	e.now, e.transaction = max(e.now, now), 0
	switch c := command.(type) {
	case *event.Enter:
		e.enter(c)
	case *event.Replace:
		e.replace(c)
	case *event.Cancel:
		e.cancel(c)
	case *event.SetAway:
		e.setAway(c)
	case *event.SetUnderlying:
		e.setUnderlying(c)
	case *event.MassCancel:
		e.massCancel(c)
	case *event.Reset:
		e.reset(c)
	case *event.SetARM:
		e.setARM(c)
	case *event.SetStatus:
		e.setStatus(c)
	case *event.List:
		e.list(c)
	case *event.ResetSide:
		e.resetSide(c)
	case *event.SetARM2:
		e.setARM2(c)
	case *event.Assign:
		e.assign(c)
	case *event.SetSelfTrade:
		e.setSelfTrade(c)
	case *event.Release:
		e.release(c)
	case *event.SetRelief:
		e.setRelief(c)
	case *event.SetSeries:
		e.setSeries(c)
	case *event.SetOpenElsewhere:
		if m := e.member(c.Member); m != nil {
			m.firm.elsewhere = *c
		}
	case *event.Refuse:
		e.refused(c)
	case *event.Purge:
		e.outsidePurge(c)
	case *event.Amend:
		e.amendTrade(c)
	case *event.CancelFIX:
		e.cancelFIX(c)
	case *event.SetConditions, *event.Answer, *event.PurgeGroup, *event.CancelPort:
		e.applyToStocks(c)
	case *event.ReportRisk:
		e.sink(&event.Risk{Head: e.next(), Reading: c.Reading})
	case *event.Note, *event.SetRisk: // for a gateway, and for the link between engines
	default:
		panic(fmt.Sprintf("match: no handler for %T", command))
	}
	e.settle()
	e.publishTops()
}

func (e *Engine) next() event.Head {
	e.seq++
	return event.Head{Seq: e.seq, Time: e.now}
}

// newID advances a counter and appends the engine's number to it.
func (e *Engine) newID(counter *uint64) uint64 {
	*counter++
	return *counter*(market.EnginesMax+1) + uint64(e.session.Engine)
}

// reject emits a refusal. It drops ids that name nothing, so that whoever
// reads events can trust every id in them.
func (e *Engine) reject(r event.Rejected) {
	if e.member(r.Member) == nil {
		r.Member = 0
	}
	if e.class(r.Class) == nil {
		r.Class = 0
	}
	if in := e.instrument(r.Instrument); in != nil {
		r.Class = in.class.id
	} else {
		r.Instrument = 0
	}
	r.Head = e.next()
	e.out.rejected = r
	e.sink(&e.out.rejected)
}

func (e *Engine) member(id market.MemberID) *member {
	if id == 0 || int(id) > len(e.members) {
		return nil
	}
	return &e.members[id-1]
}

func (e *Engine) class(id market.ClassID) *class {
	if id == 0 || int(id) > len(e.classes) {
		return nil
	}
	return &e.classes[id-1]
}

func (e *Engine) instrument(id market.InstrumentID) *instrument {
	if int(id) >= len(e.instruments) {
		return nil
	}
	return e.instruments[id]
}
