package fxd

import (
	"fmt"
	"net"
	"testing"

	"github.com/nacre-markets/nacre/drop/internal/droptest"
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/journal"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/internal/fixsession/fixtest"
)

// rig is a venue of two engines, with port 1 for BRKA and port 2 for BRKB.
type rig struct {
	t         *testing.T
	dir       string
	engines   [2]*droptest.Journaled
	server    *Server
	listeners map[market.PortID]net.Listener
	done      chan error
}

func newRig(t *testing.T) *rig {
	t.Parallel() // a session takes up to a second to start
	port := func(mpid string) market.Port {
		return market.Port{Protocol: market.FXD, MPIDs: []string{mpid}, FIXTerms: market.FIXTerms{CompID: mpid + "DROP"}}
	}
	r := &rig{t: t, dir: t.TempDir()}
	for i := range r.engines {
		r.engines[i] = droptest.Journal(t, droptest.Session(i+1, port("BRKA"), port("BRKB")))
	}
	r.start()
	return r
}

func (r *rig) start() {
	r.listeners, r.done = droptest.Listen(r.t, 2), make(chan error, 1)
	var err error
	r.server, err = NewServer(Options{Dir: r.dir, Sources: []*journal.Source{r.engines[0].Source, r.engines[1].Source}, Listeners: r.listeners})
	if err != nil {
		r.t.Fatal(err)
	}
	go func() { r.done <- r.server.Run(r.t.Context()) }()
}

// stop ends the run, and expects each client to be told why.
func (r *rig) stop(why string, clients ...*fixtest.Client) {
	for _, e := range r.engines {
		e.Source.Stop()
	}
	for _, c := range clients {
		c.Expect("35=5|58=" + why)
		_ = c.Close()
	}
	if err := <-r.done; err != nil {
		r.t.Fatal(err)
	}
}

func (r *rig) dial(port market.PortID, compID string) *fixtest.Client {
	return fixtest.Dial(r.t, r.listeners[port].Addr().String(), compID, "Pearl")
}

func TestOneSessionCarriesEveryEngineThroughARestart(t *testing.T) {
	r := newRig(t)
	c := r.dial(1, "BRKADROP")
	c.Logon("")
	r.engines[0].Cross(1)
	c.Expect("35=8|34=2|49=Pearl|50=TEST|56=BRKADROP|57=BRKA|11=a|17=101|1003=101|43=|97=")
	r.engines[1].Cross(1)
	c.Expect("35=8|34=3|57=BRKA|17=102|1003=102")
	if !r.server.Connected(1) || r.server.Connected(2) {
		t.Error("only port 1 is connected")
	}
	r.stop("the venue is stopping", c)

	// As after a crash, the journal holds a trade that the session never had.
	r.engines[0].Cross(1)
	for _, e := range r.engines {
		e.Restart()
	}
	r.start()
	seq := c.Seq
	c = r.dial(1, "BRKADROP")
	c.Seq = seq
	c.Logon("")
	c.Expect("35=8|17=301|1003=201|97=Y")
	r.engines[1].Amend(102, event.Bust, 0, 0)
	c.Expect("35=UCC|17=302|20=1|1003=102|97=")
	c.Send("2", "7=2|16=3")
	c.Expect("35=8|34=2|43=Y|57=BRKA|17=101")
	c.Expect("35=8|34=3|43=Y|57=BRKA|17=102")
	for _, e := range r.engines {
		e.Seal()
	}
	r.stop("the trading day has ended", c)
}

func TestAPortTakesNoOrdersAndNoOtherFirm(t *testing.T) {
	r := newRig(t)
	r.engines[0].Cross(1)
	other := r.dial(1, "BRKBDROP")
	other.Send("A", "98=0|108=30")
	other.ExpectEnd()

	c := r.dial(2, "BRKBDROP")
	c.Logon("")
	c.Expect("35=8|57=BRKB|11=b|17=201")
	c.Send("D", "50=BRKB|57=TEST|11=order")
	c.Expect("35=j|372=D|379=order|380=3")
	r.stop("the venue is stopping", c)
}

func TestAClientThatDoesNotReadDelaysNobodyAndLosesNothing(t *testing.T) {
	const trades = 5_000 // 1.5 MB a port
	r := newRig(t)
	slow, quick := r.dial(1, "BRKADROP"), r.dial(2, "BRKBDROP")
	slow.Logon("")
	quick.Logon("")
	r.engines[0].Cross(trades)
	for i := range trades {
		quick.Expect(fmt.Sprintf("57=BRKB|1003=%d01", i+1))
	}
	for i := range trades {
		slow.Expect(fmt.Sprintf("57=BRKA|1003=%d01", i+1))
	}
	r.stop("the venue is stopping", slow, quick)
}
