package session

import (
	"fmt"
	"net"
	"time"

	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/engine/wire/sesm"
	"github.com/nacre-markets/nacre/internal/door"
)

func (c *conn) awaitRival() {
	select {
	case <-c.rival.left:
	case <-time.After(door.RivalWait):
	}
}

func (c *conn) login(now market.Time) {
	l, err := c.packet.Login()
	if err != nil {
		c.goodbye(now, sesm.ReasonBadPacket, err)
		return
	}
	p := c.port
	response := p.terms.Answer(&l, ID, p.store.highest)
	if response.Status == sesm.LoginAccepted && p.client != nil {
		response.Status = sesm.LoginAlreadyLoggedIn
	}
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
	}
	c.hold().last = net.Buffers{response.Append(nil)}
	c.end(now, fmt.Errorf("its login was refused with status %q", response.Status))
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
	p.client, c.rival, c.in.Silence = c, nil, c.limits.Silence
	c.loggedIn.Store(true)
	p.lobby.Leave(c.socket)
}
