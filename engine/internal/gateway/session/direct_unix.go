//go:build unix

package session

import (
	"net"
	"syscall"
)

// direct writes to a socket without ever waiting for room.
type direct struct {
	raw     syscall.RawConn
	attempt func(fd uintptr) bool // made once, so that a write allocates nothing
	p       []byte
	n       int
}

func newDirect(socket net.Conn) *direct {
	d := new(direct)
	if s, ok := socket.(syscall.Conn); ok {
		d.raw, _ = s.SyscallConn()
	}
	d.attempt = func(fd uintptr) bool {
		d.n, _ = syscall.Write(int(fd), d.p)
		return true
	}
	return d
}

// write returns how much the socket took. An error is left for a blocking write to find.
func (d *direct) write(p []byte) int {
	if d.p, d.n = p, 0; d.raw != nil {
		_ = d.raw.Write(d.attempt)
	}
	return max(d.n, 0)
}
