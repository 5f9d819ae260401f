package source

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
)

func (s *Set) addPath(ctx context.Context, path string) error {
	info, err := os.Stat(path)
	switch {
	case err != nil:
		return named(path, err)
	case info.IsDir():
		return s.addFolder(ctx, path)
	case info.Mode().IsRegular():
		return s.addFile(ctx, path, info.Size(), true)
	}
	// Opening a named pipe waits for its writer.
	pipe, err := patiently(ctx, func() (*os.File, error) { return os.Open(path) })
	if err != nil {
		return named(path, err)
	}
	s.held = append(s.held, pipe)
	return s.addPipe(ctx, path, pipe)
}

func (s *Set) addFolder(ctx context.Context, dir string) error {
	entries, err := os.ReadDir(dir)
	if err != nil {
		return named(dir, err)
	}
	for _, entry := range entries {
		path := filepath.Join(dir, entry.Name())
		switch info, statErr := os.Stat(path); {
		case strings.HasPrefix(entry.Name(), "."):
			err = s.leaveOut(path, "it is hidden")
		case statErr != nil && entry.Type() == os.ModeSymlink:
			err = s.leaveOut(path, "it is a broken link")
		case statErr != nil:
			err = named(path, statErr)
		case info.Mode().IsRegular():
			err = s.addFile(ctx, path, info.Size(), false)
		case !entry.IsDir():
			err = s.leaveOut(path, "it is a pipe, a device or a link to a folder")
		case isDataDirectory(path):
			err = s.leaveOut(path, "it is a data directory of Nacre's")
		default:
			err = s.addFolder(ctx, path)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// The FIX sessions kept in a data directory would pass for logs.
func isDataDirectory(dir string) bool {
	_, err := os.Stat(filepath.Join(dir, "lake", "catalog.sql"))
	return err == nil
}

func (s *Set) addFile(ctx context.Context, path string, size int64, outright bool) error {
	in := &Input{Name: path, Path: path, set: s, size: size, stored: size, raw: func() (io.ReadCloser, error) { return os.Open(path) }}
	if err := in.identify(ctx); err != nil {
		return err
	}
	if in.Kind == archive && in.layers == 0 {
		return s.addZip(ctx, path, path, outright)
	}
	return s.add(in, outright)
}

func (s *Set) addPipe(ctx context.Context, name string, pipe io.Reader) error {
	in := &Input{Name: name, set: s}
	content, err := patiently(ctx, func() (io.Reader, error) {
		content, err := in.unpack(pipe)
		if err != nil {
			return nil, err
		}
		head, err := in.sniff(content)
		return io.MultiReader(bytes.NewReader(head), content), err
	})
	if err != nil {
		return named(name, err)
	}
	if in.once = content; in.Kind != archive {
		return s.add(in, true)
	}
	// A zip archive's directory is at its end.
	path, err := in.save(ctx, "piped.zip")
	if err != nil {
		return err
	}
	return s.addZip(ctx, name, path, true)
}

func (s *Set) leaveOut(name, why string) error {
	return s.add(&Input{Name: name, Kind: Other, Why: why, set: s}, false)
}

func (s *Set) add(in *Input, outright bool) error {
	if len(s.Inputs) == InputsMax {
		return fmt.Errorf("%s: there are more than the limit of %d files; take them a part at a time", in.Name, InputsMax)
	}
	if in.Kind == archive {
		in.Kind, in.Why = Other, "it is a zip archive that was packed again, so unpack it first"
	}
	if outright && in.Kind == Other && in.Why != empty {
		return nothingIn(nil, []*Input{in})
	}
	s.Inputs = append(s.Inputs, in)
	return nil
}

// patiently runs what may block on a pipe, and abandons it if the context ends first.
func patiently[T any](ctx context.Context, work func() (T, error)) (T, error) {
	var result, none T
	done := make(chan error, 1)
	go func() {
		var err error
		result, err = work()
		done <- err
	}()
	select {
	case err := <-done:
		return result, err
	case <-ctx.Done():
		return none, ctx.Err()
	}
}
