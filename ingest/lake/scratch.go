package lake

import "os"

// Scratch returns a nameless file on the data directory's disk, since the system's
// temporary folder may be memory. It outlives the Txn, and is gone once closed.
func (t *Txn) Scratch() (*os.File, error) {
	file, err := os.CreateTemp(t.dir, "scratch")
	if err != nil {
		return nil, err
	}
	_ = os.Remove(file.Name()) // where an open file cannot be removed, it goes with the staging folder
	return file, nil
}
