package capture

import (
	"math"
	"net/netip"
	"slices"
	"time"

	"github.com/nacre-markets/nacre/analytics/export/internal/recorded"
	"github.com/nacre-markets/nacre/drop/feed"
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

const never = market.Time(math.MaxInt64)

// route gives each line of each feed a group, and within it each engine a port.
func route(name string, line, engine int) (from, to netip.AddrPort) {
	n := len(Lines)*slices.Index(Feeds, name) + line + 1
	port := uint16(50_000 + 100*n + engine)
	return netip.AddrPortFrom(netip.AddrFrom4([4]byte{192, 0, 2, byte(line + 1)}), port), netip.AddrPortFrom(netip.AddrFrom4([4]byte{233, 252, 0, byte(n)}), port)
}

type sender struct {
	*feed.Encoder
	heartbeat market.Time // when the next is due
}

// multicast sends as a venue does that is never behind: after each command, and after each silent second.
type multicast struct {
	*file
	senders []sender
	// stream and now are those of the command in hand.
	stream int
	now    market.Time
}

func (r *recording) multicast(name string) (recorded.Listener, error) {
	f, err := r.create(name)
	if err != nil {
		return nil, err
	}
	m := &multicast{file: f, senders: make([]sender, len(f.about.Channels))}
	for i, c := range f.about.Channels {
		var routes [][2]netip.AddrPort
		for line, shown := range []*string{&c.A, &c.B} {
			if from, to := route(name, line, c.Engine); r.Line == "" || r.Line == Lines[line] {
				routes, *shown = append(routes, [2]netip.AddrPort{from, to}), to.String()
			}
		}
		s := &m.senders[i]
		s.heartbeat = never
		s.Encoder, err = feed.NewEncoder(r.Venue, name, func(at market.Time, datagram []byte) {
			for _, route := range routes {
				f.datagram(at, route[0], route[1], datagram)
			}
			s.heartbeat = f.now.Add(time.Second)
		})
		if err != nil {
			return nil, err
		}
	}
	return m, nil
}

func (m *multicast) Event(stream int, e event.Event) error {
	if now := e.Header().Time; stream != m.stream || now != m.now {
		m.senders[m.stream].Flush()
		m.stream, m.now = stream, now
		m.beat()
	}
	m.senders[stream].Event(e)
	return m.err
}

// beat sends the heartbeats that fell due before now, the earliest first.
func (m *multicast) beat() {
	for {
		first := &m.senders[0]
		for i := range m.senders {
			if m.senders[i].heartbeat < first.heartbeat {
				first = &m.senders[i]
			}
		}
		if first.heartbeat >= m.now {
			return
		}
		first.Heartbeat(first.heartbeat)
	}
}

func (m *multicast) End(stream int, finished bool) error {
	m.senders[m.stream].Flush()
	s := &m.senders[stream]
	if finished {
		s.End()
	}
	s.heartbeat, m.about.Channels[stream].Messages = never, s.Seq()
	return m.err
}
