package ledger

// index finds facts by a hash, which several can share. A slot holds 32 bits
// of the hash and the fact's number. It is in shards so that growing one
// takes little memory beside the rest.
type index [256]shard

type shard struct {
	slots []uint64
	used  int
}

func (s *shard) home(tag uint64) int { return int(tag * uint64(len(s.slots)) >> 32) }

// find appends the facts that may have a hash.
func (x *index) find(found []uint32, hash uint64) []uint32 {
	s, tag := &x[uint8(hash)], hash>>32
	if s.used == 0 {
		return found
	}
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

func (x *index) add(hash uint64, fact uint32) {
	s := &x[uint8(hash)]
	if s.used++; 4*s.used > 3*len(s.slots) {
		old := s.slots
		s.slots = make([]uint64, max(16, 2*len(old)))
		for _, slot := range old {
			if slot != 0 {
				s.put(slot)
			}
		}
	}
	s.put(hash>>32<<32 | uint64(fact+1))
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
