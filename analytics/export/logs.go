package export

import (
	"errors"
	"slices"

	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/ingest/lake"
)

const logAdvice = "hold members' own orders and fills, which a backtester would take for the whole market; " +
	"`nacre query \"FROM fills\" --out fills.parquet` writes them as they are"

// withoutLogs narrows a snapshot to the streams that show a market, with a note if that left any out.
func withoutLogs(snapshot *lake.Snapshot) (_ *lake.Snapshot, notes []string, err error) {
	narrowed := *snapshot
	narrowed.Streams = slices.DeleteFunc(slices.Clone(snapshot.Streams), isLog)
	switch {
	case len(narrowed.Streams) == len(snapshot.Streams):
		return snapshot, nil, nil
	case len(narrowed.Streams) == 0:
		return nil, nil, errors.New("the days chosen " + logAdvice)
	}
	return &narrowed, []string{"imported logs are left out: they " + logAdvice + "."}, nil
}

// Imported market data names no members.
func isLog(s lake.Stream) bool {
	return s.Source == market.Imported && slices.ContainsFunc(s.Parts, func(p lake.Part) bool {
		return slices.ContainsFunc(p.Files, func(f lake.File) bool { return f.Table == "members" && f.Rows > 0 })
	})
}
