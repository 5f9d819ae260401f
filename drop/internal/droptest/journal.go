package droptest

import (
	"net"
	"os"
	"path/filepath"
	"testing"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/journal"
	"github.com/nacre-markets/nacre/engine/market"
)

// Journaled is a Market whose events are committed to a journal after each Send.
type Journaled struct {
	*Market
	Source *journal.Source

	t      testing.TB
	writer *journal.Writer
	last   uint64
}

// Journal starts a market with a journal in a temporary folder.
func Journal(t testing.TB, session market.Session) *Journaled {
	t.Helper()
	file, err := os.Create(filepath.Join(t.TempDir(), "journal"))
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = file.Close() })
	j := &Journaled{t: t, writer: journal.NewWriter(file), Source: &journal.Source{Path: file.Name(), Session: session}}
	j.Market = Open(t, session, func(e event.Event) {
		j.last = e.Header().Seq
		j.writer.Event(e)
	})
	j.commit = func() { j.advance(j.writer.Commit()) }
	j.commit()
	return j
}

func (j *Journaled) advance(err error) {
	if err != nil {
		j.t.Fatal(err)
	}
	j.Source.Advance(j.writer.Offset())
}

// Restart gives the journal a new Source, as the venue's next run would.
func (j *Journaled) Restart() {
	j.Source = &journal.Source{Path: j.Source.Path, Session: j.Source.Session, Resumed: j.last}
	j.commit()
}

// Seal ends the day.
func (j *Journaled) Seal() {
	j.advance(j.writer.Seal())
	j.Source.Stop()
}

// Cross makes trades of one contract, in which BRKA sells to BRKB.
func (m *Market) Cross(trades int) {
	var orders []event.Command
	for range trades {
		orders = append(orders, m.FIX(BRKA, "a", market.Sell, 1, 100), m.FIX(BRKB, "b", market.Buy, 1, 100))
	}
	m.Send(orders...)
}

// Listen returns a loopback listener for each of the first ports.
func Listen(t testing.TB, ports int) map[market.PortID]net.Listener {
	listeners := map[market.PortID]net.Listener{}
	for i := range ports {
		l, err := net.Listen("tcp", "127.0.0.1:0")
		if err != nil {
			t.Fatal(err)
		}
		t.Cleanup(func() { _ = l.Close() })
		listeners[market.PortID(i+1)] = smallBuffers{l}
	}
	return listeners
}

// smallBuffers lets a few messages fill the socket of a client that does not read.
type smallBuffers struct{ net.Listener }

func (l smallBuffers) Accept() (net.Conn, error) {
	conn, err := l.Listener.Accept()
	if err == nil {
		err = conn.(*net.TCPConn).SetWriteBuffer(64 << 10)
	}
	return conn, err
}
