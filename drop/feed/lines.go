package feed

import (
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/netip"
	"syscall"

	"golang.org/x/net/ipv4"
)

// line sends datagrams to A or to B.
type line struct {
	conn    *ipv4.PacketConn
	to      *net.UDPAddr
	group   net.Addr // nil if conn is connected
	failing bool
	// With offload, a run of datagrams of one size goes through the system's network stack once.
	offload bool
	writes  [burst]ipv4.Message
}

func openLine(address string, o *Options) (*line, error) {
	to, err := netip.ParseAddrPort(address)
	if err != nil || !to.Addr().Is4() || to.Addr().IsUnspecified() || to.Port() == 0 {
		return nil, fmt.Errorf("a feed cannot be sent to %q: give an IPv4 address and a port, such as 127.0.0.1:42001 or 239.1.1.1:42001", address)
	}
	l := &line{to: net.UDPAddrFromAddrPort(to)}
	if !to.Addr().IsMulticast() {
		// Connecting spares the system a route look-up for each datagram.
		socket, err := net.DialUDP("udp4", nil, l.to)
		if err != nil {
			return nil, err
		}
		l.conn, l.offload = ipv4.NewPacketConn(socket), canOffload(socket)
		return l, nil
	}
	// A group's route depends on the interface, which is set after the socket is opened.
	socket, err := net.ListenUDP("udp4", nil)
	if err != nil {
		return nil, err
	}
	l.conn, l.group, l.offload = ipv4.NewPacketConn(socket), l.to, canOffload(socket)
	if err := l.multicast(o); err != nil {
		return nil, errors.Join(fmt.Errorf("cannot multicast to %s: %w", address, err), socket.Close())
	}
	return l, nil
}

func (l *line) multicast(o *Options) error {
	if o.TTL < 0 || o.TTL > 255 {
		return fmt.Errorf("a TTL of %d is out of range; give 0 to 255", o.TTL)
	}
	if o.Interface != "" {
		device, err := net.InterfaceByName(o.Interface)
		if err != nil {
			return fmt.Errorf("this machine has no network interface %q; name one that it has, or none", o.Interface)
		}
		if err := l.conn.SetMulticastInterface(device); err != nil {
			return err
		}
	}
	return l.conn.SetMulticastTTL(o.TTL)
}

// send takes up to a burst of datagrams. It drops what it cannot send, as the
// network might: subscribers recover it, and the venue goes on.
func (l *line) send(datagrams [][]byte, log *slog.Logger) {
	for len(datagrams) > 0 {
		writes := l.plan(datagrams)
		n, err := l.conn.WriteBatch(writes, 0)
		switch {
		case errors.Is(err, syscall.ECONNREFUSED):
			continue // an earlier datagram found nobody listening, and this one is still to send
		case err != nil && len(writes[0].Buffers) > 1:
			l.offload = false // some routes refuse it, such as a tunnel with a small MTU
			continue
		case err != nil && !l.failing:
			log.Warn("a feed's datagrams are not being sent", "to", l.to.String(), "error", err.Error())
		}
		if l.failing = err != nil; l.failing {
			return
		}
		for _, w := range writes[:n] {
			datagrams = datagrams[len(w.Buffers):]
		}
	}
}

// plan groups datagrams into writes. In a run, only the last may be shorter.
func (l *line) plan(datagrams [][]byte) (writes []ipv4.Message) {
	for writes = l.writes[:0]; len(datagrams) > 0; {
		n, size := 1, len(datagrams[0])
		for l.offload && n < len(datagrams) && len(datagrams[n-1]) == size && len(datagrams[n]) <= size {
			n++
		}
		writes = writes[:len(writes)+1]
		w := &writes[len(writes)-1]
		w.Addr, w.Buffers, w.OOB, datagrams = l.group, datagrams[:n], w.OOB[:0], datagrams[n:]
		if n > 1 {
			w.OOB = cutEvery(size, w.OOB)
		}
	}
	return writes
}
