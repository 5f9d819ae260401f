package lake

// Paths returns the files that hold a stream's rows of one table, in order,
// after checking each against the manifest.
func (s *Snapshot) Paths(stream *Stream, table string) (paths []string, err error) {
	for _, part := range stream.Parts {
		for _, f := range part.Files {
			if f.Table != table {
				continue
			}
			path := s.lake.path(filePath(stream.Stream, &part, table))
			if err := checkFile(path, f); err != nil {
				return nil, err
			}
			paths = append(paths, path)
		}
	}
	return paths, nil
}
