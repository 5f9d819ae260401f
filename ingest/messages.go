package ingest

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/ingest/fixlog"
	"github.com/nacre-markets/nacre/ingest/internal/capture"
	"github.com/nacre-markets/nacre/ingest/internal/ledger"
	"github.com/nacre-markets/nacre/ingest/internal/source"
	"github.com/nacre-markets/nacre/ingest/lake"
	"github.com/nacre-markets/nacre/ingest/pcap"
	"github.com/nacre-markets/nacre/internal/fixscan"
)

// Each conflict means that another import got through, so only a busy lake uses these up.
const attemptsMax = 20

func (o Options) check() error {
	if known := pcap.Protocols(); o.Protocol != "" && !slices.Contains(known, strings.ToLower(o.Protocol)) {
		return fmt.Errorf("there is no protocol %q: use %s", o.Protocol, strings.Join(known, ", "))
	}
	return o.FIX.Check()
}

func (o Options) ledger() ledger.Options {
	options := ledger.Options{Venue: o.Venue, Replace: o.Replace, SharedIDs: o.SharedIDs, FeesOn: o.FeesOn}
	if o.OnExecution != nil {
		options.OnExecution = func(file string, date market.Date, r *ledger.Record) { o.OnExecution(executionOf(file, date, r)) }
	}
	return options
}

// importMessages records the logs and captures, starting over if another import gets in first.
func importMessages(ctx context.Context, to *lake.Lake, set *source.Set, o Options, beforeCommit func() error) (*Summary, error) {
	defer watch(set, o.Progress)()
	for attempt := 1; ; attempt++ {
		summary, err := tryMessages(ctx, to, set, o, beforeCommit)
		if !errors.Is(err, lake.ErrConflict) {
			return summary, err
		}
		if attempt == attemptsMax || slices.ContainsFunc(set.Inputs, (*source.Input).Piped) {
			return nil, fmt.Errorf("another import changed the same days meanwhile, so nothing was recorded; run this one again (%w)", err)
		}
	}
}

func tryMessages(ctx context.Context, to *lake.Lake, set *source.Set, o Options, beforeCommit func() error) (*Summary, error) {
	l, err := ledger.Open(ctx, to, o.ledger())
	if err != nil {
		return nil, err
	}
	defer l.Close()
	if captures := set.Of(source.Capture); len(captures) > 0 {
		if err := capture.Import(ctx, l, captures, capture.Options{Protocol: o.Protocol, Date: o.Date, FIX: o.FIX}); err != nil {
			return nil, err
		}
	}
	if err := readLogs(ctx, l, set.Of(source.FIXLog), o.FIX); err != nil {
		return nil, err
	}
	if err := beforeCommit(); err != nil {
		return nil, err
	}
	if err := l.Commit(); err != nil {
		return nil, err
	}
	// Long text is taken for a log until it has been read. Busts are counted only by the commit.
	s, logs := l.Summary(), set.Of(source.FIXLog)
	noMessage := s.Read == 0 || len(s.Skips) == 1 && s.Skips[0].Text == string(fixscan.NoMessage) && s.Skips[0].Count == s.Read
	if noMessage && len(logs)+len(set.Of(source.Other)) == len(set.Inputs) {
		return nil, fmt.Errorf("%s: it holds no FIX message, and is no capture or LOBSTER file", logs[0].Name)
	}
	return &s, nil
}

func readLogs(ctx context.Context, l *ledger.Ledger, logs []*source.Input, o fixlog.Options) error {
	translator, err := fixlog.NewTranslator(l, o)
	if err != nil {
		return err
	}
	for _, in := range logs {
		content, err := in.Open()
		if err == nil {
			err = translator.Read(ctx, in.Name, content)
			content.Close()
		}
		if err != nil {
			return fmt.Errorf("%s: %w", in.Name, err)
		}
	}
	return nil
}
