package pcap

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"net/netip"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/gopacket/gopacket/layers"

	"github.com/nacre-markets/nacre/engine/wire/ctd"
	"github.com/nacre-markets/nacre/engine/wire/mach"
	"github.com/nacre-markets/nacre/engine/wire/meo"
	"github.com/nacre-markets/nacre/engine/wire/optfeed"
	"github.com/nacre-markets/nacre/engine/wire/sesm"
)

func TestSegmentsCutRepeatedAndShuffled(t *testing.T) {
	want := "login"
	for seq := 1; seq <= 20; seq++ {
		want += fmt.Sprint(" bulk execution:", seq)
	}
	for seed := range uint64(200) {
		random, c := rand.New(rand.NewPCG(seed, 0)), newTalk()
		handshake := c.open()
		var frames []frame
		say := func(side int, message []byte) {
			for from := 0; from < len(message); {
				again := random.IntN(from + 1) // a retransmission need not keep the old boundaries
				to := min(from+1+random.IntN(60), len(message))
				frames = append(frames, c.send(side, message[from:to]))
				if random.IntN(4) == 0 {
					c.next[side] -= uint32(to - again)
					frames = append(frames, c.send(side, message[again:to]))
				}
				from = to
			}
		}
		say(client, login(meo.Version))
		for seq := range uint32(20) {
			say(client, order(seq+1))
			say(server, fill(uint64(seq+1)))
		}
		inOrder := seed%3 == 0
		for i := 0; i+5 <= len(frames) && !inOrder; i += 5 {
			random.Shuffle(5, func(a, b int) { frames[i+a].ip, frames[i+b].ip = frames[i+b].ip, frames[i+a].ip })
		}
		if seed%2 == 0 {
			frames = append(handshake, frames...)
		}
		r := read(t, classic(0, frames...))
		if inOrder {
			r.tells(t, want)
		}
		var orders, fills uint64
		for _, m := range r.messages {
			switch body := m.Body.(type) {
			case *meo.Bulk:
				if orders++; uint64(body.ClientMessageID) != orders || m.Direction != ToVenue {
					t.Fatalf("seed %d: %+v", seed, m)
				}
			case *meo.Execution:
				if fills++; *body != (meo.Execution{MPID: meo.NewMPID(""), ExecutionID: fills, Price: 12_500, Size: 3}) || m.Direction != FromVenue {
					t.Fatalf("seed %d: %+v", seed, m)
				}
			}
		}
		if orders != 20 || fills != 20 || len(r.problems) > 0 {
			t.Fatalf("seed %d: %v %v", seed, r.story, r.problems)
		}
	}
}

func TestStartingAtEveryByte(t *testing.T) {
	stream := slices.Concat(fill(1), fill(2), fill(3))
	for start := 1; start < len(fill(1)); start++ {
		c := newTalk()
		r := read(t, classic(0, c.send(server, stream[start:100]), c.send(server, stream[100:])))
		r.tells(t, "[partial message] execution:2 execution:3")
		if flow := r.messages[0].Flow; flow.Protocol != MEO || flow.Whole || !strings.Contains(r.problems[0].Text, fmt.Sprint("skipped ", 77-start, " bytes")) {
			t.Fatal(start, flow, r.problems)
		}
	}
}

func TestOneFrameTellsProtocolAndDirection(t *testing.T) {
	for _, c := range []struct {
		payload        []byte
		protocol, name string
		direction      Direction
	}{
		{order(1), MEO, "bulk", ToVenue},
		{unsequenced(meo.BulkResponse{}.Append(nil)), MEO, "bulk_response", FromVenue},
		{sesm.Sequenced{Seq: 9, Message: new(ctd.Trade).Append(nil)}.Append(nil), CTD, "trade", FromVenue},
		{login("CTD1.0"), CTD, "login", ToVenue},
		{login("MEI2.0"), SesM, "login", ToVenue},
		{[]byte{1, 0, '0'}, SesM, "server_heartbeat", FromVenue},
		{unsequenced([]byte("zz?")), SesM, "unknown", Unknown},
		{fixMessage("8", ""), FIX, "", FromVenue},
	} {
		r := read(t, classic(0, newTalk().send(client, c.payload)))
		if len(r.story) != 1 || r.messages[0].Flow.Protocol != c.protocol || r.messages[0].Name != c.name || r.messages[0].Direction != c.direction {
			t.Errorf("%s %s: %+v", c.protocol, c.name, r)
		}
	}
}

func TestALoginOutranksContentAndAFlagOutranksBoth(t *testing.T) {
	c := newTalk()
	file := classic(0, c.send(client, login("MEI2.0")), c.send(server, fill(1)))
	read(t, file).tells(t, "login unknown:1")
	r, _ := readAs("MEO", file)
	r.tells(t, "login execution:1")
	r, _ = readAs(SesM, classic(0, c.send(server, fill(2))))
	r.tells(t, "unknown:2")
}

func TestCredentialsStayInside(t *testing.T) {
	c, d, e := newTalk(), newTalk(), newTalk()
	d.ends[client], e.ends[client] = netip.AddrPortFrom(member.Addr(), 2), netip.AddrPortFrom(member.Addr(), 3)
	long := sesm.Packet{Type: 'L', Body: append(login("MEO2.2")[3:], 0)}.Append(nil)
	r := read(t, classic(0, c.send(client, login("MEO2.2"), long), d.send(client, login("MEO2.2")),
		e.send(client, bytes.Replace(login("MEO2.2"), []byte("ALPA1"), []byte("ALPA2"), 1))))
	r.tells(t, "login [malformed message] login login login")
	for _, m := range r.messages {
		if text := fmt.Sprintf("%s %+v %v", m.Raw, m.Body, r.problems); strings.Contains(text, "ALP") {
			t.Error(text)
		}
	}
	if m := r.messages; m[0].Flow.Account != 1 || m[2].Flow.Account != 1 || m[3].Flow.Account != 2 {
		t.Error(m[0].Flow, m[2].Flow, m[3].Flow)
	}
}

func TestMissingSegments(t *testing.T) {
	c := newTalk()
	stream := slices.Concat(fill(1), fill(2), fill(3), fill(4))
	frames := append(c.open(), c.send(server, stream[:100]))
	c.send(server, stream[100:200])
	frames = append(frames, c.send(server, stream[200:]), c.send(client, order(1)))
	c.send(server, fill(5))
	r := read(t, classic(0, append(frames, c.send(client))...))
	// The order acknowledges the fills, so it stays behind them while they wait.
	r.tells(t, "execution:1 [missing TCP bytes] [partial message] [partial message] [sequence gap] execution:4 bulk [missing TCP bytes]")
	if p := r.problems; !strings.Contains(p[0].Text, ": 100 bytes") || p[3].First != 2 || p[3].Last != 3 || !strings.Contains(p[4].Text, ": 77 bytes") || r.Missing != 2 {
		t.Error(p)
	}
}

func TestHowLongAHoleWaits(t *testing.T) {
	for acknowledged, want := range map[bool]string{
		false: "execution:1 execution:2 execution:3",
		true:  "execution:1 [missing TCP bytes] [sequence gap] execution:3",
	} {
		c := newTalk()
		first, idle := c.send(server, fill(1)), c.send(client)
		second, third := c.send(server, fill(2)), c.send(server, fill(3))
		if acknowledged {
			idle = c.send(client)
		}
		idle.at, second.at = 10*time.Second, 20*time.Second
		read(t, classic(0, first, third, idle, second)).tells(t, want)
	}
}

func TestSnapLength(t *testing.T) {
	c := newTalk()
	frames := []frame{c.send(server, fill(1)), c.send(server, fill(2), fill(3)), c.send(server, fill(4))}
	read(t, classic(54+100, frames...)).tells(t, "execution:1 execution:2 [truncated frame] [partial message] [sequence gap] execution:4")
	for _, snap := range []int{10, 30, 40, 54, 60} {
		read(t, classic(snap, frames...)).tells(t, "[truncated frame] [truncated frame] [truncated frame]")
	}
}

func TestPortsUsedAgain(t *testing.T) {
	var frames []frame
	for i := range 2 {
		c := newTalk()
		c.now = time.Duration(i) * time.Second
		handshake := c.open()
		frames = append(frames, handshake[0], handshake[0], handshake[1], c.send(server, fill(1)), c.segment(server, layers.TCP{FIN: true}, nil))
	}
	r := read(t, classic(0, frames...))
	if r.tells(t, "execution:1 execution:1"); r.messages[0].Flow == r.messages[1].Flow {
		t.Error("two connections share a flow")
	}
}

func TestSeveralFiles(t *testing.T) {
	c := newTalk()
	early, late := classic(0, append(c.open(), c.send(server, fill(1), fill(2)[:30]))...), classic(0, c.send(server, fill(2)[30:]))
	read(t, late, early).tells(t, "execution:1 execution:2")

	// Two members' exports have the same addresses and TCP numbers.
	c, d := newTalk(), newTalk()
	read(t, classic(0, append(c.open(), c.send(server, fill(1)))...), classic(0, append(d.open(), d.send(server, fill(7)))...)).tells(t, "execution:1 execution:7")
}

func TestOtherTrafficIsCountedAndNotDecoded(t *testing.T) {
	c, noise := newTalk(), rand.NewChaCha8([32]byte{})
	var frames []frame
	for i := range 200 {
		payload := make([]byte, 1400)
		_, _ = noise.Read(payload)
		frames = append(frames, c.send(i%2, payload), datagram(c.now, groupA, payload))
	}
	if r := read(t, classic(0, frames...)); len(r.story) > 0 || r.Other != 400 {
		t.Error(r.story, r.Counts)
	}
}

func TestMalformedPackets(t *testing.T) {
	c := newTalk()
	short := sesm.Sequenced{Seq: 2, Message: []byte("EN...")}.Append(nil)
	read(t, classic(0, c.send(server, fill(1), short, []byte("???"), fill(3)))).
		tells(t, "execution:1 [malformed message] unknown:2 [malformed message] [partial message] execution:3")
}

func TestRecoveryService(t *testing.T) {
	c := newTalk()
	response := func(seq uint64, m wireMessage) []byte {
		return unsequenced(mach.RefreshResponse{Type: 'R', Seq: seq, Message: m.Append(nil)}.Append(nil))
	}
	r := read(t, classic(0, c.send(client, login("TOM1.2"), unsequenced([]byte("RQ"))),
		c.send(server, response(4, mach.SystemTime{Seconds: 100}), response(9, optfeed.TwoSided{Nanos: 5}), unsequenced([]byte("EQ")))))
	r.tells(t, "login refresh_request system_time:4 two_sided:9 refresh_end")
	if m := r.messages[3]; !m.Refresh || m.Sent != 100_000_000_005 || m.Flow.Protocol != ToM {
		t.Errorf("%+v", m)
	}
}

func fixMessage(messageType, fields string) []byte {
	body := "35=" + messageType + "\x01" + fields
	return fmt.Appendf(nil, "8=FIX.4.2\x019=%d\x01%s10=000\x01", len(body), body)
}

func TestFIXCutAnywhere(t *testing.T) {
	nested := fixMessage("0", "")
	wrongLength := func(length string) []byte { return []byte("8=FIX.4.2\x019=" + length + "\x0135=9\x0110=000\x01") }
	messages := [][]byte{fixMessage("8", fmt.Sprintf("212=%d\x01213=%s\x01", len(nested), nested)), wrongLength("2"), wrongLength("900"), fixMessage("8", "")}
	stream := append([]byte("=3\x0110=123\x01"), slices.Concat(messages...)...)
	for cut := range stream {
		c := newTalk()
		r := read(t, classic(0, c.send(server, stream[:cut]), c.send(server, stream[cut:])))
		r.tells(t, "[partial message] 35=8 35=9 35=9 35=8")
		for i, m := range r.messages {
			if !bytes.Equal(m.Raw, messages[i]) {
				t.Fatalf("cut at %d: %q", cut, m.Raw)
			}
		}
	}
}

func TestEndlessFIXMessage(t *testing.T) {
	c := newTalk()
	frames := []frame{c.send(server, []byte("8=FIX.4.2\x019=5\x0135=8\x0158="))}
	for range fixMessageMax/60_000 + 1 {
		frames = append(frames, c.send(server, bytes.Repeat([]byte("x"), 60_000)))
	}
	read(t, classic(0, append(frames, c.send(server, fixMessage("0", "")))...)).tells(t, "[malformed message] [partial message] 35=0")
}

func TestAHoleIsGivenUpWhenTooMuchWaits(t *testing.T) {
	c := newTalk()
	frames := []frame{c.send(server, fill(1))}
	late := c.send(server, fill(2))
	for range heldMax + 1 {
		frames = append(frames, c.send(server, []byte{1, 0, '0'}))
	}
	late.at = c.now
	if r := read(t, classic(0, append(frames, late)...)); len(r.problems) != 1 || r.problems[0].Kind != Lost || r.Messages != heldMax+2 {
		t.Error(r.problems, r.Counts)
	}
}

func TestTheIdlestConnectionMakesRoom(t *testing.T) {
	var frames []frame
	for i := range connectionsMax + 1 {
		c := newTalk()
		c.ends[client] = netip.AddrPortFrom(member.Addr(), uint16(i+1))
		frames = append(frames, c.send(client, []byte{1, 0, '1'}))
	}
	if r := read(t, classic(0, frames...)); len(r.problems) != 1 || r.problems[0].Kind != Limit || r.problems[0].Flow.ID != 1 {
		t.Error(r.problems)
	}
}
