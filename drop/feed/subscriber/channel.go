package subscriber

import (
	"encoding/json"
	"errors"
	"fmt"
	"net"
	"os"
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
		_ = conn.SetReadBuffer(socketBuffer)
		conns = append(conns, conn)
	}
	if conns == nil {
		return nil, errors.New("the channel has neither an A nor a B address: take it from the venue's ready file")
	}
	return New(c, conns[0], conns[1:]...), nil
}

func listen(address, device string) (*net.UDPConn, error) {
	at, err := net.ResolveUDPAddr("udp4", address)
	if err != nil {
		return nil, err
	}
	if !at.IP.IsMulticast() {
		return net.ListenUDP("udp4", at)
	}
	var on *net.Interface
	if device != "" {
		if on, err = net.InterfaceByName(device); err != nil {
			return nil, err
		}
	}
	return net.ListenMulticastUDP("udp4", on, at)
}
