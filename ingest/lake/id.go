package lake

import (
	"bytes"
	"context"
	"crypto/rand"
	"errors"
	"os"
	"strings"

	"github.com/nacre-markets/nacre/internal/disk"
)

// ID returns a name that is this lake's alone, making one if need be. Every
// process that fills the lake gets the same.
func (l *Lake) ID(ctx context.Context) (string, error) {
	if err := disk.MkdirAll(l.fs, l.path(lakeDir)); err != nil {
		return "", err
	}
	var id []byte
	err := l.withManifests(ctx, func() (err error) {
		if id, err = os.ReadFile(l.path(lakeDir, "_id")); !errors.Is(err, os.ErrNotExist) {
			return err
		}
		id = []byte(strings.ToLower(rand.Text()[:12]) + "\n")
		return disk.Publish(l.fs, l.path(lakeDir, ".id.tmp"), l.path(lakeDir, "_id"), id)
	})
	return string(bytes.TrimSpace(id)), err
}
