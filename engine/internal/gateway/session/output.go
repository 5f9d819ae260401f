package session

import (
	"errors"
	"fmt"
	"net"
	"os"
	"sync"
	"time"

	"github.com/nacre-markets/nacre/engine/wire/sesm"
)

// batch is bytes for a client, in the order they leave. Only live is copied
// for the connection, so only it counts as backlog.
type batch struct {
	first   net.Buffers // the login response and the replay
	live    []byte
	last    net.Buffers
	closing bool // nothing follows
}

func (b *batch) reset() { *b = batch{live: b.live[:0]} }

// Room that a burst took is given back if it is more than this.
const bufferKept = 1 << 20

// output carries released bytes to a socket. The connection's reader writes
// what the socket takes at once, and a goroutine of its own writes the rest.
type output struct {
	socket net.Conn
	direct *direct
	limits *Limits
	wake   chan struct{}

	mu       sync.Mutex
	drained  sync.Cond
	waiting  batch
	backlog  int  // of live bytes, waiting or being written
	writing  bool // by the goroutine
	open     bool // a login was answered
	closing  bool
	err      error
	lastSent time.Time
	overFrom time.Time // when the backlog passed its limit
}

func newOutput(socket net.Conn, limits *Limits) *output {
	o := &output{socket: socket, direct: newDirect(socket), limits: limits, wake: make(chan struct{}, 1)}
	o.drained.L = &o.mu
	return o
}

func (o *output) opened() bool {
	o.mu.Lock()
	defer o.mu.Unlock()
	return o.open
}

// push takes a batch's bytes and empties it. Without wake, a flush must follow.
func (o *output) push(b *batch, wake bool) {
	o.mu.Lock()
	defer o.mu.Unlock()
	defer b.reset()
	if o.closing {
		return
	}
	if b.first != nil {
		o.waiting.first, o.open = b.first, true
	}
	o.backlog += len(b.live)
	if len(o.waiting.live) == 0 {
		o.waiting.live, b.live = b.live, o.waiting.live
	} else {
		o.waiting.live = append(o.waiting.live, b.live...)
	}
	if cap(b.live) > bufferKept {
		b.live = nil
	}
	o.waiting.last, o.waiting.closing, o.closing = b.last, b.closing, b.closing
	if wake || o.closing {
		o.signal()
		o.drained.Broadcast()
	}
	o.checkBacklog()
}

// checkBacklog allows a moment over the limit, since one mass cancel can pass it.
func (o *output) checkBacklog() {
	switch {
	case o.backlog <= o.limits.Backlog:
		o.overFrom = time.Time{}
	case o.overFrom.IsZero():
		o.overFrom = time.Now()
	case time.Since(o.overFrom) > o.limits.Grace:
		o.fail(fmt.Errorf("it is more than %d bytes behind", o.limits.Backlog))
	}
}

// fail closes the socket without a Goodbye, which could not get through.
func (o *output) fail(err error) {
	if o.err == nil {
		o.err = err
	}
	o.closing, o.waiting = true, batch{closing: true}
	_ = o.socket.Close()
	o.signal()
	o.drained.Broadcast()
}

func (o *output) failure() error {
	o.mu.Lock()
	defer o.mu.Unlock()
	return o.err
}

func (o *output) signal() {
	select {
	case o.wake <- struct{}{}:
	default:
	}
}

// flush writes without blocking, and then waits if the client is far behind,
// so that one who sends faster than it reads is slowed and not dropped.
func (o *output) flush() {
	o.mu.Lock()
	defer o.mu.Unlock()
	if w := &o.waiting; len(w.live) > 0 && w.first == nil && !o.writing {
		n := o.direct.write(w.live)
		w.live = w.live[:copy(w.live, w.live[n:])]
		o.backlog, o.lastSent = o.backlog-n, time.Now()
	}
	if len(o.waiting.live) > 0 || o.waiting.first != nil {
		o.signal()
	}
	for o.backlog > o.limits.Backlog/2 && !o.closing {
		o.drained.Wait()
	}
}

// run writes until the last batch has gone or the socket fails.
func (o *output) run() {
	beat := time.NewTimer(o.limits.Heartbeat)
	defer beat.Stop()
	for b := (batch{}); !b.closing; {
		select {
		case <-o.wake:
		case <-beat.C:
			beat.Reset(o.heartbeat())
		}
		o.mu.Lock()
		b.reset()
		b, o.waiting, o.writing = o.waiting, b, true
		o.mu.Unlock()

		err := o.send(&b)
		o.mu.Lock()
		if o.writing = false; err != nil {
			o.fail(err)
		}
		o.mu.Unlock()
	}
}

// heartbeat queues one if it is due, and returns when to look again.
func (o *output) heartbeat() time.Duration {
	o.mu.Lock()
	defer o.mu.Unlock()
	if left := o.limits.Heartbeat - time.Since(o.lastSent); left > 0 {
		return left
	}
	if o.open && !o.closing && o.backlog == 0 {
		o.waiting.live = sesm.Packet{Type: sesm.TypeServerHeartbeat}.Append(o.waiting.live)
		o.backlog = len(o.waiting.live)
	}
	return o.limits.Heartbeat
}

func (o *output) send(b *batch) error {
	for _, p := range b.first {
		if err := o.write(p, false); err != nil {
			return err
		}
	}
	if err := o.write(b.live, true); err != nil {
		return err
	}
	for _, p := range b.last {
		if err := o.write(p, false); err != nil {
			return err
		}
	}
	return nil
}

// write blocks for as long as the client keeps reading.
func (o *output) write(p []byte, live bool) error {
	for progress := time.Now(); len(p) > 0; {
		_ = o.socket.SetWriteDeadline(time.Now().Add(o.limits.Stall / 8))
		n, err := o.socket.Write(p[:min(len(p), bufferKept)])
		_ = o.socket.SetWriteDeadline(time.Time{})
		switch {
		case err != nil && !errors.Is(err, os.ErrDeadlineExceeded):
			return err
		case n == 0 && time.Since(progress) > o.limits.Stall:
			return fmt.Errorf("it has read nothing for %v", o.limits.Stall)
		case n == 0:
			continue
		}
		p, progress = p[n:], time.Now()
		o.mu.Lock()
		if o.lastSent = progress; live {
			o.backlog -= n
			o.checkBacklog()
			o.drained.Broadcast()
		}
		o.mu.Unlock()
	}
	return nil
}
