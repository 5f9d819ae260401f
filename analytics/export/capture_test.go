package export_test

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"github.com/gopacket/gopacket/pcapgo"

	"github.com/nacre-markets/nacre/analytics/export"
	"github.com/nacre-markets/nacre/engine/wire/mach"
	"github.com/nacre-markets/nacre/engine/wire/optfeed"
	"github.com/nacre-markets/nacre/engine/wire/sesm"
	"github.com/nacre-markets/nacre/ingest/lake"
	"github.com/nacre-markets/nacre/queries"
)

func machPackets(datagram []byte) (packets []mach.Packet) {
	for len(datagram) > 0 {
		var p mach.Packet
		datagram = must(p.Cut(datagram))
		packets = append(packets, p)
	}
	return packets
}

type payload struct {
	at   time.Time
	data []byte
}

// readCapture returns what was sent to each UDP address, or from each TCP one.
func readCapture(t *testing.T, dir, name string) map[string][]payload {
	in := must(pcapgo.NewReader(bytes.NewReader(must(os.ReadFile(glob(dir, name+"_*.pcap")[0])))))
	var ip layers.IPv4
	var udp layers.UDP
	var tcp layers.TCP
	parser := gopacket.NewDecodingLayerParser(layers.LayerTypeEthernet, new(layers.Ethernet), &ip, &udp, &tcp, new(gopacket.Payload))
	sent, next := map[string][]payload{}, map[string]uint32{}
	var decoded []gopacket.LayerType
	var now time.Time
	for {
		frame, info, err := in.ReadPacketData()
		if errors.Is(err, io.EOF) {
			return sent
		}
		if err = errors.Join(err, parser.DecodeLayers(frame, &decoded)); err != nil || info.Timestamp.Before(now) || len(frame) > 1514 {
			t.Fatalf("%s: a frame of %d bytes at %v, after %v: %v", name, len(frame), info.Timestamp, now, err)
		}
		now = info.Timestamp
		if ip.Protocol == layers.IPProtocolUDP {
			to := fmt.Sprintf("%v:%d", ip.DstIP, udp.DstPort)
			sent[to] = append(sent[to], payload{now, udp.Payload})
			continue
		}
		from := fmt.Sprintf("%v:%d", ip.SrcIP, tcp.SrcPort)
		if tcp.Seq != next[from] {
			t.Fatalf("%s: %s sends byte %d after %d", name, from, tcp.Seq, next[from])
		}
		if next[from] += uint32(len(tcp.Payload)); tcp.SYN || tcp.FIN {
			next[from]++
		}
		sent[from] = append(sent[from], payload{now, tcp.Payload})
	}
}

type channel struct {
	Engine       int
	A, B, Server string
	Messages     uint64
}

// channels returns what the manifest says of a capture.
func channels(t *testing.T, dir, name string) []channel {
	var manifest struct {
		Files []struct {
			Path  string
			About struct{ Channels []channel }
		}
	}
	if err := json.Unmarshal(must(os.ReadFile(filepath.Join(dir, "manifest.json"))), &manifest); err != nil {
		t.Fatal(err)
	}
	for _, f := range manifest.Files {
		if f.Path == name+"_2026-03-16_pearl-options.pcap" && len(f.About.Channels) > 0 {
			return f.About.Channels
		}
	}
	t.Fatalf("the manifest has no channels of %s", name)
	return nil
}

func testFeeds(t *testing.T, s *source, want journaled) {
	dir := s.export(export.Request{Format: "pcap", Feeds: []string{"PLF", "tom"}})
	for _, name := range []string{"tom", "plf"} {
		sent := readCapture(t, dir, name)
		for _, c := range channels(t, dir, name) {
			a := sent[c.A]
			if c.A == c.B || !slices.EqualFunc(a, sent[c.B], func(a, b payload) bool { return a.at.Equal(b.at) && bytes.Equal(a.data, b.data) }) {
				t.Errorf("%s: %s and %s are not two copies", name, c.A, c.B)
			}
			var got []string
			var seq uint64
			for i, datagram := range a {
				silence := datagram.at.Sub(a[max(i-1, 0)].at)
				for _, p := range machPackets(datagram.data) {
					if silence > time.Second || p.Type == mach.TypeHeartbeat && (silence < time.Second || p.Seq != seq) {
						t.Fatalf("%s: %+v comes %v after message %d", name, p, silence, seq)
					}
					if seq = p.Seq; p.Type != mach.TypeHeartbeat {
						got = append(got, string(p.Append(nil)))
					}
				}
			}
			if want.compare(t, name, c.Engine, got); seq != c.Messages {
				t.Errorf("%s: the manifest counts %d messages of %d", name, c.Messages, seq)
			}
		}
	}
}

func testClearing(t *testing.T, s *source, want journaled, mpids []string) {
	dir := s.export(export.Request{Format: "pcap", Feeds: []string{"ctd"}, MPIDs: mpids})
	for _, mpid := range mpids {
		sent := readCapture(t, dir, "ctd_"+mpid)
		for _, c := range channels(t, dir, "ctd_"+mpid) {
			var stream bytes.Buffer
			for _, segment := range sent[c.Server] {
				stream.Write(segment.data)
			}
			var got []string
			var others []byte
			in := sesm.NewReader(&stream)
			for p, err := in.Next(); err == nil; p, err = in.Next() {
				var m sesm.Sequenced
				if p.Type != sesm.TypeSequenced {
					others = append(others, p.Type)
				} else if m.Decode(p.Body) == nil && m.Seq == uint64(len(got)+1) {
					got = append(got, string(m.Message))
				}
			}
			if want.compare(t, "ctd_"+mpid, c.Engine, got); string(others) != "RE" {
				t.Errorf("%s: the session's own packets are %q", mpid, others)
			}
		}
	}
}

func testOneSeries(t *testing.T, s *source) {
	row := s.query(`SELECT symbol, any_value(product_id), count(*) FROM trades JOIN instruments USING (symbol)
		WHERE symbol NOT IN (SELECT symbol FROM executions WHERE action <> 'trade') GROUP BY ALL ORDER BY 3 DESC, 1 LIMIT 1`)[0]
	dir := s.export(export.Request{Format: "pcap", Symbols: row[:1], Line: "B"})
	sent, c := readCapture(t, dir, "tom"), channels(t, dir, "tom")
	if len(sent) != 1 || len(c) != 1 || c[0].A != "" {
		t.Fatalf("%d addresses, and channels %+v", len(sent), c)
	}
	var products []uint32
	var sales int64
	for _, datagram := range sent[c[0].B] {
		for _, p := range machPackets(datagram.data) {
			switch m, _ := optfeed.Decode(p.Message); m := m.(type) {
			case *optfeed.SeriesUpdate:
				products = append(products, m.ProductID)
			case *optfeed.TwoSided:
				products = append(products, m.ProductID)
			case *optfeed.LastSale:
				sales++
			}
		}
	}
	if products = slices.Compact(products); len(products) != 1 || int64(products[0]) != number(row[1]) || sales != number(row[2]) {
		t.Errorf("products %v with %d sales, want %v", products, sales, row)
	}
}

func TestAServedDayEndsItsSessionOnlyIfItFinished(t *testing.T) {
	dir := t.TempDir()
	if err := os.CopyFS(dir, os.DirFS("../../cmd/nacre/testdata/format1/served")); err != nil {
		t.Fatal(err)
	}
	s := &source{T: t, snapshot: must(must(lake.Open(dir, queries.Views())).Snapshot(t.Context()))}
	defer s.snapshot.Close()
	for _, finished := range []bool{true, false} {
		if !finished {
			s.snapshot.Streams[0].Last-- // as if it had been stopped before its system_end
		}
		out := s.export(export.Request{Format: "pcap"})
		sent := readCapture(t, out, "tom")[channels(t, out, "tom")[0].A]
		if last := machPackets(sent[len(sent)-1].data)[0]; (last.Type == mach.TypeEndOfSession) != finished || last.Seq == 0 {
			t.Errorf("finished %v, it ends with %+v", finished, last)
		}
	}
}
