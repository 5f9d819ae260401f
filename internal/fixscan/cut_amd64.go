package fixscan

import "golang.org/x/sys/cpu"

var hasVectors = cpu.X86.HasAVX2 && cpu.X86.HasBMI1 && cpu.X86.HasBMI2

func cut(p []byte, start, end int, delimiter uint64, width int, fields []Field) (count int, sum byte) {
	if !hasVectors || (end+63)&^63 > len(p) {
		return cutByWords(p, start, end, delimiter, width, fields)
	}
	return cutByVectors(&p[0], start, end, delimiter, width, &fields[0], needsCare[:])
}

// cutByVectors is cutByWords at 64 bytes a step, and reads to the end of the
// last step. Fields must have room for one in every three bytes.
//
//go:noescape
func cutByVectors(p *byte, start, end int, delimiter uint64, width int, fields *Field, care []bool) (count int, sum byte)
