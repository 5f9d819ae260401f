// Package ingest imports whatever a user brings into a lake: FIX logs, packet
// captures and LOBSTER files, told apart by their content.
//
//	result, err := ingest.Import(ctx, lake, paths, options)
//
// The logs and captures of one call are committed together or not at all, and
// every message in them is accounted for in the Summary. Importing the same
// data again adds nothing. Calls can run side by side, in any process.
package ingest

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"slices"
	"strings"
	"time"

	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/ingest/fixlog"
	"github.com/nacre-markets/nacre/ingest/internal/ledger"
	"github.com/nacre-markets/nacre/ingest/internal/source"
	"github.com/nacre-markets/nacre/ingest/lake"
	"github.com/nacre-markets/nacre/ingest/lobster"
)

// Options are an import's choices. The zero value will do.
type Options struct {
	// Venue is the name under which logs and captures are recorded.
	Venue string
	// Replace drops the earlier imports that this one overlaps.
	Replace bool
	// SharedIDs says that all counterparties draw on one set of ids.
	SharedIDs bool
	FIX       fixlog.Options
	// Protocol and Date are for captures that do not tell their own.
	Protocol string
	Date     market.Date
	// FeesOn gives the schedule that prices a MIAX venue's fills on a day.
	FeesOn func(market.Date) (name string, rates []market.FeeRate)
	// OnExecution, unless nil, is told of every fill, bust and correction as it is read, repeats included.
	OnExecution func(Execution)
	// Stdin is what "-" names.
	Stdin io.Reader
	// Log, unless nil, hears of a live drop copy's logons and lost connections.
	Log *slog.Logger
	// Progress, unless nil, is told the share of the work done, from any one goroutine at a time.
	Progress func(fraction float64)
}

type (
	// Summary counts what became of each message.
	Summary = ledger.Summary
	// Remark is one of a Summary's reasons or notes.
	Remark = ledger.Remark
	// Place is a line of a log or a frame of a capture.
	Place = ledger.Place
)

// Result is what an import did.
type Result struct {
	// Summary is of the logs and captures, and nil if there were none.
	Summary *Summary
	// Captures are the files whose places in the Summary are frames, not lines.
	Captures []string
	LOBSTER  []lobster.Imported
	// LeftOut says of each file that was not read which it is, and why.
	LeftOut []string
}

// Import records files, folders, archives and "-", or until ctx is done the live drop copy at one address.
func Import(ctx context.Context, to *lake.Lake, paths []string, o Options) (_ Result, err error) {
	if err := o.check(); err != nil {
		return Result{}, err
	}
	if slices.ContainsFunc(paths, isLive) {
		return importLive(ctx, to, paths, o)
	}
	set, err := source.List(ctx, paths, o.Stdin)
	if err != nil {
		return Result{}, err
	}
	defer func() { err = errors.Join(err, set.Close()) }()
	var result Result
	for _, in := range set.Inputs {
		switch in.Kind {
		case source.Capture:
			result.Captures = append(result.Captures, in.Name)
		case source.Other:
			result.LeftOut = append(result.LeftOut, in.Name+": "+in.Why)
		}
	}
	flow := set.Of(source.LOBSTER)
	if len(flow)+len(result.LeftOut) == len(set.Inputs) {
		if o.Venue != "" {
			return Result{}, errors.New("LOBSTER files are always recorded under the venue nasdaq; leave out --venue")
		}
		result.LOBSTER, err = importLOBSTER(ctx, to, flow, o)
		return result, err
	}
	// LOBSTER files are a commit of their own. It comes last before the ledger's,
	// so that bad data of either kind leaves the lake as it was.
	result.Summary, err = importMessages(ctx, to, set, o, func() (err error) {
		if len(flow) > 0 && result.LOBSTER == nil {
			result.LOBSTER, err = importLOBSTER(ctx, to, flow, Options{Replace: o.Replace})
		}
		return err
	})
	return result, err
}

func importLOBSTER(ctx context.Context, to *lake.Lake, inputs []*source.Input, o Options) ([]lobster.Imported, error) {
	var paths, names []string
	for _, in := range inputs {
		if in.Piped() {
			return nil, fmt.Errorf("%s: only a LOBSTER file's name gives its ticker and date; save the data under that name", in.Name)
		}
		path, err := in.File(ctx)
		if err != nil {
			return nil, err
		}
		if paths = append(paths, path); path != in.Name {
			names = append(names, path, in.Name)
		}
	}
	imported, err := lobster.Import(ctx, to, paths, lobster.Options{Replace: o.Replace, Progress: o.Progress})
	// The user knows nothing of the temporary copies.
	asNamed := strings.NewReplacer(names...)
	if err != nil && len(names) > 0 {
		err = errors.New(asNamed.Replace(err.Error()))
	}
	for i := range imported {
		imported[i].File = asNamed.Replace(imported[i].File)
	}
	return imported, err
}

// watch reports progress until stop is called.
func watch(set *source.Set, report func(float64)) (stop func()) {
	if report == nil {
		return func() {}
	}
	done := make(chan struct{})
	go func() {
		for tick := time.Tick(100 * time.Millisecond); ; {
			select {
			case <-tick:
				report(set.Progress())
			case <-done:
				return
			}
		}
	}()
	return func() { done <- struct{}{} }
}
