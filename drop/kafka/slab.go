package kafka

import "sync"

// slab lends Arrow the memory for one piece. Pieces pass at hundreds of
// megabytes a second, too fast to ask the garbage collector for each.
type slab struct{ memory, free []byte }

var slabs = sync.Pool{New: func() any { return new(slab) }}

func newSlab(size int) *slab {
	s := slabs.Get().(*slab)
	if size += 4 << 10; len(s.memory) < size { // room for alignment
		s.memory = make([]byte, size+size/4)
	}
	s.free = s.memory
	return s
}

// Allocate does not clear what it returns: the IPC reader fills all of it.
func (s *slab) Allocate(size int) []byte {
	aligned := (size + 63) &^ 63
	if aligned > len(s.free) {
		return make([]byte, size)
	}
	taken := s.free[:size:size]
	s.free = s.free[aligned:]
	return taken
}

func (s *slab) Reallocate(size int, old []byte) []byte {
	grown := s.Allocate(size)
	copy(grown, old)
	return grown
}

func (*slab) Free([]byte) {}

// Release lets a later Decode reuse the memory of the piece's rows. It is optional.
func (p *Piece) Release() {
	if p.slab != nil {
		slabs.Put(p.slab)
	}
	p.slab, p.Rows = nil, nil
}
