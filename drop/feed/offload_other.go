//go:build !linux

package feed

import "net"

func canOffload(*net.UDPConn) bool { return false }

func cutEvery(int, []byte) []byte { return nil }
