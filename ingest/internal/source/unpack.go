package source

import (
	"archive/zip"
	"bufio"
	"bytes"
	"compress/bzip2"
	"errors"
	"fmt"
	"io"
	"io/fs"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"

	"github.com/nacre-markets/nacre/internal/textfile"
)

const (
	// ExpansionMax is how many times its stored size data may unpack to. Real logs stay below 50.
	ExpansionMax = 200
	// ExcessBytesMax is what a Set may unpack beyond that, so that small files are never refused.
	ExcessBytesMax = 64 << 20

	layersMax      = 3
	windowBytesMax = 128 << 20 // zstd's own default, and the memory that a stream can claim
	peekBytes      = 1024
)

// ErrBomb is the refusal of a decompression bomb.
var ErrBomb = fmt.Errorf("it unpacks to more than the limit of %d times its size, as a decompression bomb does; "+
	"if it is genuine, unpack it yourself and pipe it in with -", ExpansionMax)

// unpack takes off the layers of compression, then UTF-16.
func (in *Input) unpack(raw io.Reader) (io.Reader, error) {
	stored := &counted{Reader: raw, in: in}
	var content io.Reader = &guarded{Reader: stored, stored: stored}
	for layers := 0; ; layers++ {
		buffered := bufio.NewReaderSize(content, 32<<10)
		head, err := buffered.Peek(peekBytes)
		if err != nil && !errors.Is(err, io.EOF) {
			return nil, err
		}
		switch {
		case bytes.HasPrefix(head, []byte("\x1f\x8b")):
			in.gzip = in.gzip || layers == 0
			if content, err = gzip.NewReader(buffered); err != nil {
				return nil, explain(err)
			}
		case isZstd(head):
			content = unzstd(buffered)
		case len(head) > 10 && string(head[:3]) == "BZh" && string(head[4:10]) == "1AY&SY":
			content = bzip2.NewReader(buffered)
		default:
			in.layers = layers
			if wide := textfile.UTF16Of(head); wide != nil && !isCapture(head) {
				return wide.NewDecoder().Reader(buffered), nil
			}
			return buffered, nil
		}
		if layers == layersMax {
			return nil, fmt.Errorf("it is compressed more than the limit of %d times over; unpack it first", layersMax)
		}
		content = &guarded{Reader: content, stored: stored}
	}
}

// A stream may open with a frame to be skipped, as those of pzstd do.
func isZstd(head []byte) bool {
	return bytes.HasPrefix(head, []byte("\x28\xb5\x2f\xfd")) || len(head) > 4 && head[0]>>4 == 5 && string(head[1:4]) == "\x2a\x4d\x18"
}

// With no goroutines of its own, the decoder needs no closing.
func unzstd(r io.Reader) io.Reader {
	decoder, err := zstd.NewReader(r, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(windowBytesMax),
		zstd.WithDecoderMaxMemory(windowBytesMax))
	if err != nil {
		return &guarded{err: err}
	}
	return decoder
}

// counted counts the bytes as stored.
type counted struct {
	io.Reader
	in   *Input
	read int64
}

func (c *counted) Read(p []byte) (int, error) {
	n, err := c.Reader.Read(p)
	c.read += int64(n)
	c.in.read.Store(c.read)
	return n, err
}

// onDisk takes an archive's member to be compressed evenly.
func (c *counted) onDisk() int64 {
	if c.in.stored == c.in.size {
		return c.read
	}
	return int64(float64(c.read) * float64(c.in.stored) / float64(max(c.in.size, 1)))
}

// guarded is one layer of a stream. Each is held to the limit, because an inner
// layer can swallow any amount and yield nothing.
type guarded struct {
	io.Reader
	stored       *counted
	read, excess int64
	err          error
}

func (g *guarded) Read(p []byte) (n int, err error) {
	if g.err != nil {
		return 0, g.err
	}
	n, err = g.Reader.Read(p)
	g.read += int64(n)
	excess := max(g.read-ExpansionMax*g.stored.onDisk(), 0)
	if grown := excess - g.excess; grown != 0 && g.stored.in.set.excess.Add(grown) > ExcessBytesMax {
		err = ErrBomb
	}
	g.excess, g.err = excess, explain(err)
	return n, g.err
}

// explained is an error that already gives cause and fix.
type explained struct{ error }

func explain(err error) error {
	_, done := errors.AsType[explained](err)
	pathErr, system := errors.AsType[*fs.PathError](err)
	switch {
	case err == nil, done, errors.Is(err, io.EOF), errors.Is(err, ErrBomb):
		return err
	case system:
		return explained{pathErr.Err}
	case errors.Is(err, io.ErrUnexpectedEOF):
		err = errors.New("the compressed data is truncated or damaged; download or copy the file again")
	case errors.Is(err, zip.ErrAlgorithm):
		err = errors.New("it is compressed by a method other than deflate or zstd; unzip it first")
	case errors.Is(err, zstd.ErrWindowSizeExceeded), errors.Is(err, zstd.ErrDecoderSizeExceeded):
		err = fmt.Errorf("its zstd window is above the limit of %d MiB; unpack it yourself and pipe it in with -", windowBytesMax>>20)
	default:
		err = fmt.Errorf("the data is damaged (%w); download or copy the file again", err)
	}
	return explained{err}
}

func (e explained) Unwrap() error { return e.error }
