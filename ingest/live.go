package ingest

import (
	"cmp"
	"context"
	"errors"
	"log/slog"
	"strings"

	"github.com/nacre-markets/nacre/ingest/fixlog"
	"github.com/nacre-markets/nacre/ingest/internal/capture"
	"github.com/nacre-markets/nacre/ingest/lake"
)

// liveDrops record a drop copy until ctx is done, by the scheme of its address.
var liveDrops = map[string]func(ctx context.Context, to *lake.Lake, address string, o Options) (Summary, error){
	"fix": func(ctx context.Context, to *lake.Lake, address string, o Options) (Summary, error) {
		return fixlog.Record(ctx, to, address, o.ledger(), o.FIX, o.Log)
	},
	"ctd": func(ctx context.Context, to *lake.Lake, address string, o Options) (Summary, error) {
		port, err := capture.ParsePort(address)
		if err != nil {
			return Summary{}, err
		}
		return capture.Live{Port: port, Ledger: o.ledger(), Date: o.Date, Log: o.Log}.Record(ctx, to)
	},
}

func scheme(path string) string {
	if name, _, found := strings.Cut(path, "://"); found {
		return strings.ToLower(name)
	}
	return ""
}

func isLive(path string) bool { return liveDrops[scheme(path)] != nil }

// importLive's errors do not repeat the address, in which a password may have been put.
func importLive(ctx context.Context, to *lake.Lake, paths []string, o Options) (Result, error) {
	switch {
	case len(paths) > 1:
		return Result{}, errors.New("a live drop copy is imported on its own; run one import for each address, and another for files")
	case o.Replace:
		return Result{}, errors.New("a live drop copy resumes where it stopped, so it cannot replace a day; leave out --replace, or choose another --venue")
	}
	o.Log = cmp.Or(o.Log, slog.New(slog.DiscardHandler))
	summary, err := liveDrops[scheme(paths[0])](ctx, to, paths[0], o)
	return Result{Summary: &summary}, err
}
