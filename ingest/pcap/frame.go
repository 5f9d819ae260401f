package pcap

import (
	"encoding/binary"
	"errors"
	"fmt"
	"net/netip"
	"time"

	"github.com/gopacket/gopacket/layers"
)

var be, le = binary.BigEndian, binary.LittleEndian

// segment is a frame's TCP segment or UDP datagram. Its headers are read here
// and not by gopacket, which refuses those that a snap length has cut.
// Checksums are ignored: a sender's own capture is taken before its card fills them in.
type segment struct {
	Place
	file     int
	arrived  time.Duration // by the reader's clock
	from, to netip.AddrPort
	payload  []byte
	size     int // of the payload on the wire

	tcp      bool
	flags    byte
	seq, ack uint32

	packets []packet // of a MACH datagram
	problem Problem  // found on arrival, and reported in turn
}

const flagFIN, flagSYN, flagRST, flagACK = 0x01, 0x02, 0x04, 0x10

func (s *segment) cost() int { return frameOverhead + len(s.payload) + packetOverhead*len(s.packets) }

var (
	errOther    = errors.New("neither TCP nor UDP")
	errHeaders  = errors.New("the frame ends within its headers; capture with a larger snap length (tcpdump -s 0)")
	errLengths  = errors.New("the lengths in its IP, TCP or UDP header are impossible")
	errFragment = errors.New("IP fragments are not reassembled")
)

func (s *segment) parse(link layers.LinkType, p []byte) error {
	var header, typeAt int
	switch link {
	case layers.LinkTypeEthernet:
		header, typeAt = 14, 12
	case layers.LinkTypeLinuxSLL:
		header, typeAt = 16, 14
	case layers.LinkTypeLinuxSLL2:
		header, typeAt = 20, 0
	case layers.LinkTypeNull, layers.LinkTypeLoop: // the family's number and byte order vary by system
		return s.parseIP(p[min(4, len(p)):])
	case layers.LinkTypeRaw, layers.LinkTypeIPv4, layers.LinkTypeIPv6, 12, 14: // the last two are raw IP on BSD
		return s.parseIP(p)
	default:
		return fmt.Errorf("link type %d is not supported; capture on Ethernet, loopback or Linux's \"any\"", link)
	}
	for len(p) >= header {
		switch be.Uint16(p[typeAt:]) {
		case 0x0800, 0x86dd:
			return s.parseIP(p[header:])
		case 0x8100, 0x88a8, 0x9100: // a VLAN tag, or QinQ's outer one
			header, typeAt = header+4, header+2
		default:
			return errOther
		}
	}
	return errHeaders
}

func (s *segment) parseIP(p []byte) error {
	var from, to netip.Addr
	var header, size int
	var next byte
	switch {
	case len(p) > 0 && p[0]>>4 != 4 && p[0]>>4 != 6:
		return errOther
	case len(p) >= 20 && p[0]>>4 == 4:
		from, to = netip.AddrFrom4([4]byte(p[12:])), netip.AddrFrom4([4]byte(p[16:]))
		header, size, next = int(p[0]&15)*4, int(be.Uint16(p[2:])), p[9]
		if be.Uint16(p[6:])&0x3fff != 0 {
			return errFragment
		}
	case len(p) >= 40:
		from, to = netip.AddrFrom16([16]byte(p[8:])), netip.AddrFrom16([16]byte(p[24:]))
		if header, size, next = 40, int(be.Uint16(p[4:])), p[6]; size > 0 {
			size += header
		}
		for next == 0 || next == 43 || next == 60 { // hop-by-hop, routing and destination options
			if len(p) < header+2 {
				return errHeaders
			}
			next, header = p[header], header+8+8*int(p[header+1])
		}
		if next == 44 {
			return errFragment
		}
	default:
		return errHeaders
	}
	if size == 0 { // left for the card to fill in, when it does the segmenting
		size = len(p)
	}
	if s.tcp = next == 6; !s.tcp && next != 17 {
		return errOther
	}
	if header < 20 || size < header {
		return errLengths
	}
	// What lies past the size is padding, a checksum or a tap's trailer.
	return s.parseTransport(from, to, p[min(header, len(p)):min(size, len(p))], size-header)
}

func (s *segment) parseTransport(from, to netip.Addr, p []byte, size int) error {
	header := 8
	switch {
	case len(p) < 8 || s.tcp && len(p) < 14:
		return errHeaders
	case s.tcp:
		s.seq, s.ack, s.flags = be.Uint32(p[4:]), be.Uint32(p[8:]), p[13]
		header = int(p[12]>>4) * 4
	}
	if size < header || s.tcp && header < 20 {
		return errLengths
	}
	s.from, s.to = netip.AddrPortFrom(from, be.Uint16(p)), netip.AddrPortFrom(to, be.Uint16(p[2:]))
	s.payload, s.size = p[min(header, len(p)):], size-header
	return nil
}
