package feed

import (
	"log/slog"
	"slices"
)

// batch is some datagrams. It reuses their memory.
type batch struct {
	slots [][]byte
	used  int
}

func (b *batch) add(datagram []byte) {
	if b.used == len(b.slots) {
		b.slots = append(b.slots, nil)
	}
	b.slots[b.used] = append(b.slots[b.used][:0], datagram...)
	b.used++
}

const (
	batches = 4
	// Sending a few datagrams at a time to each line keeps B close behind A.
	// Together they must fit the 64 KiB of one write.
	burst = 32
)

// sender has a goroutine of its own, because the system takes as long to send
// a batch as the journal and the encoder take to make one.
type sender struct {
	filling     *batch
	full, empty chan *batch
	done        chan struct{}
}

func newSender(lines []*line, log *slog.Logger) *sender {
	s := &sender{filling: new(batch), full: make(chan *batch, batches), empty: make(chan *batch, batches), done: make(chan struct{})}
	for range batches - 1 {
		s.empty <- new(batch)
	}
	go func() {
		defer close(s.done)
		for b := range s.full {
			for few := range slices.Chunk(b.slots[:b.used], burst) {
				for _, l := range lines {
					l.send(few, log)
				}
			}
			b.used = 0
			s.empty <- b
		}
	}()
	return s
}

// post lets go of the datagrams added so far, and reports whether there were any.
func (s *sender) post() bool {
	if s.filling.used == 0 {
		return false
	}
	s.full <- s.filling
	s.filling = <-s.empty
	return true
}

// close returns once all that was posted has been sent.
func (s *sender) close() {
	close(s.full)
	<-s.done
}
