package source

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
)

// SavedBytesMax limits an input that has to be copied to a temporary file.
const SavedBytesMax = 16 << 30

// File returns a file with the input's content, plain or gzipped, for readers
// that go by a file's name or read it twice. If the input is no such file, it is
// a copy that lasts until Close, beside the copies of the input's neighbours.
func (in *Input) File(ctx context.Context) (string, error) {
	if in.Path != "" && (in.layers == 0 || in.layers == 1 && in.gzip) {
		return in.Path, nil
	}
	name := filepath.Base(in.Name)
	for _, suffix := range []string{".zst", ".bz2", ".gz"} {
		name = strings.TrimSuffix(name, suffix)
	}
	return in.save(ctx, name)
}

func (in *Input) save(ctx context.Context, name string) (path string, err error) {
	defer func() { err = named(in.Name, err) }()
	file, err := in.set.create(filepath.Dir(in.Name), name)
	if err != nil {
		return "", err
	}
	defer func() { err = errors.Join(err, file.Close()) }()
	content, err := in.Open()
	if err != nil {
		return "", err
	}
	defer content.Close()
	size, err := patiently(ctx, func() (int64, error) { return io.Copy(file, io.LimitReader(content, SavedBytesMax+1)) })
	if size > SavedBytesMax {
		err = fmt.Errorf("it is larger than the limit of %d GiB for a temporary copy; unpack or save it as a file", SavedBytesMax>>30)
	}
	return file.Name(), err
}

// create makes a temporary file. Those of one origin share a folder, which never bears the origin's own path.
func (s *Set) create(origin, name string) (_ *os.File, err error) {
	if s.scratch == "" {
		if s.scratch, err = os.MkdirTemp("", "nacre-import-"); err != nil {
			return nil, err
		}
		s.folders = map[string]string{}
	}
	if dir, made := s.folders[origin]; made {
		if file, err := os.OpenFile(filepath.Join(dir, name), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600); !errors.Is(err, os.ErrExist) {
			return file, err
		}
	}
	if s.folders[origin], err = os.MkdirTemp(s.scratch, ""); err != nil {
		return nil, err
	}
	return os.Create(filepath.Join(s.folders[origin], name))
}
