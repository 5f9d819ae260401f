package capture

import (
	"cmp"
	"net/netip"

	"github.com/nacre-markets/nacre/analytics/export/internal/recorded"
	"github.com/nacre-markets/nacre/drop/ctd"
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
	wire "github.com/nacre-markets/nacre/engine/wire/ctd"
	"github.com/nacre-markets/nacre/engine/wire/sesm"
)

// A day has one SesM session.
const session = 1

// clearing is each MPID's connection to each engine, from before the day's first message.
type clearing struct {
	mpids    []string
	files    []*file // by MPID
	encoders []*ctd.Encoder
	servers  [][]*end // by stream and MPID
	now      market.Time
	packet   []byte
	err      error
}

func (r *recording) clearing(name string) (recorded.Listener, error) {
	c := &clearing{mpids: r.MPIDs, servers: make([][]*end, len(r.Recorded.Streams))}
	for _, mpid := range r.MPIDs {
		f, err := r.create(name + "_" + mpid)
		if err != nil {
			return nil, err
		}
		c.files = append(c.files, f)
	}
	for stream := range c.servers {
		c.encoders = append(c.encoders, ctd.NewEncoder(r.Ports(), func(m ctd.Message) {
			f := c.files[m.Port]
			seq := &f.about.Channels[stream].Messages
			*seq++
			c.packet = sesm.Sequenced{Seq: *seq, Message: m.Body}.Append(c.packet[:0])
			c.servers[stream][m.Port].send(m.Time, c.packet)
			c.err = cmp.Or(c.err, f.err)
		}))
	}
	return c, nil
}

func (c *clearing) Event(stream int, e event.Event) error {
	c.now = e.Header().Time
	if start, ok := e.(*event.Start); ok {
		c.logIn(stream, uint16(start.Engine))
	}
	c.encoders[stream].Apply(e)
	return c.err
}

func (c *clearing) logIn(stream int, engine uint16) {
	from := netip.AddrPortFrom(netip.AddrFrom4([4]byte{198, 51, 100, 1}), 60_000+engine)
	to := netip.AddrPortFrom(netip.AddrFrom4([4]byte{192, 0, 2, 1}), 51_000+engine)
	for i, f := range c.files {
		client, server := f.connect(c.now, from, to)
		login := sesm.Login{Version: sesm.Version, Username: c.mpids[i], ComputerID: c.mpids[i], AppProtocol: wire.Version, Seq: 1}
		client.send(c.now, login.Append(nil))
		server.send(c.now, sesm.LoginResponse{Status: sesm.LoginAccepted, Session: session}.Append(nil))
		c.servers[stream], f.about.Channels[stream].Server = append(c.servers[stream], server), to.String()
	}
}

func (c *clearing) End(stream int, finished bool) error {
	for _, server := range c.servers[stream] {
		if finished {
			server.send(c.now, sesm.Packet{Type: sesm.TypeEndOfSession}.Append(nil))
			server.hangUp(c.now)
		}
	}
	return c.err
}
