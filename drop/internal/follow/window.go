package follow

import (
	"io"
	"os"
)

const windowSize = 256 << 10

// window is the durable start of a file. Those bytes never change, so it reads
// ahead, and many small frames cost one system call.
type window struct {
	file  *os.File
	limit int64
	from  int64
	held  []byte
}

func (w *window) ReadAt(p []byte, offset int64) (n int, err error) {
	for n < len(p) {
		if offset < w.from || offset >= w.from+int64(len(w.held)) {
			if err := w.move(offset); err != nil {
				return n, err
			}
		}
		copied := copy(p[n:], w.held[offset-w.from:])
		n, offset = n+copied, offset+int64(copied)
	}
	return n, nil
}

func (w *window) move(offset int64) error {
	if offset >= w.limit {
		return io.EOF
	}
	if w.held == nil {
		w.held = make([]byte, windowSize)
	}
	n, err := w.file.ReadAt(w.held[:min(windowSize, w.limit-offset)], offset)
	if w.from, w.held = offset, w.held[:n]; n > 0 {
		return nil
	}
	return err
}
