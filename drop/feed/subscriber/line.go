package subscriber

import (
	"net"
	"sync"

	"github.com/nacre-markets/nacre/engine/wire/mach"
)

const (
	backlog  = 2048 // datagrams
	slotSize = 2048 // more than any datagram of a standard MTU
)

// line is A or B. A goroutine empties its socket into a ring, and the
// subscriber walks the datagrams there packet by packet.
type line struct {
	conn      net.PacketConn
	datagrams chan []byte
	wake      chan struct{} // shared by the lines
	stop      func()
	failure   error // set before datagrams is closed

	head    mach.Packet
	holding bool // head is yet to be dealt with
	rest    []byte
	begun   bool // it has had data or a heartbeat, so its Start of Session is past
	err     error
}

func newLine(conn net.PacketConn, wake chan struct{}) *line {
	stopped := make(chan struct{})
	l := &line{conn: conn, datagrams: make(chan []byte, backlog), wake: wake, stop: sync.OnceFunc(func() { close(stopped) })}
	go l.receive(stopped)
	return l
}

func (l *line) receive(stopped <-chan struct{}) {
	defer l.signal()
	defer close(l.datagrams)
	// Besides those that wait, one slot is being filled and one is being walked.
	const slots = backlog + 2
	ring := make([]byte, slots*slotSize)
	for i := 0; ; i = (i + 1) % slots {
		slot := ring[i*slotSize:][:slotSize]
		n, err := l.read(slot)
		if err != nil {
			l.failure = err
			return
		}
		select {
		case l.datagrams <- slot[:n]:
			l.signal()
		case <-stopped:
			l.failure = net.ErrClosed
			return
		}
	}
}

func (l *line) read(slot []byte) (n int, err error) {
	if udp, ok := l.conn.(*net.UDPConn); ok {
		return udp.Read(slot) // ReadFrom would allocate the sender's address
	}
	n, _, err = l.conn.ReadFrom(slot)
	return n, err
}

func (l *line) signal() {
	select {
	case l.wake <- struct{}{}:
	default:
	}
}

func (l *line) close() error {
	l.stop()
	return l.conn.Close()
}

// take holds the first packet of the next datagram, if one has come.
func (l *line) take(stats *Stats) bool {
	for !l.holding {
		select {
		case datagram, ok := <-l.datagrams:
			if !ok {
				l.err = l.failure
				return false
			}
			l.rest = datagram
			l.step(stats)
		default:
			return false
		}
	}
	return true
}

// step holds the datagram's next packet, if it has one.
func (l *line) step(stats *Stats) {
	if l.holding = len(l.rest) > 0; !l.holding {
		return
	}
	var err error
	if l.rest, err = l.head.Cut(l.rest); err != nil {
		l.holding = false
		stats.Malformed++
	}
}
