package surveil

import "github.com/nacre-markets/nacre/internal/disk"

// On returns the store as it is written through another file system.
func (s *Store) On(fs disk.FS) *Store { return &Store{s.dir, fs} }
