package ledger

import (
	"cmp"
	"fmt"
	"os"
	"unsafe"
)

const (
	factBytes   = int64(unsafe.Sizeof(fact{}))
	tailFacts   = 1 << 16
	blockFacts  = 32
	cacheBlocks = 2048
	// The index of this many takes about 2 GiB.
	factsMax = 150_000_000
)

// facts is a list that keeps its latest in memory and the rest in a scratch
// file. Only a repeat reads one back, and repeats come in runs.
type facts struct {
	file    *os.File
	spilled uint32
	tail    []fact
	cache   []block
	err     error // the first failure to read
}

type block struct {
	number uint32 // from 1
	facts  [blockFacts]fact
}

func (s *facts) count() uint32 { return s.spilled + uint32(len(s.tail)) }

// at lends a fact until the next call.
func (s *facts) at(i uint32) *fact {
	if i >= s.spilled {
		return &s.tail[i-s.spilled]
	}
	if s.cache == nil {
		s.cache = make([]block, cacheBlocks)
	}
	number := i/blockFacts + 1
	b := &s.cache[number%cacheBlocks]
	if b.number != number {
		b.number = number
		s.read(b.facts[:], i-i%blockFacts)
	}
	return &b.facts[i%blockFacts]
}

func (s *facts) read(into []fact, first uint32) {
	if _, err := s.file.ReadAt(raw(into), int64(first)*factBytes); err != nil {
		s.err = cmp.Or(s.err, fmt.Errorf("reading the import's scratch file: %w", err))
	}
}

// each lends the facts from one on.
func (s *facts) each(first uint32, visit func(*fact)) error {
	var run []fact
	for ; first < s.spilled && s.err == nil; first += uint32(len(run)) {
		run = grown(run, 4095)[:min(4096, s.spilled-first)]
		s.read(run, first)
		for i := range run {
			visit(&run[i])
		}
	}
	for i := max(first, s.spilled) - s.spilled; int(i) < len(s.tail); i++ {
		visit(&s.tail[i])
	}
	return s.err
}

// spill moves the older half of the tail to the file.
func (s *facts) spill() error {
	if s.count() > factsMax {
		return fmt.Errorf("the days of this import hold more than %d records; import fewer days at a time", factsMax)
	}
	const n = tailFacts / 2
	if _, err := s.file.WriteAt(raw(s.tail[:n]), int64(s.spilled)*factBytes); err != nil {
		return fmt.Errorf("writing the import's scratch file, which takes %d bytes a record: %w", factBytes, err)
	}
	s.tail, s.spilled = append(s.tail[:0], s.tail[n:]...), s.spilled+n
	return nil
}

func (s *facts) close() {
	if s.file != nil {
		_ = s.file.Close() // nothing in it is wanted
	}
}

// raw is sound because a fact holds no pointer, and only this process reads the bytes.
func raw(facts []fact) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(facts))), int64(len(facts))*factBytes)
}
