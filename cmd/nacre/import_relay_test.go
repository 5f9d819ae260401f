//go:build unix

package main

import (
	"bytes"
	"net"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"time"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"github.com/gopacket/gopacket/pcapgo"
)

// relay passes one loopback connection on, and keeps what it carried as frames.
type relay struct {
	*rig
	addr string

	mu     sync.Mutex
	frames []relayed
}

type relayed struct {
	at   time.Time
	data []byte
}

func (r *rig) relay(to string) *relay {
	listener, err := new(net.ListenConfig).Listen(r.Context(), "tcp", "127.0.0.1:0")
	r.check(err)
	venue, err := new(net.Dialer).DialContext(r.Context(), "tcp", to)
	r.check(err)
	r.Cleanup(func() { listener.Close(); venue.Close() })
	l := &relay{rig: r, addr: listener.Addr().String()}
	go func() {
		member, err := listener.Accept()
		if err != nil {
			return
		}
		var sent [2]uint32
		ports := [2]int{member.RemoteAddr().(*net.TCPAddr).Port, venue.RemoteAddr().(*net.TCPAddr).Port}
		pass := func(side int, from, to net.Conn) {
			defer to.Close()
			for data := make([]byte, 1400); ; {
				n, err := from.Read(data)
				if err != nil {
					return
				}
				l.mu.Lock()
				l.keep(&layers.TCP{SrcPort: layers.TCPPort(ports[side]), DstPort: layers.TCPPort(ports[1-side]), Seq: sent[side], Ack: sent[1-side], ACK: true}, data[:n])
				sent[side] += uint32(n)
				l.mu.Unlock()
				_, _ = to.Write(data[:n]) // the other direction notices a closed line
			}
		}
		go pass(0, member, venue)
		pass(1, venue, member)
	}()
	return l
}

func (l *relay) keep(tcp *layers.TCP, data []byte) {
	ip := &layers.IPv4{Version: 4, Protocol: layers.IPProtocolTCP, SrcIP: net.IP{127, 0, 0, 1}, DstIP: net.IP{127, 0, 0, 1}}
	frame := gopacket.NewSerializeBuffer()
	if err := gopacket.SerializeLayers(frame, gopacket.SerializeOptions{FixLengths: true}, ip, tcp, gopacket.Payload(data)); err != nil {
		panic(err)
	}
	l.frames = append(l.frames, relayed{time.Now(), frame.Bytes()})
}

func (l *relay) kept() []relayed {
	l.mu.Lock()
	defer l.mu.Unlock()
	return slices.Clone(l.frames)
}

// save writes a pcap of the frames from one on.
func (l *relay) save(name string, first int) {
	var file bytes.Buffer
	w := pcapgo.NewWriterNanos(&file)
	l.check(w.WriteFileHeader(65535, layers.LinkTypeRaw))
	for _, f := range l.kept()[first:] {
		l.check(w.WritePacket(gopacket.CaptureInfo{Timestamp: f.at, CaptureLength: len(f.data), Length: len(f.data)}, f.data))
	}
	l.check(os.WriteFile(filepath.Join(l.dir, name), file.Bytes(), 0o666))
}
