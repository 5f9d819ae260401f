package ledger

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/zeebo/xxh3"

	"github.com/nacre-markets/nacre/engine/market"
)

// names numbers the texts that many records share, so that a fact holds no pointer.
type names struct {
	symbols, members, parties, currencies lexicon
	// A reader hands in the same pointer again and again, and that is quicker to look up than text.
	symbolOf map[*market.Instrument]numbered
}

type numbered struct {
	text string
	id   uint32
}

// lexicon numbers words from 1, and no word is 0.
type lexicon struct {
	ids    map[string]uint32
	words  []word
	recent [2]uint32 // a log's next message tends to repeat them
}

type word struct {
	text string
	hash uint64 // unlike the number, the same in every import
}

func (x *lexicon) at(id uint32) word {
	if id == 0 {
		return word{}
	}
	return x.words[id-1]
}

func (x *lexicon) id(text []byte) uint32 {
	if len(text) == 0 {
		return 0
	}
	for _, id := range x.recent {
		if id != 0 && x.words[id-1].text == string(text) {
			return id
		}
	}
	id, ok := x.ids[string(text)]
	if !ok {
		id = x.add(string(text))
	}
	x.recent[0], x.recent[1] = id, x.recent[0]
	return id
}

func (x *lexicon) idOf(text string) uint32 {
	id, ok := x.ids[text]
	if ok || text == "" {
		return id
	}
	id = x.id(legible([]byte(text)))
	x.ids[strings.Clone(text)] = id
	return id
}

func (x *lexicon) add(text string) uint32 {
	if x.ids == nil {
		x.ids = map[string]uint32{}
	}
	x.words = append(x.words, word{text, xxh3.HashString(text)})
	x.ids[text] = uint32(len(x.words))
	return uint32(len(x.words))
}

// Members and classes have 16-bit ids wherever a day is replayed.
const (
	namesMax   = 1<<16 - 1
	symbolsMax = 2_000_000
)

func (n *names) check() error {
	switch {
	case len(n.members.words) > namesMax:
		return fmt.Errorf("more than %d members; choose a tag for the member that has fewer values", namesMax)
	case max(len(n.parties.words), len(n.currencies.words)) > namesMax:
		return fmt.Errorf("more than %d CompIDs or currencies; check that these are real messages", namesMax)
	case len(n.symbols.words) > symbolsMax:
		return fmt.Errorf("more than %d symbols; import fewer days at a time", symbolsMax)
	}
	return nil
}

func (n *names) symbol(in *market.Instrument) uint32 {
	const pointersMax = 1 << 16
	known := n.symbolOf[in]
	if known.text != in.Symbol { // new, or reused for another instrument
		if n.symbolOf == nil || len(n.symbolOf) == pointersMax {
			n.symbolOf = map[*market.Instrument]numbered{}
		}
		known = numbered{in.Symbol, n.symbols.idOf(in.Symbol)}
		n.symbolOf[in] = known
	}
	return known.id
}

func (n *names) class(in *market.Instrument) uint32 {
	return n.symbols.idOf(cmp.Or(in.Underlying, in.Symbol))
}

// grown returns s with room for index i.
func grown[T any](s []T, i uint32) []T {
	if missing := int(i) + 1 - len(s); missing > 0 {
		return append(s, make([]T, missing)...)
	}
	return s
}

type bitset []uint64

func (b bitset) has(i uint32) bool { return int(i/64) < len(b) && b[i/64]>>(i%64)&1 == 1 }

func (b *bitset) set(i uint32) {
	*b = grown(*b, i/64)
	(*b)[i/64] |= 1 << (i % 64)
}
