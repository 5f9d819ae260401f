// Package tape is a venue's day as a public feed would show it: the displayed
// book's orders, the trades and the quotes, with no members in them. Every
// export is written from it.
//
// The events of one instrument are in order and never go back in time. Every
// Reduce, Delete and Execute names an order that is in the book, and no Add
// does. Events are lent: a receiver copies what it keeps.
package tape

import (
	"strings"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/internal/words"
)

// Kind says what an Event is.
type Kind uint8

// The kinds. The first four change the book, each by Qty at Price.
const (
	Add        Kind = iota + 1 // an order joins the back of its price's queue
	Reduce                     // it loses Qty and keeps its place
	Delete                     // it leaves, with the Qty that it had
	Execute                    // it trades Qty, and is gone if nothing is Left
	Hidden                     // a trade at a price at which its resting order was not shown
	Cross                      // a trade in an opening or auction; it has no Side
	Bust                       // an earlier Trade is void
	Correct                    // an earlier Trade now has this Price and Qty
	Status                     // the instrument enters State
	Quote                      // a row of the lake's bbo, after the events that led to it
	Underlying                 // the last Price of the stock named by Class; it has no Instrument
)

var kindWords = words.Of("add reduce delete execute hidden cross bust correct status quote underlying")

func (k Kind) String() string { return words.Name(kindWords, k) }

// ChangesBook reports whether the kind is about a displayed order.
func (k Kind) ChangesBook() bool { return k <= Execute }

// Trades reports whether the kind is a trade as first reported.
func (k Kind) Trades() bool { return Execute <= k && k <= Cross }

// Event is one message of the feed. Fields that its Kind does not use are zero.
type Event struct {
	Kind       Kind
	Time       market.Time
	Instrument *Instrument
	// Seq is that of the lake's row behind the event. Events can share one.
	Seq   uint64
	Order uint64 // an id can be added again after it has left
	// Side is the resting order's, so a trade's aggressor is on the other.
	Side  market.Side
	Price market.Price
	Qty   market.Qty
	Left  market.Qty // what the order still shows
	Trade uint64
	State event.State
	Top   event.Top
	Class string
	// Last marks the end of a run of book changes, trades and states that the
	// instrument went through at once. Only there is its book sure to be
	// uncrossed and to equal bbo. A Quote or Underlying stands outside any run.
	Last bool
	// Inferred marks a change that imported data implies but does not state.
	Inferred bool
}

// Instrument is a series or stock on the tape.
type Instrument struct {
	market.Instrument
	Index int // in Day.Instruments
}

// Name is the symbol without its padding, fit for a file's name.
func (in *Instrument) Name() string {
	return strings.Map(func(r rune) rune {
		switch {
		case r == ' ':
			return -1
		case 'A' <= r && r <= 'Z', '0' <= r && r <= '9', strings.ContainsRune(".+=^#$-", r):
			return r
		}
		return '-'
	}, strings.ToUpper(in.Symbol))
}

// Day is the chosen instruments of one date and venue.
type Day struct {
	Date          market.Date
	Venue         string
	Opens, Closes market.Time   // events can fall outside these hours
	Instruments   []*Instrument // by symbol
	Player
}

// Events lends events to visit, until that fails. It can be called again.
type Events func(visit func(*Event) error) error

// Player gives a day's events, in memory that does not grow with their number.
type Player interface {
	// Play gives every event in order of time.
	Play(visit func(*Event) error) error
	// Each gives the instruments one after another, by symbol, each with its
	// own events. It leaves out those that never had an order, trade or quote.
	Each(visit func(*Instrument, Events) error) error
}
