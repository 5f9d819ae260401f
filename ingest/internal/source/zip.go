package source

import (
	"archive/zip"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path"
	"slices"
	"strings"

	"github.com/klauspost/compress/flate"
	"github.com/klauspost/compress/zstd"
)

func (s *Set) addZip(ctx context.Context, name, file string, outright bool) error {
	info, err := os.Stat(file)
	if err != nil {
		return named(name, err)
	}
	// Members are only read, never written under their own paths, so an insecure one does no harm.
	z, err := zip.OpenReader(file)
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) {
		return named(name, explain(err))
	}
	if slices.ContainsFunc(z.File, func(f *zip.File) bool { return f.Name == "[Content_Types].xml" }) {
		z.Close()
		return s.add(&Input{Name: name, Kind: Other, Why: "it is an .xlsx workbook or another Office document", set: s}, outright)
	}
	s.held = append(s.held, z)
	// The standard decompressor is slower, and closing it waits for a Read.
	z.RegisterDecompressor(zip.Deflate, func(r io.Reader) io.ReadCloser { return io.NopCloser(flate.NewReader(r)) })
	z.RegisterDecompressor(zstd.ZipMethodWinZip, func(r io.Reader) io.ReadCloser { return io.NopCloser(unzstd(r)) })

	left := uint64(info.Size())
	for _, f := range z.File {
		if f.CompressedSize64 > left || f.UncompressedSize64 > math.MaxInt64/InputsMax {
			return fmt.Errorf("%s: its members claim more bytes than it has, so it is damaged or a decompression bomb", name)
		}
		left -= f.CompressedSize64
	}
	members := slices.SortedStableFunc(slices.Values(z.File), func(a, b *zip.File) int { return strings.Compare(a.Name, b.Name) })
	for _, f := range members {
		if err := s.addMember(ctx, name+"/"+f.Name, f); err != nil {
			return err
		}
	}
	return nil
}

func (s *Set) addMember(ctx context.Context, name string, f *zip.File) error {
	const encrypted = 1
	switch {
	case f.FileInfo().IsDir():
		return nil
	case strings.HasPrefix(path.Base(f.Name), "."):
		return s.leaveOut(name, "it is hidden")
	case f.Flags&encrypted != 0:
		return fmt.Errorf("%s: it is protected by a password; unzip it first", name)
	}
	in := &Input{Name: name, set: s, raw: f.Open, size: int64(f.UncompressedSize64), stored: int64(f.CompressedSize64)}
	if err := in.identify(ctx); err != nil {
		return err
	}
	return s.add(in, false)
}
