package realism

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"

	"github.com/nacre-markets/nacre/analytics/internal/daily"
	"github.com/nacre-markets/nacre/analytics/internal/duck"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/ingest/lake"
)

// nasdaq is the venue of imported LOBSTER files.
const nasdaq = "nasdaq"

// side is one stock's day, or one options venue's day with the underlying whose returns are measured.
type side struct {
	snapshot *lake.Snapshot
	stream   lake.Stream
	symbol   string
	// measure sets these. Levels is the depth of an imported file.
	note   string
	levels int
}

func (s *side) isOptions() bool {
	return s.stream.Venue != nasdaq && s.stream.Venue != market.PearlEquities
}

// An import's note is the only place that keeps its file's depth.
var depthInNote = regexp.MustCompile(`\(best (?:(\d+) price levels|price level only)\)\. Quotes`)

// measure leaves the side's results in into, as the tables NAME_facts, NAME_curves and so on.
// It works in a database of its own, because the two sides can be in different lakes.
func (s *side) measure(ctx context.Context, into *duck.DB, name string, w window, memory int64) (err error) {
	day := *s.snapshot
	day.Streams = slices.DeleteFunc(slices.Clone(day.Streams), func(other lake.Stream) bool {
		return other.Date != s.stream.Date || other.Venue != s.stream.Venue || !s.isOptions() && other.Engine != s.stream.Engine
	})
	db, err := daily.OpenTables(ctx, &day, memory)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, db.Close()) }()
	if err := db.QueryRowContext(ctx, "SELECT coalesce(note, '') FROM sessions WHERE engine = ?", s.stream.Engine).Scan(&s.note); err != nil {
		return err
	}
	if s.stream.Source == market.Imported {
		// A file has been cut already, and its book cannot be rebuilt to cut it further.
		w.levels = 0
		if m := depthInNote.FindStringSubmatch(s.note); m != nil {
			s.levels, _ = strconv.Atoi(m[1]) // it is empty for one level
			s.levels = max(s.levels, 1)
		}
	}
	opens, _ := s.stream.Date.Hours()
	err = db.Run(ctx, fmt.Sprintf(`CREATE TABLE realism_subjects AS SELECT 1 AS subject, date, venue, engine, %s AS underlying,
		%t AS is_stock, %d AS opens_ns, %d AS closes_ns, nullif(%d, 0) AS levels FROM sessions WHERE engine = %d`,
		duck.Literal(s.symbol), !s.isOptions(), opens.Add(w.from), opens.Add(w.to), w.levels, s.stream.Engine))
	if err != nil {
		return err
	}
	defined := daily.Defined{"realism_subjects": true}
	// Defined together, the two compute what they share once.
	if err := defined.Add(ctx, db, sqlOf("facts")+"\n"+sqlOf("curves")); err != nil {
		return err
	}
	wanted := []string{"facts", "curves"}
	if s.isOptions() {
		wanted = append(wanted, "options", "arbitrage")
	}
	for _, query := range wanted {
		if err := defined.Add(ctx, db, sqlOf(query)); err != nil {
			return err
		}
		file := duck.Literal(filepath.Join(db.Scratch, query+".parquet"))
		if err := db.Run(ctx, fmt.Sprintf("COPY (\n%s\n) TO %s", sqlOf(query), file)); err != nil {
			return fmt.Errorf("realism/%s: %w", query, err)
		}
		if err := into.Run(ctx, fmt.Sprintf("CREATE TABLE %s_%s AS FROM read_parquet(%s)", name, query, file)); err != nil {
			return err
		}
	}
	return nil
}
