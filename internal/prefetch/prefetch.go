// Package prefetch asks the processor to start loading memory that will soon be
// read, so that the wait overlaps with other work. It is only a hint, and does
// nothing on processors other than amd64.
package prefetch

import "unsafe"

// Slice fetches all of s, for one reading.
func Slice[T any](s []T) {
	if len(s) > 0 {
		lines(unsafe.Pointer(&s[0]), uintptr(len(s))*unsafe.Sizeof(s[0]))
	}
}
