package pcap

import (
	"net/netip"
	"slices"
	"testing"
	"time"

	"github.com/nacre-markets/nacre/engine/wire/mach"
)

func (r reading) addsUp(t *testing.T) {
	if r.Messages != int64(len(r.messages)) || r.Problems != int64(len(r.problems)) || r.Missing < 0 || r.Other > r.Frames {
		t.Fatalf("%+v for %v", r.Counts, r.story)
	}
}

func FuzzFile(f *testing.F) {
	c := newTalk()
	ng, _ := everyLink()
	f.Add(ng[:600])
	f.Add(classic(0, append(c.open(), c.send(client, login("MEO2.2"), order(1)), c.send(server, fill(1)), datagram(c.now, groupA, sale(1)))...))
	f.Fuzz(func(t *testing.T, file []byte) {
		if r, err := readAs("", file); err == nil {
			r.addsUp(t)
		}
	})
}

// FuzzConnection sends any bytes in any pieces, some of them lost and some repeated.
func FuzzConnection(f *testing.F) {
	f.Add(slices.Concat(login("MEO2.2"), order(1), fill(1), fill(3)), []byte{9, 30, 0x85, 0x41, 63, 63, 63, 63})
	f.Add(slices.Concat(fixMessage("A", "95=3\x0196=a\x01b\x01"), fixMessage("8", "")), []byte{3, 20, 0xc9, 63})
	f.Fuzz(func(t *testing.T, stream, cuts []byte) {
		c := newTalk()
		var frames []frame
		for i, cut := range cuts {
			n := min(int(cut&63), len(stream))
			piece := c.send(i/16%2, stream[:n])
			switch stream = stream[n:]; cut >> 6 {
			case 0:
				frames = append(frames, piece)
			case 1:
				frames = append(frames, piece, piece)
			case 2:
				frames = slices.Insert(frames, len(frames)/2, piece)
			}
		}
		read(t, classic(0, frames...)).addsUp(t)
	})
}

// FuzzLines sends packets of any number on four lines at any pace. No flow may deliver a number twice.
func FuzzLines(f *testing.F) {
	f.Add([]byte{0, 1, 1, 1, 0, 3, 0x41, 2, 0x06, 3, 0x10, 0, 0x83, 9})
	f.Fuzz(func(t *testing.T, script []byte) {
		var frames []frame
		var now time.Duration
		for ; len(script) >= 2; script = script[2:] {
			how, seq := script[0], uint64(script[1]%32)
			now += []time.Duration{1, time.Second / 2, 2 * time.Second, 2 * time.Minute}[how>>6]
			packet := control(how>>4&3, seq)
			if how>>4&3 == mach.TypeData || how&8 == 0 {
				packet = sale(seq + 1)
				packet[len(packet)-1] = how & 4
			}
			frames = append(frames, datagram(now, netip.AddrPortFrom(groupA.Addr(), uint16(how&3)), packet))
		}
		r, seen := read(t, classic(0, frames...)), map[[2]uint64]bool{}
		r.addsUp(t)
		for _, m := range r.messages {
			if key := [2]uint64{uint64(m.Flow.ID), m.Seq}; !m.Session {
				if seen[key] {
					t.Fatalf("flow %d gave %d twice", m.Flow.ID, m.Seq)
				}
				seen[key] = true
			}
		}
	})
}
