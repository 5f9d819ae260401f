package pcap

import (
	"bytes"
	"context"
	"fmt"
	"net"
	"net/netip"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"github.com/gopacket/gopacket/pcapgo"

	"github.com/nacre-markets/nacre/engine/wire/mach"
	"github.com/nacre-markets/nacre/engine/wire/meo"
	"github.com/nacre-markets/nacre/engine/wire/optfeed"
	"github.com/nacre-markets/nacre/engine/wire/sesm"
)

var (
	opening        = time.Date(2026, 3, 2, 14, 30, 0, 0, time.UTC)
	member, venue  = netip.MustParseAddrPort("198.51.100.1:60001"), netip.MustParseAddrPort("192.0.2.1:41001")
	groupA, groupB = netip.MustParseAddrPort("233.252.0.1:50101"), netip.MustParseAddrPort("233.252.0.2:50201")
	ethernet       = append(make([]byte, 12), 0x08, 0)
)

// frame is an IP packet, and when it was captured.
type frame struct {
	at time.Duration
	ip []byte
}

// ipPacket is built by gopacket, so that the headers are not this package's own idea of them.
func ipPacket(from, to netip.AddrPort, tcp *layers.TCP, payload []byte) []byte {
	var transport gopacket.SerializableLayer = &layers.UDP{SrcPort: layers.UDPPort(from.Port()), DstPort: layers.UDPPort(to.Port())}
	next := layers.IPProtocolUDP
	if tcp != nil {
		tcp.SrcPort, tcp.DstPort = layers.TCPPort(from.Port()), layers.TCPPort(to.Port())
		transport, next = tcp, layers.IPProtocolTCP
	}
	src, dst := net.IP(from.Addr().AsSlice()), net.IP(to.Addr().AsSlice())
	var ip gopacket.SerializableLayer = &layers.IPv4{Version: 4, Protocol: next, SrcIP: src, DstIP: dst}
	if from.Addr().Is6() {
		ip = &layers.IPv6{Version: 6, NextHeader: next, SrcIP: src, DstIP: dst}
	}
	b := gopacket.NewSerializeBuffer()
	if err := gopacket.SerializeLayers(b, gopacket.SerializeOptions{FixLengths: true}, ip, transport, gopacket.Payload(payload)); err != nil {
		panic(err)
	}
	return b.Bytes()
}

// classic writes an Ethernet pcap, cutting frames to the snap length if there is one.
func classic(snap int, frames ...frame) []byte {
	var file bytes.Buffer
	w := pcapgo.NewWriterNanos(&file)
	_ = w.WriteFileHeader(65535, layers.LinkTypeEthernet)
	for _, f := range frames {
		data := slices.Concat(ethernet, f.ip)
		size := len(data)
		if snap > 0 {
			data = data[:min(snap, size)]
		}
		_ = w.WritePacket(gopacket.CaptureInfo{Timestamp: opening.Add(f.at), CaptureLength: len(data), Length: size}, data)
	}
	return file.Bytes()
}

// talk makes the frames of one connection, a millisecond apart.
type talk struct {
	ends [2]netip.AddrPort
	next [2]uint32
	now  time.Duration
}

const client, server = 0, 1

// The numbers start where they will soon wrap.
func newTalk() *talk {
	return &talk{ends: [2]netip.AddrPort{member, venue}, next: [2]uint32{1<<32 - 50, 1<<32 - 200}}
}

func (c *talk) segment(side int, tcp layers.TCP, payload []byte) frame {
	tcp.Seq, tcp.Ack, tcp.ACK = c.next[side], c.next[1-side], !tcp.SYN || side == server
	if c.next[side] += uint32(len(payload)); tcp.SYN || tcp.FIN {
		c.next[side]++
	}
	c.now += time.Millisecond
	return frame{c.now, ipPacket(c.ends[side], c.ends[1-side], &tcp, payload)}
}

func (c *talk) send(side int, payload ...[]byte) frame {
	return c.segment(side, layers.TCP{}, slices.Concat(payload...))
}

func (c *talk) open() []frame {
	return []frame{c.segment(client, layers.TCP{SYN: true}, nil), c.segment(server, layers.TCP{SYN: true}, nil)}
}

func login(protocol string) []byte {
	return sesm.Login{Version: "1.1", Username: "ALPA1", ComputerID: "ALPHA001", AppProtocol: protocol, Seq: 1}.Append(nil)
}

func unsequenced(message []byte) []byte { return sesm.Packet{Type: 'U', Body: message}.Append(nil) }

func order(id uint32) []byte {
	return unsequenced(meo.Bulk{ClientMessageID: id, Units: []meo.Unit{{Type: meo.UnitNew, ClientOrderID: id}}}.Append(nil))
}

// fill takes 77 bytes.
func fill(seq uint64) []byte {
	return sesm.Sequenced{Seq: seq, Message: meo.Execution{ExecutionID: seq, Price: 12_500, Size: 3}.Append(nil)}.Append(nil)
}

func data(seq uint64, message wireMessage) []byte {
	return mach.Packet{Seq: seq, Type: mach.TypeData, Session: 1, Message: message.Append(nil)}.Append(nil)
}

func control(packetType byte, seq uint64) []byte {
	return mach.Packet{Seq: seq, Type: packetType, Session: 1}.Append(nil)
}

func sale(seq uint64) []byte {
	return data(seq, optfeed.LastSale{Nanos: uint32(seq), TradeID: uint32(seq)})
}

func datagram(at time.Duration, to netip.AddrPort, packets ...[]byte) frame {
	return frame{at, ipPacket(venue, to, nil, slices.Concat(packets...))}
}

// reading is all that a Read gave.
type reading struct {
	Counts
	messages []Message
	problems []Problem
	story    []string // "execution:3" for a message, and its kind in brackets for a problem
}

func readAs(protocol string, contents ...[]byte) (r reading, err error) {
	var files []File
	for i, content := range contents {
		files = append(files, File{fmt.Sprint("file", i+1), bytes.NewReader(content)})
	}
	r.Counts, err = Read(context.Background(), Options{Protocol: protocol, Message: func(m *Message) error {
		kept, word := *m, m.Name
		if kept.Raw = bytes.Clone(m.Raw); m.Flow.Protocol == FIX {
			word = "35=" + fixType(m.Raw)
		} else if m.Seq > 0 {
			word += fmt.Sprint(":", m.Seq)
		}
		r.messages, r.story = append(r.messages, kept), append(r.story, word)
		return nil
	}, Problem: func(p Problem) error {
		r.problems, r.story = append(r.problems, p), append(r.story, "["+string(p.Kind)+"]")
		return nil
	}}, files...)
	return r, err
}

func read(t *testing.T, contents ...[]byte) reading {
	t.Helper()
	r, err := readAs("", contents...)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func (r reading) tells(t *testing.T, want string) {
	t.Helper()
	if got := strings.Join(r.story, " "); got != want {
		t.Fatalf("\n got %s\nwant %s\n%v", got, want, r.problems)
	}
}
