// Package match is the matching engine that every venue shares: order
// handling, price-time matching, the protections and the top of market.
// A venue adds its Rules. Package engine states the guarantees.
package match

import (
	"fmt"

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
}

// Engine matches the classes of one stream.
type Engine struct {
	session     *market.Session
	rules       Rules
	sink        event.Sink
	members     []member
	classes     []class
	classIDs    map[string]market.ClassID
	instruments []*instrument // by id; nil where the id is another engine's
	orders      map[orderKey]*order
	spare       []*order
	touched     []*instrument // whose top may have changed in this command

	now                            market.Time
	seq                            uint64
	lastOrder, lastTrade, lastExec uint64

	// Events are lent from here, so that emitting one allocates nothing.
	out struct {
		accepted   event.Accepted
		rejected   event.Rejected
		executed   event.Executed
		canceled   event.Canceled
		protection event.Protection
		bbo        event.BBO
		underlying event.Underlying
	}
}

type member struct {
	market.Member
	id   market.MemberID
	firm market.MemberID // the firm's first MPID
	arm  *market.ARMSetting
}

type class struct {
	id          market.ClassID
	state       event.State
	instruments []*instrument
	accounts    []*account // by member, made on first use
}

type instrument struct {
	book    book.Book[ticket]
	away    market.Quote
	top     event.Top // as last published
	touched bool
	id      market.InstrumentID
	class   *class
	market.Instrument
}

// New starts a session. It emits Start and the venue's default ARM setting.
func New(s *market.Session, rules Rules, now market.Time, sink event.Sink) *Engine {
	e := &Engine{
		session: s, rules: rules, sink: sink, now: now,
		classIDs: map[string]market.ClassID{},
		orders:   map[orderKey]*order{},
	}
	firms := map[string]market.MemberID{}
	for i, m := range s.Members {
		id := market.MemberID(i + 1)
		if firms[m.Firm] == 0 {
			firms[m.Firm] = id
		}
		e.members = append(e.members, member{Member: m, id: id, firm: firms[m.Firm]})
	}
	for i, symbol := range s.Underlyings {
		id := market.ClassID(i + 1)
		e.classIDs[symbol] = id
		e.classes = append(e.classes, class{id: id, state: event.Closed})
	}
	sink(&event.Start{Head: e.next(), Session: *s})
	if s.Rules.ARM.Default.Percent > 0 {
		e.emitARMSetting(&event.SetARM{ARMSetting: s.Rules.ARM.Default})
	}
	return e
}

// Apply carries out one command. Time never runs backwards: an earlier now
// is taken as the last one.
func (e *Engine) Apply(now market.Time, command event.Command) {
	e.now = max(e.now, now)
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
	default:
		panic(fmt.Sprintf("match: no handler for %T", command))
	}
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
