package subscriber

import (
	"encoding/json"
	"errors"
	"fmt"
	"net"
	"os"

	"golang.org/x/net/ipv4"
)

// Channel is one feed of one engine, as the ready file of `nacre serve` gives it.
type Channel struct {
	Venue  string `json:"venue"`
	Feed   string `json:"feed"`
	Engine int    `json:"engine"`
	// A and B are UDP addresses. Either can be left out.
	A string `json:"a"`
	B string `json:"b"`
	// Interface is where multicast groups are joined. Empty leaves that to the system.
	Interface string `json:"interface,omitempty"`

	Recovery    string `json:"recovery"`
	AppProtocol string `json:"app_protocol"`
	// Nacre's recovery service takes any login.
	Username   string `json:"username,omitempty"`
	ComputerID string `json:"computer_id,omitempty"`
}

// ReadChannels returns the channels in a ready file, in its order.
func ReadChannels(readyFile string) ([]Channel, error) {
	text, err := os.ReadFile(readyFile)
	if err != nil {
		return nil, fmt.Errorf("%w: `nacre serve --ready-file %s` writes it once it is listening", err, readyFile)
	}
	var ready struct {
		Feeds []Channel `json:"feeds"`
	}
	if err := json.Unmarshal(text, &ready); err != nil {
		return nil, fmt.Errorf("%s is not a ready file of `nacre serve`: %w", readyFile, err)
	}
	if len(ready.Feeds) == 0 {
		return nil, fmt.Errorf("%s lists no feeds: check [feeds] in the venue's configuration", readyFile)
	}
	return ready.Feeds, nil
}

// The system may grant less, and then a burst is more often recovered than received.
const socketBuffer = 8 << 20

// Listen opens a channel's lines. Unless they are multicast, only one subscriber on a machine can.
func Listen(c Channel) (*Subscriber, error) {
	var conns []net.PacketConn
	for _, address := range [...]string{c.A, c.B} {
		if address == "" {
			continue
		}
		conn, err := listen(address, c.Interface)
		if err != nil {
			for _, opened := range conns {
				opened.Close()
			}
			return nil, fmt.Errorf("cannot receive %s on %s: %w", c.Feed, address, err)
		}
		conns = append(conns, conn)
	}
	if conns == nil {
		return nil, errors.New("the channel has neither an A nor a B address: take it from the venue's ready file")
	}
	return New(c, conns[0], conns[1:]...), nil
}

func listen(address, device string) (net.PacketConn, error) {
	at, err := net.ResolveUDPAddr("udp4", address)
	if err != nil {
		return nil, err
	}
	var conn *net.UDPConn
	var on *net.Interface
	if at.IP.IsMulticast() && device != "" {
		if on, err = net.InterfaceByName(device); err != nil {
			return nil, fmt.Errorf("this machine has no network interface %q", device)
		}
	}
	if at.IP.IsMulticast() {
		conn, err = net.ListenMulticastUDP("udp4", on, at)
	} else {
		conn, err = net.ListenUDP("udp4", at)
	}
	if err != nil {
		return nil, err
	}
	_ = conn.SetReadBuffer(socketBuffer)
	if at.IP.IsMulticast() {
		return only(conn, at.IP), nil
	}
	return conn, nil
}

// group passes only the datagrams sent to one address. A multicast socket is
// also given those of every other group that this machine has joined on its port.
type group struct {
	net.PacketConn
	packets *ipv4.PacketConn
	address net.IP
}

func only(conn *net.UDPConn, address net.IP) net.PacketConn {
	g := group{conn, ipv4.NewPacketConn(conn), address}
	_ = g.packets.SetControlMessage(ipv4.FlagDst, true) // where the system cannot tell, all pass
	return g
}

func (g group) ReadFrom(p []byte) (int, net.Addr, error) {
	for {
		n, control, from, err := g.packets.ReadFrom(p)
		if err != nil || control == nil || control.Dst.Equal(g.address) {
			return n, from, err
		}
	}
}
