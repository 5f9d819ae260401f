package pcap

import "github.com/nacre-markets/nacre/engine/wire/sesm"

// No SesM packet that MIAX defines is this long, so a search for one looks no further back.
const searchSpan = 4 << 10

// packetKind is what is known of a type of SesM or ESesM packet.
type packetKind struct {
	name        string
	framing     string // empty if both have it
	sender      Direction
	least, most int // bytes of body
}

var packetKinds = [256]packetKind{
	sesm.TypeSequenced:       {"sequenced", SesM, FromVenue, 9, searchSpan},
	sesm.TypeUnsequenced:     {"unsequenced", "", Unknown, 1, searchSpan},
	sesm.TypeLogin:           {"login", SesM, ToVenue, 35, 35},
	sesm.TypeLoginResponse:   {"login_response", SesM, FromVenue, 10, 10},
	sesm.TypeSyncComplete:    {"sync_complete", SesM, FromVenue, 0, 0},
	sesm.TypeRetransmit:      {"retransmit", SesM, ToVenue, 16, 16},
	sesm.TypeLogout:          {"logout", "", ToVenue, 1, 256},
	sesm.TypeGoodbye:         {"goodbye", "", FromVenue, 1, 256},
	sesm.TypeEndOfSession:    {"end_of_session", SesM, FromVenue, 0, 0},
	sesm.TypeServerHeartbeat: {"server_heartbeat", "", FromVenue, 0, 0},
	sesm.TypeClientHeartbeat: {"client_heartbeat", "", ToVenue, 0, 0},
	sesm.TypeTest:            {"test", "", Unknown, 0, 256},

	sesm.TypeExtendedSequenced:     {"sequenced", ESesM, FromVenue, 10, searchSpan},
	sesm.TypeExtendedLogin:         {"login", ESesM, ToVenue, 36, 27 + 9*255},
	sesm.TypeExtendedLoginResponse: {"login_response", ESesM, FromVenue, 11, 1 + 10*255},
	sesm.TypeExtendedSyncComplete:  {"sync_complete", ESesM, FromVenue, 1, 1},
	sesm.TypeExtendedRetransmit:    {"retransmit", ESesM, ToVenue, 16, 16},
	sesm.TypeSessionUpdate:         {"trading_session_update", ESesM, FromVenue, 2, 2},
}

// findSesM returns where the first packet in p begins, or -1. SesM has no
// marker to look for, so a start needs evidence: a login or a message of a known
// layout with nothing implausible after it, or three packets in a row, or
// packets that run from a segment's first byte to its last. The latest segment
// begins at p[edge], and an earlier one at p[0] if fresh is set.
func findSesM(p []byte, edge int, fresh bool) (start int, framing string) {
	for start = 0; start+3 <= len(p); start++ {
		if packetKinds[p[start+2]].name == "" {
			continue
		}
		rest, count, known, broken := p[start:], 0, false, false
		for framing = SesM; len(rest) >= 3 && count < 3; count++ {
			kind, size := &packetKinds[rest[2]], int(le.Uint16(rest))-1
			if broken = kind.name == "" || size < kind.least || size > kind.most; broken || 3+size > len(rest) {
				break
			}
			if kind.framing == ESesM {
				framing = ESesM
			}
			if rest[2] == sesm.TypeUnsequenced && len(fitting(ESesM, rest[3:3+size])) > 0 {
				framing, known = ESesM, true
			}
			known = known || recognized(rest[2], rest[3:3+size])
			rest = rest[3+size:]
		}
		atEdge := start == edge || start == 0 && fresh
		if count == 3 || known && (!broken || atEdge) || atEdge && len(rest) == 0 {
			return start, framing
		}
	}
	return -1, ""
}

func recognized(packetType byte, body []byte) bool {
	switch packetType {
	case sesm.TypeLogin, sesm.TypeExtendedLogin:
		return body[0] == '1' && body[1] == '.'
	case sesm.TypeSequenced:
		return le.Uint64(body) < seqMax && len(fitting(SesM, body[8:])) > 0
	case sesm.TypeExtendedSequenced:
		return le.Uint64(body) < seqMax && len(fitting(ESesM, body[9:])) > 0
	case sesm.TypeUnsequenced:
		return len(fitting(SesM, body)) > 0
	}
	return false
}

// No session gets this far, so a higher sequence number is some other bytes.
const seqMax = 1 << 40
