package fixsession_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"github.com/nacre-markets/nacre/internal/fixsession"
)

// A client pipelines orders and hangs up at random, and each time recovers as FIX says.
func TestEachOrderIsTakenOnceAndAnsweredAcrossDisconnects(t *testing.T) {
	t.Parallel()
	const seed, rounds, burst = 1, 12, 300
	random := rand.New(rand.NewPCG(seed, 0))
	v := start(t, fixsession.Options{})
	var taken, orders []int // by MsgSeqNum, which is also the ClOrdID
	v.before = func(batch []*fixsession.Message) error {
		for _, m := range batch {
			v.set(func() { taken = append(taken, m.Seq) })
		}
		return nil
	}
	answers := map[string]int{} // the number of each order's report
	next := 1
	for round := range rounds {
		c := v.dial(next)
		c.Logon("")
		hear := func(m *fixsession.Message) {
			if seq, seen := answers[m.Get(11)]; seen && (!m.PossDup || seq != m.Seq) {
				t.Fatalf("seed %d: %v repeats message %d", seed, m, seq)
			} else if m.Type == "8" {
				answers[m.Get(11)] = m.Seq
			}
		}
		// Repeats are dropped, so the client may fill whatever gap there is by resending all.
		next = c.Seq
		for c.Seq = 1; c.Seq < next; {
			if slices.Contains(orders, c.Seq) {
				c.Send("D", resent("11="+strconv.Itoa(c.Seq)))
			} else {
				c.Send("4", resent(fmt.Sprint("123=Y|36=", c.Seq+1)))
			}
		}
		c.Send("2", "7=1|16=0")
		for _, m := range c.Sync() {
			hear(m)
		}
		if len(answers) != len(orders) {
			t.Fatalf("seed %d, round %d: %d answers to %d orders", seed, round, len(answers), len(orders))
		}
		if round == rounds-1 {
			break
		}
		var p []byte
		for range burst {
			orders = append(orders, c.Seq)
			p = append(p, c.Build("D", "11="+strconv.Itoa(c.Seq))...)
		}
		sent := random.IntN(len(p))
		c.SendRaw(p[:sent])
		for range random.IntN(1 + burst*sent/len(p)/2) {
			hear(c.Next())
		}
		_ = c.Close()
		v.called("on false", "out")
		next = c.Seq
	}
	v.set(func() {
		if !slices.Equal(taken, orders) {
			t.Errorf("seed %d: the application took %v", seed, taken)
		}
	})
}
