//go:build unix

package main

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"net"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/nacre-markets/nacre/engine/live"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/engine/wire/ctd"
	"github.com/nacre-markets/nacre/engine/wire/meo"
	"github.com/nacre-markets/nacre/engine/wire/sesm"
	"github.com/nacre-markets/nacre/internal/fixsession"
	"github.com/nacre-markets/nacre/internal/fixsession/fixtest"
)

// port finds a firm's port in the ready file. FIX and FXD ports have engine 0.
func (r *rig) port(protocol, firm string, engine int) live.Port {
	r.Helper()
	var ready struct{ Ports []live.Port }
	text, err := os.ReadFile(filepath.Join(r.dir, "ready.json"))
	r.check(err)
	r.check(json.Unmarshal(text, &ready))
	return ready.Ports[slices.IndexFunc(ready.Ports, func(p live.Port) bool { return p.Protocol == protocol && p.Firm == firm && p.Engine == engine })]
}

// tape is what one interface has said of each execution, by its id, in words that all can be put in.
type tape map[string]string

func said(trade any, action, mpid, side string, price market.Price, qty any) string {
	return fmt.Sprint(trade, " ", action, " ", mpid, " ", side, " ", qty, " at ", price)
}

// wirePrice converts ten-thousandths.
func wirePrice(p meo.Price) market.Price { return market.Price(p) * 100 }

var sideWords = map[string]string{"B": "buy", "S": "sell", "1": "buy", "2": "sell"}

func (r *rig) price(text string) (p market.Price) {
	r.Helper()
	r.check(p.UnmarshalText([]byte(text)))
	return p
}

// recorded is an execution in the lake, with how its order was entered.
type recorded struct{ id, mpid, entry, engine, action, words string }

func (r *rig) executions(data string) (all []recorded) {
	r.Helper()
	rows := r.run(`nacre query --format csv --data ` + data + ` "SELECT exec_id, e.mpid, entry, e.engine, action, trade_id, e.side, e.price, e.qty
		FROM executions e JOIN orders USING (date, venue, order_id) WHERE venue = 'pearl-options'"`)
	for _, row := range strings.Fields(rows)[1:] {
		f := strings.Split(row, ",")
		all = append(all, recorded{f[0], f[1], f[2], f[3], f[4], said(f[5], f[4], f[1], f[6], r.price(f[7]), f[8])})
	}
	return all
}

// agree requires that a tape has exactly the lake's executions within a scope, and that there are some.
func (r *rig) agree(name string, got tape, lake []recorded, within func(recorded) bool) {
	r.Helper()
	want := tape{}
	for _, e := range lake {
		if within(e) {
			want[e.id] = e.words
		}
	}
	r.Logf("%s: %d executions", name, len(want))
	for _, id := range slices.Concat(slices.Collect(maps.Keys(want)), slices.Collect(maps.Keys(got))) {
		if got[id] != want[id] {
			r.Errorf("%s has %d executions and the lake %d; of %s it says %q, and the lake %q", name, len(got), len(want), id, got[id], want[id])
			return
		}
	}
	if len(want) == 0 {
		r.Errorf("nothing traded within the scope of %s", name)
	}
}

// fixFirm is a FIX or FXD client that keeps its session across connections, as a firm's engine would.
type fixFirm struct {
	r    *rig
	port live.Port
	*fixtest.Client
	sent     map[int]string // the fields of each order
	heard    map[int]bool
	wanted   int // the first number not heard
	tape     tape
	answered map[string]bool // by ClOrdID
	repeats  int
}

func (r *rig) fixFirm(protocol, firm string) *fixFirm {
	r.Helper()
	f := &fixFirm{r: r, port: r.port(protocol, firm, 0), sent: map[int]string{}, heard: map[int]bool{}, wanted: 1, tape: tape{}, answered: map[string]bool{}}
	f.logon()
	return f
}

// logon asks again for the last few messages too, so that there are repeats to check.
func (f *fixFirm) logon() {
	f.r.Helper()
	last := f.Client
	f.Client = fixtest.Dial(f.r.T, f.r.port(f.port.Protocol, f.port.Firm, 0).Addr, f.port.SenderCompID, f.port.TargetCompID)
	if last != nil {
		f.Seq = last.Seq
	}
	if f.take(f.Logon("")); last != nil {
		f.Send("2", fmt.Sprintf("7=%d|16=0|", max(f.wanted-10, 1)))
	}
}

func (f *fixFirm) header(mpid string) string {
	return fmt.Sprintf("50=%s|57=%s|", mpid, f.port.TargetSubID)
}

func fixOrder(id any, s *meo.SeriesUpdate, side int, terms string) string {
	return fmt.Sprintf("11=%v|54=%d|55=%s|60=%s|77=O|167=OPT|200=%s|205=%s|201=%d|202=%v|204=0|%s|", id, side, meo.Trim(s.Security[:]), fixtest.Now(),
		s.Expiration[:6], s.Expiration[6:], strings.IndexByte("PC", s.CallPut), wirePrice(s.Strike), terms)
}

// order is sent whether or not the venue is still there.
func (f *fixFirm) order(fields string) {
	f.sent[f.Seq] = fields
	_, _ = f.Write(f.Build("D", fields))
}

// hear takes messages until done says so or the connection ends, and reports which.
func (f *fixFirm) hear(done func() bool) bool {
	f.r.Helper()
	for done == nil || !done() {
		m := f.Next()
		if m == nil {
			return false
		}
		f.take(m)
	}
	return true
}

func (f *fixFirm) take(m *fixsession.Message) {
	f.r.Helper()
	number := func(tag int) int {
		n, _ := strconv.Atoi(m.Get(tag))
		return n
	}
	if f.heard[m.Seq] && !m.PossDup {
		f.r.Fatalf("number %d came twice without PossDupFlag: %v", m.Seq, m)
	}
	f.heard[m.Seq] = true
	switch m.Type {
	case "2":
		f.resend(number(7))
	case "4":
		for seq := m.Seq; seq < number(36); seq++ {
			f.heard[seq] = true
		}
	case "5":
		_, _ = f.Write(f.Build("5", ""))
	case "3", "j":
		f.r.Fatalf("a message was rejected: %v", m)
	case "8", "UCC":
		if f.answered[m.Get(11)] = true; m.Get(1003) != "" {
			f.execution(m)
		}
	}
	for f.heard[f.wanted] {
		f.wanted++
	}
}

func (f *fixFirm) execution(m *fixsession.Message) {
	f.r.Helper()
	action := map[string]string{"0": "trade", "1": "bust", "2": "correction"}[m.Get(20)]
	words := said(m.Get(1003), action, cmp.Or(m.Get(128), m.Get(57)), sideWords[m.Get(54)], f.r.price(m.Get(31)), m.Get(32))
	if before, seen := f.tape[m.Get(17)]; seen {
		if f.repeats++; before != words || !m.PossDup && m.Get(97) != "Y" {
			f.r.Fatalf("%s came again, changed or not flagged: %v", before, m)
		}
	}
	f.tape[m.Get(17)] = words
}

func (f *fixFirm) resend(from int) {
	next := f.Seq
	for f.Seq = from; f.Seq < next; {
		again := "43=Y|122=" + fixtest.Now() + "|"
		if fields, ok := f.sent[f.Seq]; ok {
			_, _ = f.Write(f.Build("D", again+fields))
		} else {
			_, _ = f.Write(f.Build("4", fmt.Sprintf("%s123=Y|36=%d|", again, f.Seq+1)))
		}
	}
}

// clearer is a CTD client.
type clearer struct {
	r      *rig
	port   live.Port
	conn   net.Conn
	reader *sesm.Reader
	last   uint64
	tape   tape
}

func (r *rig) clearer(firm string, engine int) *clearer {
	c := &clearer{r: r, port: r.port("ctd", firm, engine), tape: tape{}}
	c.login()
	return c
}

func (c *clearer) login() {
	c.r.Helper()
	p := c.r.port("ctd", c.port.Firm, c.port.Engine)
	conn, err := new(net.Dialer).DialContext(c.r.Context(), "tcp", p.Addr)
	c.r.check(err)
	c.r.Cleanup(func() { conn.Close() })
	c.conn, c.reader = conn, sesm.NewReader(conn)
	_, err = conn.Write(sesm.Login{Version: sesm.Version, Username: p.Username, ComputerID: p.ComputerID, AppProtocol: p.AppProtocol, Seq: c.last + 1}.Append(nil))
	c.r.check(err)
	go func() {
		for err := error(nil); err == nil; time.Sleep(sesm.HeartbeatInterval / 4) {
			_, err = conn.Write(sesm.Packet{Type: sesm.TypeClientHeartbeat}.Append(nil))
		}
	}()
	response, err := c.reader.Next()
	if c.r.check(err); response.Type != sesm.TypeLoginResponse || response.Body[0] != sesm.LoginAccepted {
		c.r.Fatalf("the CTD login from %d got %q", c.last+1, response.Body)
	}
}

// hear takes messages until the connection ends.
func (c *clearer) hear() {
	c.r.Helper()
	defer c.conn.Close()
	for p, err := c.reader.Next(); err == nil; p, err = c.reader.Next() {
		var s sesm.Sequenced
		if p.Type != sesm.TypeSequenced {
			continue
		}
		c.r.check(s.Decode(p.Body))
		if c.last++; s.Seq != c.last {
			c.r.Fatalf("CTD message %d came in place %d", s.Seq, c.last)
		}
		message, err := ctd.Decode(s.Message)
		c.r.check(err)
		if t, ok := message.(*ctd.Trade); ok {
			id, action := fmt.Sprint(t.ExecutionID), map[byte]string{'N': "trade", 'X': "bust", 'C': "correction"}[t.Action]
			if c.tape[id] != "" {
				c.r.Fatalf("CTD repeated execution %s", id)
			}
			c.tape[id] = said(t.TradeID, action, t.ExecutingMPID, sideWords[string(t.Side)], wirePrice(t.Price), t.Size)
		}
	}
}
