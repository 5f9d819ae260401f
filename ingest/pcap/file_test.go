package pcap

import (
	"bytes"
	"context"
	"errors"
	"io"
	"net/netip"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"github.com/gopacket/gopacket/pcapgo"
)

// everyLink is one pcapng file, with a trade on each kind of interface over IPv4 and then IPv6.
func everyLink() (file []byte, frames int) {
	zeros := func(n int) string { return string(make([]byte, n)) }
	links := []struct {
		link   layers.LinkType
		header string // ?? is the EtherType
	}{
		{1, zeros(12) + "??"},
		{1, zeros(12) + "\x81\x00\x00\x07??"},
		{1, zeros(12) + "\x88\xa8\x00\x07\x81\x00\x00\x08??"},
		{1, zeros(12) + "\x91\x00\x00\x07\x81\x00\x00\x08??"},
		{113, zeros(14) + "??"},
		{113, zeros(14) + "\x81\x00\x00\x07??"},
		{276, "??" + zeros(18)},
		{276, "\x81\x00" + zeros(18) + "\x00\x07??"},
		{0, "\x02\x00\x00\x00"},
		{108, "\x00\x00\x00\x02"},
		{101, ""},
	}
	var out bytes.Buffer
	w, _ := pcapgo.NewNgWriter(&out, layers.LinkTypeEthernet)
	for _, version := range [][3]string{{"\x08\x00", "192.0.2.1:1", "233.252.0.1:2"}, {"\x86\xdd", "[2001:db8::1]:1", "[ff0e::db8:1]:2"}} {
		for i, l := range links {
			index, _ := w.AddInterface(pcapgo.NgInterface{LinkType: l.link, TimestampResolution: 9})
			ip := ipPacket(netip.MustParseAddrPort(version[1]), netip.MustParseAddrPort(version[2]), nil, sale(uint64(100*len(version[1])+i)))
			data := slices.Concat([]byte(strings.Replace(l.header, "??", version[0], 1)), ip, []byte("trailer"))
			frames++
			_ = w.WritePacket(gopacket.CaptureInfo{Timestamp: opening.Add(time.Duration(frames)), CaptureLength: len(data), Length: len(data), InterfaceIndex: index}, data)
		}
	}
	_ = w.Flush()
	return out.Bytes(), frames
}

func TestEveryLinkTypeAndIPVersion(t *testing.T) {
	file, frames := everyLink()
	r := read(t, file)
	if len(r.messages) != frames || len(r.problems) > 0 {
		t.Fatal(r.story, r.problems)
	}
	for i, m := range r.messages {
		if m.Name != "last_sale" || m.Frame != int64(i+1) || int64(m.Time) != opening.UnixNano()+m.Frame || m.To.Addr().Is6() != (i >= frames/2) {
			t.Errorf("frame %d: %+v", i+1, m)
		}
	}
}

func TestBigEndianMicroseconds(t *testing.T) {
	data := slices.Concat(ethernet, datagram(0, groupA, sale(7)).ip)
	var file []byte
	for _, word := range []uint32{0xa1b2c3d4, 2<<16 | 4, 0, 0, 65535, 1, 1_700_000_000, 250, uint32(len(data)), uint32(len(data))} {
		file = be.AppendUint32(file, word)
	}
	r := read(t, append(file, data...))
	if r.tells(t, "last_sale:7"); r.messages[0].Time != 1_700_000_000_000_250_000 {
		t.Error(r.messages[0].Time)
	}
}

func TestIPOddities(t *testing.T) {
	offloaded, fragment, ping := datagram(0, groupA, sale(1)), datagram(0, groupA, sale(2)), datagram(0, groupA, sale(3))
	offloaded.ip[2], offloaded.ip[3], fragment.ip[6], ping.ip[9] = 0, 0, 0x20, 1
	plain := ipPacket(netip.MustParseAddrPort("[2001:db8::1]:1"), netip.MustParseAddrPort("[ff0e::db8:1]:2"), nil, sale(9))
	hopByHop := slices.Concat(plain[:40], []byte{17, 0, 1, 4, 0, 0, 0, 0}, plain[40:])
	hopByHop[5], hopByHop[6] = hopByHop[5]+8, 0
	r := read(t, classic(0, offloaded, fragment, ping, frame{0, hopByHop}, datagram(0, member, []byte("a name server's answer"))))
	if r.tells(t, "last_sale:1 [unreadable frame] last_sale:9"); r.Frames != 5 || r.Other != 2 {
		t.Errorf("%+v", r.Counts)
	}
}

func TestAFileCutAnywhereKeepsItsWholeFrames(t *testing.T) {
	first := classic(0, datagram(0, groupA, sale(1)))
	both := classic(0, datagram(0, groupA, sale(1)), datagram(1, groupA, sale(2)))
	for size := len(first) + 1; size < len(both); size++ {
		read(t, both[:size]).tells(t, "last_sale:1 [file cut short]")
	}
	ng, frames := everyLink()
	for cut := 1; cut < 100; cut++ {
		if r := read(t, ng[:len(ng)-cut]); len(r.messages) != frames-1 || len(r.problems) != 1 {
			t.Fatal(cut, r.story)
		}
	}
}

type endless struct{ read int }

func (e *endless) Read(p []byte) (int, error) {
	e.read += len(p)
	return len(p), nil
}

func TestRefusals(t *testing.T) {
	good := classic(0, datagram(0, groupA, sale(1)))
	if r, err := readAs("", append(good, bytes.Repeat([]byte{0x7f}, 40)...)); err == nil || !strings.Contains(err.Error(), "file1 is damaged at frame 2") || r.Messages != 1 {
		t.Error(r.story, err)
	}
	if _, err := readAs("", []byte("8=FIX.4.2")); err == nil || !strings.Contains(err.Error(), "not a pcap") {
		t.Error(err)
	}
	if _, err := readAs("ouch", good); err == nil || !strings.Contains(err.Error(), "meo, ctd") {
		t.Error(err)
	}
	if _, err := readAs("", slices.Repeat([][]byte{good}, FilesMax+1)...); err == nil || !strings.Contains(err.Error(), "limit of 256") {
		t.Error(err)
	}

	huge, rest := bytes.Clone(good[:40]), new(endless)
	for _, at := range []int{16, 32, 36} { // the snap length, and the frame's two lengths
		le.PutUint32(huge[at:], 1<<31-1)
	}
	if _, err := Read(t.Context(), Options{}, File{"huge", io.MultiReader(bytes.NewReader(huge), rest)}); !errors.Is(err, errRecordSize) || rest.read > recordMax {
		t.Error(rest.read, err)
	}

	full := errors.New("disk full")
	if _, err := Read(t.Context(), Options{Message: func(*Message) error { return full }}, File{"good", bytes.NewReader(good)}); !errors.Is(err, full) {
		t.Error(err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Read(ctx, Options{}, File{"good", bytes.NewReader(good)}); !errors.Is(err, context.Canceled) {
		t.Error(err)
	}
}
