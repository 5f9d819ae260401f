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

// answer is the verdict on a login.
type answer struct {
	refusal byte        // the status that ends the connection, if any
	packets net.Buffers // the response and the replay
}

func (c *conn) login(now market.Time) {
	p, judge := c.port, c.port.answer
	if p.terms.Extended {
		judge = p.answerExtended
	}
	switch a, err := judge(c.packet); {
	case err != nil:
		c.goodbye(now, sesm.ReasonBadPacket, err)
	case a.refusal == sesm.LoginAlreadyLoggedIn && c.rival == nil:
		c.rival = p.client
	case a.refusal != 0:
		c.hold().last = a.packets
		c.end(now, fmt.Errorf("its login was refused with status %q", a.refusal))
	case time.Now().Before(p.paused):
		c.goodbye(now, sesm.ReasonApplication, fmt.Errorf("this port refuses logins for %v after a forced disconnect", c.limits.Pause))
	default:
		// The replay is fixed within the turn, so live messages take up exactly where it ends.
		c.hold().first = a.packets
		p.client, c.rival, c.in.Silence = c, nil, c.limits.Silence
		c.loggedIn.Store(true)
		p.lobby.Leave(c.socket)
	}
}

func (p *Port) answer(packet sesm.Packet) (a answer, err error) {
	l, err := packet.Login()
	if err != nil {
		return a, err
	}
	response := p.terms.Answer(&l, ID, p.streams[0].highest)
	if response.Status == sesm.LoginAccepted && p.client != nil {
		response.Status = sesm.LoginAlreadyLoggedIn
	}
	if a.packets = (net.Buffers{response.Append(nil)}); response.Status != sesm.LoginAccepted {
		a.refusal = response.Status
	} else {
		a.replay(&p.streams[0], l.Seq, sesm.Packet{Type: sesm.TypeSyncComplete}.Append(nil))
	}
	return a, nil
}

// answerExtended replays nothing of an engine whose position is bad. Its new messages still come.
func (p *Port) answerExtended(packet sesm.Packet) (a answer, err error) {
	l, err := packet.ExtendedLogin()
	if err != nil {
		return a, err
	}
	var highest []uint64
	for _, s := range p.streams {
		highest = append(highest, s.highest)
	}
	response := p.terms.AnswerExtended(&l, ID, highest...)
	if response.Refusal() == 0 && p.client != nil {
		response = l.Refuse(sesm.LoginAlreadyLoggedIn)
	}
	a = answer{response.Refusal(), net.Buffers{response.Append(nil)}}
	for i, e := range response.Engines {
		if e.Status == sesm.LoginAccepted {
			a.replay(&p.streams[i], l.Engines[i].Seq, sesm.SyncComplete{Engine: uint8(i + 1)}.Append(nil))
		}
	}
	return a, nil
}

func (a *answer) replay(s *store, from uint64, complete []byte) {
	if from != 0 && from <= s.highest {
		a.packets = append(append(a.packets, s.between(from, s.highest)...), complete)
	}
}
