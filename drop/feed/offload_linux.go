package feed

import (
	"encoding/binary"
	"net"
	"unsafe"

	"golang.org/x/sys/unix"
)

// canOffload reports whether the system can cut one write into datagrams. A
// kernel that cannot would ignore the request, and send them as one.
func canOffload(socket *net.UDPConn) (can bool) {
	if raw, err := socket.SyscallConn(); err == nil {
		_ = raw.Control(func(fd uintptr) { // if it fails, can stays false
			_, err := unix.GetsockoptInt(int(fd), unix.SOL_UDP, unix.UDP_SEGMENT)
			can = err == nil
		})
	}
	return can
}

// cutEvery returns the control message that asks for datagrams of a size, reusing control's memory.
func cutEvery(size int, control []byte) []byte {
	control = append(control[:0], make([]byte, unix.CmsgSpace(2))...)
	header := (*unix.Cmsghdr)(unsafe.Pointer(&control[0]))
	header.Level, header.Type = unix.SOL_UDP, unix.UDP_SEGMENT
	header.SetLen(unix.CmsgLen(2))
	binary.NativeEndian.PutUint16(control[unix.CmsgLen(0):], uint16(size))
	return control
}
