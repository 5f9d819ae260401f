// Package source turns a command's arguments into named streams of bytes.
package source

import (
	"context"
	"errors"
	"io"
)

// Kind is what an input holds, judged by its content.
type Kind string

// The kinds. Their values read well in a sentence.
const (
	FIXLog  Kind = "FIX log"
	Capture Kind = "capture"
	LOBSTER Kind = "LOBSTER file"
	Other   Kind = "other"
)

// Set is everything that the arguments name.
type Set struct {
	Inputs []*Input // in the order named; a folder's or an archive's by name
}

// Input is a file, a member of an archive, or standard input.
type Input struct {
	Name string // for people: a path, "logs.zip/monday.log" or "standard input"
	Path string // empty unless the input is a regular file of its own
	Kind Kind
	Why  string // the reason for Other
}

// List expands files, folders, archives and "-", which stands for stdin. A file
// named outright must be of a known kind; one found in a folder or an archive may be Other.
func List(ctx context.Context, args []string, stdin io.Reader) (*Set, error) {
	return nil, errors.ErrUnsupported
}

// Of returns the inputs of one kind.
func (s *Set) Of(kind Kind) []*Input { return nil }

// Progress returns the share of the bytes read so far. Any goroutine can call it.
func (s *Set) Progress() float64 { return 0 }

// Close releases what List holds.
func (s *Set) Close() error { return nil }

// Open returns the content, decompressed and out of UTF-16. Several inputs can
// be open at once. Errors do not repeat the input's name.
func (in *Input) Open() (io.ReadCloser, error) { return nil, errors.ErrUnsupported }
