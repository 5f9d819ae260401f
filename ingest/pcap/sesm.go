package pcap

import (
	"fmt"
	"strings"

	"github.com/nacre-markets/nacre/engine/wire/mach"
	"github.com/nacre-markets/nacre/engine/wire/sesm"
)

// Masked stands in for a credential.
const Masked = "***"

// cutSesM delivers the packet that begins p, and returns its size, or 0 if it is not whole yet.
func (c *connection) cutSesM(h *half, p []byte, at Place) (n int, fault string) {
	if len(p) < 3 {
		return 0, ""
	}
	kind := &packetKinds[p[2]]
	if n = 2 + int(le.Uint16(p)); n == 2 || kind.name == "" {
		return 0, fmt.Sprintf("no SesM packet has type %q and length %d", p[2], n-2)
	}
	if n > len(p) {
		return 0, ""
	}
	if kind.framing == ESesM && c.framing != ESesM && c.flow.Version == "" && c.protocol == nil {
		c.setFraming(ESesM) // the packets until now were those that both have
	}
	if kind.sender != Unknown {
		h.orient(kind.sender == ToVenue)
	}
	m, body := c.message(h, at), p[3:n:n]
	switch {
	case p[2] == sesm.TypeUnsequenced:
		m.Raw = body
		c.application(h, &m)
	case p[2] == sesm.TypeSequenced && len(body) >= 8:
		m.Seq, m.Raw = le.Uint64(body), body[8:]
		if h.seq > 0 && m.Seq > h.seq && m.Seq-h.seq > 1 {
			c.reportGap(at, c.flow, h.String(), h.seq+1, m.Seq-1)
		}
		h.seq = m.Seq
		c.application(h, &m)
	case p[2] == sesm.TypeExtendedSequenced && len(body) >= 9:
		m.Seq, m.Number, m.Raw = le.Uint64(body), body[8], body[9:]
		c.application(h, &m)
	default:
		m.Session, m.Name = true, kind.name
		if err := c.sessionPacket(&m, p[2], body); err != nil {
			m.Body = nil
			c.reportf(at, c.flow, Malformed, "%s: %v", h, err)
		}
	}
	c.deliver(&m)
	return n, ""
}

// sessionPacket leaves in Raw the body of a packet that has no struct, unless it is a login.
func (c *connection) sessionPacket(m *Message, packetType byte, body []byte) error {
	var into interface{ Decode([]byte) error }
	switch packetType {
	case sesm.TypeLogin, sesm.TypeExtendedLogin:
		return c.login(m, packetType, body)
	case sesm.TypeLoginResponse:
		into = new(sesm.LoginResponse)
	case sesm.TypeExtendedLoginResponse:
		into = new(sesm.ExtendedLoginResponse)
	case sesm.TypeExtendedSyncComplete:
		into = new(sesm.SyncComplete)
	case sesm.TypeSessionUpdate:
		into = new(sesm.SessionUpdate)
	case sesm.TypeRetransmit, sesm.TypeExtendedRetransmit:
		into = new(sesm.Retransmit)
	case sesm.TypeLogout:
		into = new(sesm.Logout)
	case sesm.TypeGoodbye:
		into = new(sesm.Goodbye)
	case sesm.TypeSequenced, sesm.TypeExtendedSequenced:
		return fmt.Errorf("%w: sequenced data has a body of only %d bytes", sesm.ErrMalformed, len(body))
	default:
		m.Raw = body
		return nil
	}
	m.Body = into
	return into.Decode(body)
}

func (c *connection) login(m *Message, packetType byte, body []byte) error {
	var login interface{ Decode([]byte) error }
	var username, computerID, protocol *string
	if packetType == sesm.TypeLogin {
		l := new(sesm.Login)
		login, username, computerID, protocol = l, &l.Username, &l.ComputerID, &l.AppProtocol
	} else {
		l := new(sesm.ExtendedLogin)
		login, username, computerID, protocol = l, &l.Username, &l.ComputerID, &l.AppProtocol
	}
	if err := login.Decode(body); err != nil {
		return err
	}
	who := [2]string{strings.ToUpper(*username), strings.ToUpper(*computerID)}
	if c.accounts[who] == 0 && len(c.accounts) < connectionsMax {
		c.accounts[who] = len(c.accounts) + 1
	}
	*username, *computerID = Masked, Masked
	c.named(*protocol)
	c.describe(c.flow)
	m.Body, c.flow.Account, c.flow.Whole = login, c.accounts[who], true
	return nil
}

func (c *connection) application(h *half, m *Message) {
	if c.protocol != nil && c.protocol.framing == MACH && m.Seq == 0 && refresh(m) {
		return
	}
	c.observe(m.Raw)
	c.describe(c.flow)
	p := c.decode(&c.detector, m)
	if p == nil {
		return
	}
	h.stamp(p, m)
	if m.Body != nil {
		h.orient(p.request != nil && p.request(m.Body))
		m.Direction = h.direction
	}
}

// refresh reads the packets of a feed's last value refresh. It unwraps a
// response, and reports whether the packet is one of the others.
func refresh(m *Message) bool {
	request, end, response := new(mach.RefreshRequest), new(mach.RefreshEnd), mach.RefreshResponse{}
	switch {
	case request.Decode(m.Raw) == nil:
		m.Body = request
	case end.Decode(m.Raw) == nil:
		m.Body = end
	default:
		if response.Decode(m.Raw) == nil {
			m.Seq, m.Raw, m.Refresh = response.Seq, response.Message, true
		}
		return false
	}
	m.Session, m.Name, m.Raw = true, nameOf(m.Body), nil
	return true
}
