package bench

import (
	"context"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"net"
	"os"
	"path/filepath"
	"slices"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/nacre-markets/nacre/drop/feed"
	"github.com/nacre-markets/nacre/drop/feed/subscriber"
	"github.com/nacre-markets/nacre/engine/wire/optfeed"
)

// topOfMarket times one channel from its journal, through both lines, to a
// subscriber that has every message in order.
func topOfMarket(ctx context.Context, o Options) (results []Result, err error) {
	dir, err := os.MkdirTemp("", "nacre-bench-")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(dir)
	quotes, whole, err := recordForToM(ctx, o, dir)
	if err != nil {
		return nil, err
	}
	for _, r := range []*recording{quotes, whole} {
		var stats subscriber.Stats
		seconds, allocs, err := measure(func() (err error) {
			stats, err = r.publish(ctx)
			return err
		})
		if err != nil {
			return nil, err
		}
		bare, _, err := measure(r.sendBare)
		if err != nil {
			return nil, err
		}
		messages := float64(r.encoder.Seq())
		results = append(results, Result{
			Name: r.name, Rate: messages / seconds, Allocs: new(allocs / messages),
			Baseline: "bare UDP on two sockets", BaselineRate: messages / bare,
			Note: fmt.Sprintf("%.0f messages from %d events; %.1f%% came by gap fill", messages, r.events, 100*float64(stats.Recovered)/messages),
		})
	}
	return results, nil
}

func loopbackUDP() (*net.UDPConn, error) {
	conn, err := net.ListenUDP("udp4", &net.UDPAddr{IP: net.IPv4(127, 0, 0, 1)})
	if err == nil {
		_ = conn.SetReadBuffer(8 << 20)
	}
	return conn, err
}

func (r *recording) publish(ctx context.Context) (stats subscriber.Stats, err error) {
	var lines [2]*net.UDPConn
	for i := range lines {
		if lines[i], err = loopbackUDP(); err != nil {
			return stats, err
		}
		defer lines[i].Close()
	}
	recovery, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return stats, err
	}
	defer recovery.Close()
	server, err := feed.NewServer(r.source, feed.Options{
		Name: feed.ToM, A: lines[0].LocalAddr().String(), B: lines[1].LocalAddr().String(),
		Recovery: []net.Listener{recovery}, Dir: filepath.Dir(r.source.Path),
	})
	if err != nil {
		return stats, err
	}
	channel := subscriber.Channel{Recovery: recovery.Addr().String(), AppProtocol: optfeed.ToMVersion}
	s := subscriber.New(channel, lines[0], lines[1])
	defer s.Close()

	ctx, stop := context.WithCancel(ctx)
	defer stop()
	group, ctx := errgroup.WithContext(ctx)
	group.Go(func() error { return server.Run(ctx) })
	group.Go(func() error {
		err := r.check(ctx, s)
		if err == nil {
			stop()
		}
		return err
	})
	err = group.Wait()
	return s.Stats(), err
}

// check reads the feed to its last message, and compares it with what the recording's own encoder made.
func (r *recording) check(ctx context.Context, s *subscriber.Subscriber) error {
	var sum digest
	for range r.encoder.Seq() {
		m, err := s.Next(ctx)
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return err
		}
		sum.add(m.Bytes)
	}
	if sum.value() != r.sum.value() {
		return fmt.Errorf("the subscriber's messages are not the %d that the journal makes", r.encoder.Seq())
	}
	return nil
}

// digest sums messages a block at a time, which costs far less than one by one.
type digest struct {
	block []byte
	sum   uint32
}

func (d *digest) add(message []byte) {
	if d.block = append(d.block, message...); len(d.block) > 16<<10 {
		d.value()
	}
}

func (d *digest) value() uint32 {
	d.sum, d.block = crc32.Update(d.sum, crc32.IEEETable, d.block), d.block[:0]
	return d.sum
}

// sendBare passes the same datagrams through two sockets at once. Each takes
// turns at writing a few and reading them, so that none is lost.
func (r *recording) sendBare() error {
	var group errgroup.Group
	for range 2 {
		group.Go(func() error {
			conn, err := loopbackUDP()
			if err != nil {
				return err
			}
			defer conn.Close()
			self, buf := conn.LocalAddr().(*net.UDPAddr).AddrPort(), make([]byte, 2048)
			for few := range slices.Chunk(r.datagrams, 16) {
				for _, datagram := range few {
					if _, err := conn.WriteToUDPAddrPort(datagram, self); err != nil {
						return err
					}
				}
				_ = conn.SetReadDeadline(time.Now().Add(5 * time.Second))
				for range few {
					if _, err := conn.Read(buf); err != nil {
						return err
					}
				}
			}
			return nil
		})
	}
	return group.Wait()
}
