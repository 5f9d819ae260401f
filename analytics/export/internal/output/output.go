// Package output makes an export's files, and keeps each one's size, rows and
// checksum for the manifest. One goroutine owns a Dir.
package output

import (
	"bufio"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"hash"
	"io"
	"os"
	"path/filepath"
)

// Entry describes a finished file.
type Entry struct {
	Path   string `json:"path"` // with slashes, from the export's folder
	Rows   int64  `json:"rows"`
	Bytes  int64  `json:"bytes"`
	SHA256 string `json:"sha256"`
	About  any    `json:"about,omitempty"`
}

// Dir is a folder being filled.
type Dir struct {
	Root    string
	Entries []Entry

	open  map[*File]bool
	spare []*bufio.Writer
}

// File is a buffered file. Its first error sticks, and Finish returns it. It
// has no Close, so that a library cannot end it before its rows are stated.
type File struct {
	*bufio.Writer
	// About is anything more that the manifest should say of the file.
	About any

	dir  *Dir
	name string
	file *os.File
	sum  hash.Hash
}

// Create starts a new file, and the folders above it. The name has slashes.
func (d *Dir) Create(name string) (*File, error) {
	local, err := filepath.Localize(name)
	if err != nil {
		return nil, &os.PathError{Op: "create", Path: name, Err: err}
	}
	path := filepath.Join(d.Root, local)
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return nil, err
	}
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return nil, err
	}
	f := &File{dir: d, name: name, file: file, sum: sha256.New()}
	if n := len(d.spare); n > 0 {
		f.Writer, d.spare = d.spare[n-1], d.spare[:n-1]
	} else {
		f.Writer = bufio.NewWriterSize(nil, 1<<16)
	}
	f.Reset(io.MultiWriter(file, f.sum))
	if d.open == nil {
		d.open = map[*File]bool{}
	}
	d.open[f] = true
	return f, nil
}

// Finish closes the file and enters it in its Dir.
func (f *File) Finish(rows int64) error {
	flushErr := f.Flush()
	size, seekErr := f.file.Seek(0, io.SeekCurrent)
	d := f.dir
	delete(d.open, f)
	d.spare, f.Writer = append(d.spare, f.Writer), nil
	d.Entries = append(d.Entries, Entry{f.name, rows, size, hex.EncodeToString(f.sum.Sum(nil)), f.About})
	return errors.Join(flushErr, seekErr, f.file.Close())
}

// Alias gives a finished file a second name, which takes no space where the disk has hard links.
func (d *Dir) Alias(e Entry, name string) error {
	from, to := filepath.Join(d.Root, e.Path), filepath.Join(d.Root, name)
	if os.MkdirAll(filepath.Dir(to), 0o777) == nil && os.Link(from, to) == nil {
		e.Path = name
		d.Entries = append(d.Entries, e)
		return nil
	}
	in, err := os.Open(from)
	if err != nil {
		return err
	}
	defer in.Close()
	out, err := d.Create(name)
	if err != nil {
		return err
	}
	out.About = e.About
	_, err = io.Copy(out, in)
	return errors.Join(err, out.Finish(e.Rows))
}

// Abandon closes the files that a failed writer left unfinished.
func (d *Dir) Abandon() {
	for f := range d.open {
		_ = f.file.Close() // it is about to be removed
	}
	clear(d.open)
}
