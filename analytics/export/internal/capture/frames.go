package capture

import (
	"cmp"
	"io"
	"net"
	"net/netip"
	"time"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"github.com/gopacket/gopacket/pcapgo"

	"github.com/nacre-markets/nacre/engine/market"
)

const snapLength = 65535

// frames writes Ethernet frames to a pcap file. Its first error sticks.
type frames struct {
	out    *pcapgo.Writer
	buffer gopacket.SerializeBuffer
	now    market.Time // of the latest frame, as a capture's clock never runs back
	err    error
}

func newFrames(w io.Writer) *frames {
	f := &frames{out: pcapgo.NewWriterNanos(w), buffer: gopacket.NewSerializeBuffer()}
	f.err = f.out.WriteFileHeader(snapLength, layers.LinkTypeEthernet)
	return f
}

// hardware maps a group to its Ethernet address as RFC 1112 does, and makes up a locally administered one for a host.
func hardware(addr netip.Addr) net.HardwareAddr {
	ip := addr.As4()
	if addr.IsMulticast() {
		return net.HardwareAddr{0x01, 0x00, 0x5e, ip[1] & 0x7f, ip[2], ip[3]}
	}
	return net.HardwareAddr{0x02, 0x00, ip[0], ip[1], ip[2], ip[3]}
}

type transport interface {
	gopacket.SerializableLayer
	SetNetworkLayerForChecksum(gopacket.NetworkLayer) error
}

func (f *frames) write(now market.Time, from, to netip.Addr, protocol layers.IPProtocol, header transport, payload []byte) {
	link := &layers.Ethernet{SrcMAC: hardware(from), DstMAC: hardware(to), EthernetType: layers.EthernetTypeIPv4}
	ip := &layers.IPv4{Version: 4, TTL: 64, Flags: layers.IPv4DontFragment, Protocol: protocol, SrcIP: from.AsSlice(), DstIP: to.AsSlice()}
	f.err = cmp.Or(f.err, header.SetNetworkLayerForChecksum(ip),
		gopacket.SerializeLayers(f.buffer, gopacket.SerializeOptions{FixLengths: true, ComputeChecksums: true}, link, ip, header, gopacket.Payload(payload)))
	f.now = max(f.now, now)
	if frame := f.buffer.Bytes(); f.err == nil {
		f.err = f.out.WritePacket(gopacket.CaptureInfo{Timestamp: time.Unix(0, int64(f.now)), CaptureLength: len(frame), Length: len(frame)}, frame)
	}
}

func (f *frames) datagram(now market.Time, from, to netip.AddrPort, payload []byte) {
	f.write(now, from.Addr(), to.Addr(), layers.IPProtocolUDP, &layers.UDP{SrcPort: layers.UDPPort(from.Port()), DstPort: layers.UDPPort(to.Port())}, payload)
}

// end is one end of a TCP connection.
type end struct {
	*frames
	addr netip.AddrPort
	peer *end
	seq  uint32
}

// connect writes a handshake.
func (f *frames) connect(now market.Time, from, to netip.AddrPort) (client, server *end) {
	client, server = &end{frames: f, addr: from}, &end{frames: f, addr: to}
	client.peer, server.peer = server, client
	client.segment(now, layers.TCP{SYN: true}, nil)
	server.segment(now, layers.TCP{SYN: true, ACK: true}, nil)
	client.segment(now, layers.TCP{ACK: true}, nil)
	return client, server
}

// send writes one segment, and the peer's acknowledgement so that the window never fills.
func (e *end) send(now market.Time, data []byte) {
	e.segment(now, layers.TCP{ACK: true, PSH: true}, data)
	e.peer.segment(now, layers.TCP{ACK: true}, nil)
}

func (e *end) hangUp(now market.Time) {
	e.segment(now, layers.TCP{FIN: true, ACK: true}, nil)
	e.peer.segment(now, layers.TCP{FIN: true, ACK: true}, nil)
	e.segment(now, layers.TCP{ACK: true}, nil)
}

func (e *end) segment(now market.Time, h layers.TCP, data []byte) {
	h.SrcPort, h.DstPort, h.Window = layers.TCPPort(e.addr.Port()), layers.TCPPort(e.peer.addr.Port()), 65535
	h.Seq, h.Ack = e.seq, e.peer.seq
	e.write(now, e.addr.Addr(), e.peer.addr.Addr(), layers.IPProtocolTCP, &h, data)
	if e.seq += uint32(len(data)); h.SYN || h.FIN {
		e.seq++
	}
}
