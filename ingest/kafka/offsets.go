package kafka

import (
	"fmt"
	"io"
	"os"
	"path/filepath"

	drop "github.com/nacre-markets/nacre/drop/kafka"
	"github.com/nacre-markets/nacre/internal/disk"
)

// The lake notes its own offsets beside the group's, and reading resumes from
// the lower. So a lake restored from a backup, or given another lake's group,
// misses nothing. A note that is lost only causes records to be read again.

func (in *ingester) offsetPath(partition int) string {
	return filepath.Join(in.lake.Dir(), "lake", "_offsets", fmt.Sprintf("%s_%s_%d", in.topic.Name, drop.RunOf(in.topic.Cluster), partition))
}

// notedOffset is negative if there is none.
func (in *ingester) notedOffset(partition int) int64 {
	text, _ := os.ReadFile(in.offsetPath(partition))
	var version int
	var offset int64
	if _, err := fmt.Sscanf(string(text), "format %d offset %d\n", &version, &offset); err != nil || version != format {
		return -1
	}
	return offset
}

func (in *ingester) noteOffset(partition int, offset int64) error {
	if err := os.MkdirAll(filepath.Dir(in.offsetPath(partition)), 0o777); err != nil {
		return err
	}
	return disk.Replace(in.offsetPath(partition), func(w io.Writer) error {
		_, err := fmt.Fprintf(w, "format %d offset %d\n", format, offset)
		return err
	})
}
