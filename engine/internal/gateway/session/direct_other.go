//go:build !unix

package session

import "net"

// direct takes nothing where sockets cannot be written without waiting, which
// leaves every write to the output's goroutine.
type direct struct{}

func newDirect(net.Conn) *direct { return nil }

func (*direct) write([]byte) int { return 0 }
