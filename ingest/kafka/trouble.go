package kafka

import (
	"cmp"
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/segmentio/kafka-go"

	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/ingest/lake"
	"github.com/nacre-markets/nacre/internal/disk"
)

// The version of the files that this package keeps in the data directory.
const format = 1

// Gap is events that never arrived, From to To. Those after them, up to Seen,
// have been passed over, because a stream in the lake has no holes.
type Gap struct {
	Format int `json:"format"`
	market.Stream
	Run  string `json:"run"`
	From uint64 `json:"from"`
	To   uint64 `json:"to"`
	Seen uint64 `json:"seen"`
}

// String says what is missing and how to refill it.
func (g Gap) String() string {
	return fmt.Sprintf("gap in %s %s engine %d: events %d to %d never arrived, so the lake stops before them. "+
		"Where the journal is, run `nacre publish --date %[1]s --venue %[2]s --engine %[3]d --from %[4]d` with your --kafka flags, then ingest",
		g.Date, g.Venue, g.Engine, g.From, g.To)
}

func gapsDir(l *lake.Lake) string     { return filepath.Join(l.Dir(), "kafka", "gaps") }
func setAsideDir(l *lake.Lake) string { return filepath.Join(l.Dir(), "kafka", "set-aside") }

func readGap(path string) (g Gap, ok bool) {
	text, err := os.ReadFile(path)
	return g, err == nil && json.Unmarshal(text, &g) == nil
}

// Gaps returns the gaps that have not been filled.
func Gaps(l *lake.Lake) (gaps []Gap) {
	entries, _ := os.ReadDir(gapsDir(l)) // most lakes have no such folder
	for _, entry := range entries {
		g, ok := readGap(filepath.Join(gapsDir(l), entry.Name()))
		if !ok || filepath.Ext(entry.Name()) != ".json" {
			continue
		}
		// The day may have been recorded some other way since.
		held, day, err := l.Day(context.Background(), g.Stream)
		if err != nil || held.Last < g.Seen && len(rivals(g.Stream, g.Run, day)) == 0 {
			gaps = append(gaps, g)
		}
	}
	return gaps
}

// updateGap makes a new gap last before its offsets are committed, and clears one that has been filled.
func (in *ingester) updateGap(stream market.Stream, p *progress, grew bool) error {
	if p.gap == nil && !grew {
		return nil
	}
	path := filepath.Join(gapsDir(in.lake), fmt.Sprintf("%s_%s_%02d.json", stream.Date, stream.Venue, stream.Engine))
	old, known := readGap(path)
	g := *cmp.Or(p.gap, &old)
	if p.gap = nil; old.Run == g.Run && known {
		g.Seen = max(g.Seen, old.Seen)
		if old.To > p.last {
			g.To = old.To
		}
	}
	if g.Seen <= p.last {
		if !known {
			return nil
		}
		in.Monitor.Log.Info("a gap has been filled", "date", stream.Date.String(), "venue", stream.Venue, "engine", stream.Engine)
		return os.Remove(path)
	}
	// A refill that has passed the hole still owes what was passed over.
	if g.Format, g.From = format, p.last+1; g.To < g.From {
		g.To = g.Seen
	}
	if !known {
		in.Monitor.Log.Error(g.String())
	}
	return keep(path, g)
}

// keep writes a file that must outlast the offset that led to it.
func keep(path string, contents any) error {
	text, err := json.Marshal(contents)
	if err != nil {
		return err
	}
	if err := disk.MkdirAll(disk.OS{}, filepath.Dir(path)); err != nil {
		return err
	}
	return disk.Publish(disk.OS{}, path+"."+rand.Text()+".tmp", path, append(text, '\n'))
}

func isKept(path string, contents any) bool {
	kept, _ := os.ReadFile(path)
	text, err := json.Marshal(contents)
	return err == nil && string(kept) == string(text)+"\n"
}

// putAside keeps a record whole, and returns the problem to report, unless an earlier reading has.
func (in *ingester) putAside(m *kafka.Message, cause error) (problems []string, isNew bool, err error) {
	headers := map[string]string{}
	for _, h := range m.Headers {
		headers[h.Key] = string(h.Value)
	}
	path := filepath.Join(setAsideDir(in.lake), fmt.Sprintf("%s_%d_%d.json", m.Topic, m.Partition, m.Offset))
	record := map[string]any{
		"format": format, "topic": m.Topic, "partition": m.Partition, "offset": m.Offset, "time": m.Time.UTC(),
		"reason": cause.Error(), "headers": headers, "key_base64": m.Key, "value_base64": m.Value,
	}
	if isKept(path, record) {
		return nil, false, nil
	}
	if err := keep(path, record); err != nil {
		return nil, false, err
	}
	// Of a whole day from another run, the first record says it all.
	if errors.Is(cause, errOtherRun) {
		if _, told := in.told.LoadOrStore(cause.Error(), true); told {
			return nil, true, nil
		}
	}
	in.Monitor.Log.Error("set a record aside", "topic", m.Topic, "partition", m.Partition, "offset", m.Offset, "reason", cause.Error(), "file", path)
	return []string{fmt.Sprintf("%s partition %d offset %d was set aside: %v", m.Topic, m.Partition, m.Offset, cause)}, true, nil
}
