// Package textfile reads text files the way people, editors and spreadsheets
// save them. Whatever the compression, encoding or line ending, the caller sees
// UTF-8 with "\n" and no byte-order mark. Rows splits that text into cells and
// reads the numbers and dates in them, refusing a value rather than guessing
// between two meanings.
//
// Memory does not grow with the file, and errors begin with its path. One
// goroutine owns a File or Rows, but any goroutine can call Progress.
package textfile

import (
	"compress/flate"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"sync/atomic"
)

// File is an open text file.
type File struct {
	path    string
	raw     countedFile
	size    int64
	regular bool // not a pipe, so it can be read a second time
	text    io.Reader
	decoder normalizer
}

type countedFile struct {
	file *os.File
	read atomic.Int64
}

func (c *countedFile) Read(p []byte) (int, error) {
	n, err := c.file.Read(p)
	c.read.Add(int64(n))
	return n, err
}

// Open opens plain or gzipped text in UTF-8, UTF-16 or Windows-1252.
// The error for a missing file matches fs.ErrNotExist.
func Open(path string) (*File, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, explain(path, err)
	}
	f := &File{path: path, raw: countedFile{file: file}}
	if err := f.start(); err != nil {
		file.Close()
		return nil, explain(path, err)
	}
	return f, nil
}

func (f *File) start() error {
	info, err := f.raw.file.Stat()
	if err != nil {
		return err
	}
	if info.IsDir() {
		return errors.New("this is a folder; name a file inside it")
	}
	if f.regular = info.Mode().IsRegular(); f.regular {
		f.size = info.Size()
	}
	f.text, err = decode(&f.raw, &f.decoder)
	return err
}

func (f *File) Read(p []byte) (int, error) {
	n, err := f.text.Read(p)
	if err != nil && !errors.Is(err, io.EOF) {
		err = explain(f.path, err)
	}
	return n, err
}

// Close closes the file.
func (f *File) Close() error { return f.raw.file.Close() }

// Progress returns the bytes taken from disk so far and the size on disk,
// which is zero for a pipe.
func (f *File) Progress() (read, size int64) { return f.raw.read.Load(), f.size }

// ReadAll returns a file's text, unless it decodes to more than limit bytes
// or is plainly in a code page other than Windows-1252.
func ReadAll(path string, limit int64) ([]byte, error) {
	f, err := Open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	text, err := io.ReadAll(io.LimitReader(f, max(limit, limit+1)))
	if err != nil {
		return nil, err
	}
	if int64(len(text)) > limit {
		return nil, fmt.Errorf("%s: holds more than the limit of %d bytes; check that it is the right file", path, limit)
	}
	if line := otherCodePage(text); line > 0 && f.decoder.legacy {
		return nil, fmt.Errorf("%s:%d: the text is neither UTF-8 nor Windows-1252, and does not say which code page it is in; save it as UTF-8", path, line)
	}
	return text, nil
}

func explain(path string, err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	_, corrupt := errors.AsType[flate.CorruptInputError](err)
	switch {
	case errors.Is(err, io.ErrUnexpectedEOF):
		return fmt.Errorf("%s: the gzip data is truncated; download or copy the file again", path)
	case corrupt, errors.Is(err, gzip.ErrChecksum), errors.Is(err, gzip.ErrHeader):
		return fmt.Errorf("%s: the gzip data is damaged; download or copy the file again", path)
	}
	return fmt.Errorf("%s: %w", path, err)
}
