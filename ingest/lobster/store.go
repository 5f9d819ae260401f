package lobster

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/ingest/lake"
)

// Every conflict is another writer's success, so this many can run at once.
const attemptsMax = 16

// destination is where in a lake a command's streams go.
type destination struct {
	lake       *lake.Lake
	venue      string
	source     string
	streamsMax int // in one day
	replace    bool
}

// placement is an input with its stream.
type placement struct {
	*input
	session market.Session
	already bool // the lake or an earlier input holds the same data
}

// stager writes one placement's stream.
type stager func(*lake.Txn, *placement, progress) error

// store places surveyed inputs, has stage write the new ones, and commits.
func (d *destination) store(ctx context.Context, inputs []*input, report progress, stage stager) (placed []placement, err error) {
	for range attemptsMax {
		if placed, err = d.attempt(ctx, inputs, report, stage); !errors.Is(err, lake.ErrConflict) {
			return placed, err
		}
	}
	return nil, fmt.Errorf("%w, %d times over; try again when fewer are writing", err, attemptsMax)
}

func (d *destination) attempt(ctx context.Context, inputs []*input, report progress, stage stager) ([]placement, error) {
	held, err := d.lake.Streams(ctx)
	if err != nil {
		return nil, err
	}
	p := plan{destination: d, held: held}
	for _, in := range inputs {
		if err := p.place(in); err != nil {
			return nil, err
		}
	}
	fresh := slices.DeleteFunc(slices.Clone(p.placed), func(at placement) bool { return at.already })
	if len(fresh) == 0 {
		return p.placed, nil
	}
	txn, err := d.lake.Begin()
	if err != nil {
		return nil, err
	}
	defer txn.Close()
	for _, old := range p.drops {
		txn.Drop(old)
	}
	for i := range fresh {
		if err := stage(txn, &fresh[i], report.piece(i, len(fresh))); err != nil {
			return nil, err
		}
	}
	return p.placed, txn.Commit(ctx)
}
