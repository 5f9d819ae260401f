//go:build !amd64

package fixscan

func cut(p []byte, start, end int, delimiter uint64, width int, fields []Field) (count int, sum byte) {
	return cutByWords(p, start, end, delimiter, width, fields)
}
