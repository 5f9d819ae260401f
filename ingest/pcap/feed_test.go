package pcap

import (
	"cmp"
	"math/rand/v2"
	"net/netip"
	"slices"
	"testing"
	"time"

	"github.com/nacre-markets/nacre/engine/wire/mach"
	"github.com/nacre-markets/nacre/engine/wire/optfeed"
)

func byTime(frames []frame) []frame {
	slices.SortStableFunc(frames, func(a, b frame) int { return cmp.Compare(a.at, b.at) })
	return frames
}

func port(group netip.AddrPort, n int) netip.AddrPort {
	return netip.AddrPortFrom(group.Addr(), group.Port()+uint16(n))
}

// Two channels use the same numbers and open alike. Each line drops a fifth of its datagrams, and delays the rest.
func TestLinesFillEachOthersGaps(t *testing.T) {
	const last = 300
	for seed := range uint64(30) {
		random := rand.New(rand.NewPCG(seed, 1))
		var lines [2][]frame
		var want [2][]uint64
		for channel := range 2 {
			for seq := uint64(1); seq <= last; seq++ {
				packet := data(seq, optfeed.LastSale{ProductID: uint32(channel), TradeID: uint32(seq)})
				if seq == 1 {
					packet = append(control(mach.TypeStartOfSession, 0), data(1, mach.SystemTime{Seconds: 9})...)
				}
				arrived := false
				for line, group := range []netip.AddrPort{groupA, groupB} {
					if seq == 1 || random.IntN(5) > 0 {
						at := time.Duration(seq)*20*time.Millisecond + time.Duration(min(seq-1, 1))*time.Duration(random.IntN(100))*time.Millisecond
						lines[line], arrived = append(lines[line], datagram(at, port(group, channel), packet)), true
					}
				}
				if arrived {
					want[channel] = append(want[channel], seq)
				}
			}
			lines[0] = append(lines[0], datagram(7*time.Second, port(groupA, channel), control(mach.TypeHeartbeat, last)))
		}
		files := [][]byte{classic(0, byTime(slices.Concat(lines[0], lines[1]))...)}
		if seed%2 == 0 {
			files = [][]byte{classic(0, byTime(lines[0])...), classic(0, byTime(lines[1])...)}
		}
		r := read(t, files...)
		var got [2][]uint64
		for _, m := range r.messages {
			if channel := m.To.Port()%100 - 1; !m.Session {
				got[channel] = append(got[channel], m.Seq)
			}
		}
		missing := int64(2*last - len(want[0]) - len(want[1]))
		if !slices.Equal(got[0], want[0]) || !slices.Equal(got[1], want[1]) || r.Missing != missing {
			t.Fatalf("seed %d: %d missing, want %d\n got %v\nwant %v", seed, r.Missing, missing, got, want)
		}
	}
}

func TestGapsLatecomersAndTime(t *testing.T) {
	r := read(t, classic(0,
		datagram(0, groupA, sale(10), data(11, mach.SystemTime{Seconds: 50}), sale(12)),
		datagram(1, groupA, sale(15)),
		datagram(3*time.Second, groupA, control(mach.TypeHeartbeat, 15)),
		datagram(5*time.Second, groupA, sale(14), sale(14), sale(12)),
		datagram(6*time.Second, groupA, control(mach.TypeEndOfSession, 16))))
	r.tells(t, "last_sale:10 system_time:11 last_sale:12 [sequence gap] last_sale:15 heartbeat:15 last_sale:14 [sequence gap] end_of_session:16")
	m, p := r.messages, r.problems
	if m[0].Sent != 0 || m[2].Sent != 50_000_000_012 || m[3].Sent != 0 || !m[5].Late || m[0].Flow.Whole {
		t.Errorf("%+v", m)
	}
	if p[0].First != 13 || p[0].Last != 14 || p[1].First != 16 || p[1].Last != 16 || r.Missing != 2 || r.Duplicates != 2 {
		t.Error(p, r.Counts)
	}
}

func TestHeartbeatsOnceFromEitherLine(t *testing.T) {
	beat := control(mach.TypeHeartbeat, 1)
	file := classic(0, datagram(0, groupA, sale(1)), datagram(1, groupB, sale(1)),
		datagram(time.Second, groupA, beat), datagram(time.Second+1, groupB, beat), datagram(2*time.Second, groupB, beat))
	read(t, file).tells(t, "last_sale:1 heartbeat:1 heartbeat:1")
	read(t, file, file).tells(t, "last_sale:1 heartbeat:1 heartbeat:1")
}

func TestANewSessionStartsAgain(t *testing.T) {
	other := data(1, optfeed.LastSale{TradeID: 99})
	renumbered := slices.Clone(other)
	renumbered[11] = 2
	for want, next := range map[string]frame{
		"last_sale:1 start_of_session last_sale:1": datagram(time.Second, groupA, control(mach.TypeStartOfSession, 0), other),
		"last_sale:1 last_sale:1":                  datagram(time.Second, groupA, renumbered),
		"last_sale:1 last_sale:700":                datagram(24*time.Hour, groupA, sale(700)),
	} {
		r := read(t, classic(0, datagram(0, groupA, sale(1)), next))
		if r.tells(t, want); r.messages[0].Flow == r.messages[1].Flow {
			t.Error(want, "is one flow")
		}
	}
}

func TestLinesThatDisagree(t *testing.T) {
	read(t, classic(0, datagram(0, groupA, sale(1), sale(2), sale(3)), datagram(1, groupB, sale(1), data(2, optfeed.LastSale{}), sale(3)))).
		tells(t, "last_sale:1 last_sale:2 last_sale:3 [lines disagree]")
}

func TestTwoFeedsFirstSeenListingTheSameSeries(t *testing.T) {
	var frames []frame
	for seq := uint64(5); seq < 15; seq++ {
		tom, plf := sale(seq), data(seq, optfeed.OrderClose{OrderID: seq})
		if seq == 5 {
			tom = data(seq, optfeed.SeriesUpdate{ProductID: 3})
			plf = tom
		}
		at := time.Duration(seq)
		frames = append(frames, datagram(at, groupA, tom), datagram(at, groupB, tom), datagram(at, port(groupA, 1), plf), datagram(at, port(groupB, 1), plf))
	}
	r, count := read(t, classic(0, frames...)), map[string]int{}
	for _, m := range r.messages {
		count[m.Flow.Protocol]++
	}
	if count[ToM] != 10 || count[PLF] != 10 || len(r.story) != 20 {
		t.Error(count, r.story)
	}
}

func TestAFeedWithNoCodecKeepsItsReferenceMessages(t *testing.T) {
	file := classic(0, datagram(0, groupA, data(1, optfeed.SystemState{Version: [8]byte([]byte("AIS2.0  "))}), sale(2), data(3, optfeed.SeriesUpdate{})))
	r := read(t, file)
	if r.tells(t, "system_state:1 unknown:2 series_update:3"); *r.messages[0].Flow != (Flow{ID: 1, Protocol: MACH, Version: "AIS2.0", Whole: true}) || r.Unknown != 1 {
		t.Error(r.messages[0].Flow, r.Counts)
	}
	r, _ = readAs(ToM, file)
	r.tells(t, "system_state:1 last_sale:2 series_update:3")
}

func TestDamagedDatagrams(t *testing.T) {
	read(t, classic(42+50, datagram(0, groupA, sale(1), sale(2)), datagram(1, groupA, sale(3), []byte("??")))).
		tells(t, "last_sale:1 [truncated frame] [malformed message] [sequence gap] last_sale:3")
}

func TestADamagedNumberOpensNoGap(t *testing.T) {
	read(t, classic(0, datagram(0, groupA, sale(1), sale(1<<24|2), sale(3)), datagram(1, groupB, sale(1), sale(2)))).
		tells(t, "last_sale:1 last_sale:2 last_sale:3 [malformed message]")
}

func TestTooManyLines(t *testing.T) {
	var frames []frame
	for i := range linesMax + 2 {
		frames = append(frames, datagram(time.Duration(i/(linesMax+1))*2*time.Minute, port(groupA, i), control(mach.TypeHeartbeat, 4)))
	}
	// The last comes when the others have fallen silent.
	if r := read(t, classic(0, frames...)); r.Messages != linesMax+1 || len(r.problems) != 1 || r.problems[0].Kind != Limit {
		t.Error(r.Counts, r.problems)
	}
}
