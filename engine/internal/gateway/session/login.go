package session

import (
	"errors"
	"fmt"
	"net"
	"slices"
	"strings"
	"time"

	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/engine/wire/sesm"
)

// A client that reconnects at once can arrive before the end of its last
// connection has been read, so a second login waits this long to be refused.
const rivalWait = 200 * time.Millisecond

func (c *conn) awaitRival() {
	select {
	case <-c.rival.left:
	case <-time.After(rivalWait):
	}
}

func (c *conn) login(now market.Time) {
	var l sesm.Login
	err := errors.New("the first packet must be a login request")
	if c.packet.Type == sesm.TypeLogin {
		err = l.Decode(c.packet.Body)
	}
	if err != nil {
		c.goodbye(now, sesm.ReasonBadPacket, err)
		return
	}
	p := c.port
	response := sesm.LoginResponse{Status: p.judge(&l), Session: ID, Highest: p.store.highest}
	switch response.Status {
	case sesm.LoginAccepted:
		if time.Now().Before(p.paused) {
			c.goodbye(now, sesm.ReasonApplication, fmt.Errorf("this port refuses logins for %v after a forced disconnect", c.limits.Pause))
		} else {
			c.join(response, l.Seq)
		}
		return
	case sesm.LoginAlreadyLoggedIn:
		if c.rival == nil {
			c.rival = p.client
			return
		}
	case sesm.LoginBadVersion, sesm.LoginUnknownUser:
		response.Session, response.Highest = 0, 0 // a stranger learns nothing
	}
	c.hold().last = net.Buffers{response.Append(nil)}
	c.end(now, fmt.Errorf("its login was refused with status %q", response.Status))
}

func (p *Port) judge(l *sesm.Login) byte {
	switch {
	case strings.TrimRight(l.Version, "abcde") != sesm.Version: // a letter is a revision of the document
		return sesm.LoginBadVersion
	case !strings.EqualFold(l.Username, p.terms.Username) || !strings.EqualFold(l.ComputerID, p.terms.ComputerID):
		return sesm.LoginUnknownUser
	case !slices.Contains(p.terms.Protocols, l.AppProtocol):
		return sesm.LoginBadAppProtocol
	case l.Session != 0 && l.Session != ID:
		return sesm.LoginBadSession
	case l.Seq > p.store.highest+1:
		return sesm.LoginBadSequence
	case p.client != nil:
		return sesm.LoginAlreadyLoggedIn
	}
	return sesm.LoginAccepted
}

// join gives the port to this connection. The replay is fixed within the
// turn, so live messages take up exactly where it ends.
func (c *conn) join(response sesm.LoginResponse, from uint64) {
	p, held := c.port, c.hold()
	held.first = net.Buffers{response.Append(nil)}
	if from != 0 && from <= response.Highest {
		held.first = append(held.first, p.store.between(from, response.Highest)...)
		held.first = append(held.first, sesm.Packet{Type: sesm.TypeSyncComplete}.Append(nil))
	}
	p.client, c.rival, c.in.silence = c, nil, c.limits.Silence
	c.loggedIn.Store(true)
}
