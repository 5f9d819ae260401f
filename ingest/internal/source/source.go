// Package source turns a command's arguments into named streams of bytes, and
// tells what each holds by looking at it.
//
// An argument is a file, a pipe, a folder, a zip archive or "-". Whatever the
// compression, and in UTF-16 or not, the reader sees the plain content. Data
// that expands out of all proportion is refused as it is read, so a
// decompression bomb costs little time, and no memory or disk.
package source

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"
	"sync/atomic"
)

// InputsMax limits the files of one Set, those in folders and archives included.
const InputsMax = 100_000

// Set is everything that the arguments name.
type Set struct {
	Inputs []*Input // in the order named; a folder's or an archive's by name

	held    []io.Closer
	scratch string            // a temporary folder, once one is needed
	folders map[string]string // in scratch, by where their files came from
	excess  atomic.Int64      // bytes unpacked beyond what ExpansionMax allows
}

// Input is a file, a member of an archive, or standard input.
type Input struct {
	Name string // for people: a path, "logs.zip/monday.log" or "standard input"
	Path string // empty unless the input is a regular file of its own
	Kind Kind
	Why  string // the reason for Other

	set    *Set
	raw    func() (io.ReadCloser, error)
	size   int64 // of what raw gives; 0 for a pipe
	stored int64 // on disk, which is less in an archive
	read   atomic.Int64
	once   io.Reader // a pipe's content, since it cannot be opened again
	layers int       // of compression
	gzip   bool      // the outermost is gzip
}

// List expands files, folders, archives and "-", which stands for stdin. A file
// named outright must be empty or of a known kind; one found in a folder or an
// archive may be Other. At least one input is of a known kind.
func List(ctx context.Context, args []string, stdin io.Reader) (_ *Set, err error) {
	s := new(Set)
	defer func() {
		if err != nil {
			err = errors.Join(err, s.Close())
		}
	}()
	for i, arg := range args {
		switch {
		case arg != "-":
			err = s.addPath(ctx, arg)
		case slices.Contains(args[:i], arg):
			err = errors.New("standard input is named twice; give - once")
		default:
			err = s.addPipe(ctx, "standard input", stdin)
		}
		if err != nil {
			return nil, err
		}
	}
	if others := s.Of(Other); len(others) == len(s.Inputs) {
		return nil, nothingIn(args, others)
	}
	return s, nil
}

func nothingIn(args []string, others []*Input) error {
	const advice = "name a FIX log, a pcap or pcapng capture, or a LOBSTER file"
	switch len(others) {
	case 0:
		return fmt.Errorf("there are no files in %q; %s", args, advice)
	case 1:
		return fmt.Errorf("%s: %s; %s", others[0].Name, others[0].Why, advice)
	}
	return fmt.Errorf("none of the %d files can be read (%s: %s); %s", len(others), others[0].Name, others[0].Why, advice)
}

// Of returns the inputs of one kind.
func (s *Set) Of(kind Kind) []*Input {
	return slices.DeleteFunc(slices.Clone(s.Inputs), func(in *Input) bool { return in.Kind != kind })
}

// Progress returns the share of the bytes read so far. Any goroutine can call it.
func (s *Set) Progress() float64 {
	var read, size int64
	for _, in := range s.Inputs {
		if in.Kind != Other {
			read, size = read+min(in.read.Load(), in.size), size+in.size
		}
	}
	return float64(read) / float64(max(size, 1))
}

// Close releases what List holds.
func (s *Set) Close() (err error) {
	for _, c := range s.held {
		err = errors.Join(err, c.Close())
	}
	s.held = nil
	return errors.Join(err, os.RemoveAll(s.scratch))
}

// Piped reports whether the input can be opened only once.
func (in *Input) Piped() bool { return in.raw == nil && in.Kind != Other }

// Open returns the content, decompressed and out of UTF-16. Several inputs can
// be open at once, and Close need not wait for a Read. Errors do not repeat the
// input's name.
func (in *Input) Open() (io.ReadCloser, error) {
	if in.raw == nil {
		content := in.once
		if in.once = nil; content == nil {
			return nil, errors.New("a pipe cannot be read twice; save it as a file")
		}
		return io.NopCloser(content), nil
	}
	raw, err := in.raw()
	if err != nil {
		return nil, explain(err)
	}
	content, err := in.unpack(raw)
	if err != nil {
		raw.Close()
		return nil, err
	}
	return struct {
		io.Reader
		io.Closer
	}{content, raw}, nil
}

// named puts a name before an error, once.
func named(name string, err error) error {
	if err == nil {
		return nil
	}
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok && pathErr.Path == name {
		if err = pathErr.Err; errors.Is(err, fs.ErrNotExist) {
			err = fs.ErrNotExist
		}
	}
	return fmt.Errorf("%s: %w", name, err)
}
