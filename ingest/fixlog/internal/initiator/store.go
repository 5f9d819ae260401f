package initiator

import (
	"encoding/json"
	"errors"
	"fmt"
	"hash/fnv"
	"io/fs"
	"net/url"
	"os"
	"path/filepath"

	"github.com/gofrs/flock"

	"github.com/nacre-markets/nacre/internal/disk"
	"github.com/nacre-markets/nacre/internal/fixscan"
)

const storeVersion = 1

// place is an application message in the venue's sequence. A number alone would
// not do: the venue may have begun a new day and passed that number since.
type place struct {
	Seq    int64  `json:"seq"`
	Digest uint64 `json:"digest,string"`
}

func placeOf(m *fixscan.Message) place {
	var sum uint64
	hash := fnv.New64a()
	for _, f := range m.Fields {
		switch f.Tag {
		case 9, 10, 43, 52, 97, 122, 369: // a resend changes these
		default:
			// A sum, since a resend can also reorder the fields.
			hash.Reset()
			_, _ = hash.Write(m.Value(f))
			sum += hash.Sum64() * uint64(2*f.Tag+1)
		}
	}
	return place{m.Line, sum}
}

// store is a session's file, which one process holds at a time.
type store struct {
	Version int `json:"version"`
	// Sent is saved before the message leaves, since a venue refuses a number twice.
	Sent int64 `json:"sent"`
	// Recorded is saved after the commit that covers it.
	Recorded    place  `json:"recorded"`
	Destination string `json:"destination"`

	path string
	lock *flock.Flock
}

// openStore names the file by the CompIDs alone, so that a backup host resumes the same session.
func openStore(dir string, a *Address) (*store, error) {
	if err := disk.MkdirAll(disk.OS{}, dir); err != nil {
		return nil, err
	}
	name := filepath.Join(dir, url.QueryEscape(a.Sender)+"@"+url.QueryEscape(a.Target))
	s := &store{Version: storeVersion, path: name + ".json", lock: flock.New(name + ".lock")}
	if held, err := s.lock.TryLock(); err != nil {
		return nil, err
	} else if !held {
		return nil, fmt.Errorf("another import is recording the session of %s with %s; stop it first", a.Sender, a.Target)
	}
	if err := s.load(); err != nil {
		return nil, errors.Join(err, s.close())
	}
	return s, nil
}

func (s *store) load() error {
	text, err := os.ReadFile(s.path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil
	case err != nil:
		return err
	case json.Unmarshal(text, s) != nil || s.Sent < 0 || s.Recorded.Seq < 0:
		return fmt.Errorf("%s is damaged; delete it, and the venue will be asked for the whole session again", s.path)
	case s.Version > storeVersion:
		return fmt.Errorf("%s was written by a newer Nacre; upgrade", s.path)
	}
	return nil
}

func (s *store) save() error {
	text, err := json.Marshal(s)
	if err != nil {
		return err
	}
	return disk.Publish(disk.OS{}, s.path+".new", s.path, append(text, '\n'))
}

func (s *store) close() error { return s.lock.Close() }
