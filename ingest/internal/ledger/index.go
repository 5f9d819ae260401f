package ledger

import "github.com/nacre-markets/nacre/internal/prefetch"

// index finds facts by a hash, which several can share. A slot holds 32 bits
// of the hash and the fact's number. It is in shards so that growing one
// takes little memory beside the rest.
//
// Nearly every record is new, and waiting for its slot to come from memory
// would be a third of the ledger's time. So a filter an eighth the size answers
// first, and additions wait until enough can be fetched side by side.
type index struct {
	shards  [256]shard
	waiting []entry
	fetched uint64 // keeps the compiler from dropping the fetches
}

type entry struct {
	hash uint64
	fact uint32
}

const waitingMax = 64

type shard struct {
	slots  []uint64
	filter []uint64 // a Bloom filter, with a word for each 8 slots
	used   int
}

func (s *shard) home(tag uint64) int { return int(tag * uint64(len(s.slots)) >> 32) }

func filterBits(tag uint64) uint64 {
	x := tag * 0x9e3779b97f4a7c15
	return 1<<(x>>58) | 1<<(x>>52&63) | 1<<(x>>46&63) | 1<<(x>>40&63)
}

// find appends the facts that may have a hash.
func (x *index) find(found []uint32, hash uint64) []uint32 {
	s, tag := &x.shards[uint8(hash)], hash>>32
	if bits := filterBits(tag); s.used == 0 || s.filter[s.home(tag)/8]&bits != bits {
		return found
	}
	x.settle()
	for i := s.home(tag); s.slots[i] != 0; {
		if s.slots[i]>>32 == tag {
			found = append(found, uint32(s.slots[i])-1)
		}
		if i++; i == len(s.slots) {
			i = 0
		}
	}
	return found
}

// expect starts fetching the filter for a hash, which in a large index is seldom in the cache.
func (x *index) expect(hash uint64) {
	if s := &x.shards[uint8(hash)]; s.used > 0 {
		prefetch.Slice(s.filter[s.home(hash>>32)/8:][:1])
	}
}

func (x *index) add(hash uint64, fact uint32) {
	s, tag := &x.shards[uint8(hash)], hash>>32
	if s.used++; 4*s.used > 3*len(s.slots) {
		x.settle()
		s.grow(int(uint8(hash)))
	}
	s.filter[s.home(tag)/8] |= filterBits(tag)
	if x.waiting = append(x.waiting, entry{hash, fact}); len(x.waiting) == waitingMax {
		x.settle()
	}
}

func (x *index) settle() {
	for _, e := range x.waiting {
		s := &x.shards[uint8(e.hash)]
		x.fetched += s.slots[s.home(e.hash>>32)]
	}
	for _, e := range x.waiting {
		x.shards[uint8(e.hash)].put(e.hash>>32<<32 | uint64(e.fact+1))
	}
	x.waiting = x.waiting[:0]
}

// grow adds half. Shards start at different sizes, so that they are never all at their emptiest together.
func (s *shard) grow(number int) {
	old, n := s.slots, max(64+number%4*8, len(s.slots)*3/2&^7)
	s.slots, s.filter = make([]uint64, n), make([]uint64, n/8)
	for _, slot := range old {
		if slot != 0 {
			s.put(slot)
			s.filter[s.home(slot>>32)/8] |= filterBits(slot >> 32)
		}
	}
}

func (s *shard) put(slot uint64) {
	i := s.home(slot >> 32)
	for s.slots[i] != 0 {
		if i++; i == len(s.slots) {
			i = 0
		}
	}
	s.slots[i] = slot
}

// A source can give every message the same id. Past this many facts with one
// key, the rest are filed under their order too, and then under their time.
const crowd = 16

// alike returns the numbers of the facts with f's key and day, and the hash to file f under.
func (l *Ledger) alike(f *fact) (found []uint32, hash uint64) {
	found, hash = l.found[:0], mix(f.key, uint64(f.date))
	for level := uint64(0); ; level++ {
		start := len(found)
		found = l.index.find(found, hash)
		kept := found[:start]
		for _, i := range found[start:] {
			if old := l.facts.at(i); old.key == f.key && old.date == f.date {
				kept = append(kept, i)
			}
		}
		if found = kept; len(found)-start < crowd || level == 2 {
			l.found = found
			return found, hash
		}
		if hash = mix(hash, uint64(f.order)<<32|uint64(f.client)); level == 1 {
			hash = mix(hash, uint64(f.ts))
		}
	}
}

// remember files a fact under the hash that alike returned, and gives its number.
func (l *Ledger) remember(f *fact, hash uint64) uint32 {
	i := l.facts.count()
	l.facts.tail = append(l.facts.tail, *f)
	l.index.add(hash, i)
	return i
}
