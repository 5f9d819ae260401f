package bench

import (
	"context"
	"fmt"
	"net"
	"time"

	"github.com/nacre-markets/nacre/engine/live"
	"github.com/nacre-markets/nacre/engine/wire/sesm"
)

// MEO advises fewer than 20 bulk messages in flight.
const inFlight = 19

// line is the one client that drives both the venue and the echo. It counts
// answers in place, where engine/client would allocate each of them.
type line struct {
	net.Conn
	*workload
	in      *sesm.Reader
	out     []byte
	answers func(sesm.Packet) (bool, error)
}

// dial connects for as long as the context lasts.
func dial(ctx context.Context, addr string, w *workload, answers func(sesm.Packet) (bool, error)) (*line, error) {
	conn, err := new(net.Dialer).DialContext(ctx, "tcp", addr)
	if err != nil {
		return nil, err
	}
	context.AfterFunc(ctx, func() { conn.Close() })
	return &line{Conn: conn, workload: w, in: sesm.NewReader(conn), answers: answers}, nil
}

func (l *line) logIn(port live.Port) error {
	login := sesm.Login{Version: sesm.Version, Username: port.Username, ComputerID: port.ComputerID, AppProtocol: port.AppProtocol}
	if _, err := l.Write(login.Append(nil)); err != nil {
		return err
	}
	p, err := l.in.Next()
	if err != nil {
		return err
	}
	var response sesm.LoginResponse
	if p.Type != sesm.TypeLoginResponse || response.Decode(p.Body) != nil || response.Status != sesm.LoginAccepted {
		return fmt.Errorf("the venue refused the login: %c %q", p.Type, p.Body)
	}
	return nil
}

// dialEcho connects to a server that writes back whatever it reads.
func dialEcho(ctx context.Context, w *workload) (*line, error) {
	listener, err := new(net.ListenConfig).Listen(ctx, "tcp4", "127.0.0.1:0")
	if err != nil {
		return nil, err
	}
	context.AfterFunc(ctx, func() { listener.Close() })
	go func() {
		conn, err := listener.Accept()
		if err != nil {
			return
		}
		defer conn.Close()
		// Not io.Copy, which splices: the bytes must pass through the process, as a gateway's do.
		for buffer := make([]byte, 128<<10); err == nil; {
			var n int
			if n, err = conn.Read(buffer); n > 0 {
				_, err = conn.Write(buffer[:n])
			}
		}
	}()
	return dial(ctx, listener.Addr().String(), w, func(sesm.Packet) (bool, error) { return true, nil })
}

// exchange sends n messages of a flow, keeping inFlight of them unanswered, and returns at the last answer.
func (l *line) exchange(f *flow, n int) error {
	for sent, answered := 0, 0; answered < n; {
		if sent < min(n, answered+inFlight) && (sent == answered || !l.in.Ready()) {
			for l.out = l.out[:0]; sent < min(n, answered+inFlight); sent++ {
				l.out = f.next(l.out)
			}
			if _, err := l.Write(l.out); err != nil {
				return err
			}
		}
		p, err := l.in.Next()
		if err != nil {
			return err
		}
		if ok, err := l.answers(p); err != nil {
			return err
		} else if ok {
			answered++
		}
	}
	return nil
}

// roundTrips appends the microseconds that each of n lone orders takes to be answered.
func (l *line) roundTrips(times []float64, n int) ([]float64, error) {
	for range n {
		start := time.Now()
		if err := l.exchange(&l.singles, 1); err != nil {
			return nil, err
		}
		times = append(times, float64(time.Since(start))/float64(time.Microsecond))
	}
	return times, nil
}
