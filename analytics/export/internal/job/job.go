// Package job is what a format's writer is given: one day's tape, the user's
// options and somewhere to put files. A Format is called once for each day
// and venue, in order.
package job

import (
	"context"
	"time"

	"github.com/nacre-markets/nacre/analytics/export/internal/output"
	"github.com/nacre-markets/nacre/analytics/export/internal/recorded"
	"github.com/nacre-markets/nacre/analytics/export/internal/tape"
	"github.com/nacre-markets/nacre/analytics/internal/duck"
	"github.com/nacre-markets/nacre/engine/market"
)

// Options shape the files. Each but Depth and Feeds is zero unless the user gave it, and a
// format is given only those that it uses.
type Options struct {
	Tables   []string
	Depth    int // price levels a side; FullDepth for all
	Interval time.Duration
	Latency  time.Duration
	Rate     float64 // yearly interest, compounded continuously
	// StandardPrecision is for NautilusTrader builds whose numbers have 8 bytes.
	StandardPrecision bool
	MPIDs             []string
	FIXOnly           bool // leave out binary orders' executions, as a live FIX Drop does
	Feeds             []string
	Line              string // "a" or "b"; empty for both
}

// Values of Options.Depth.
const (
	FullDepth  = -1 // every level
	UsualDepth = 10
	DepthMax   = 9999 // what a LOBSTER file's name has room for
)

// Job is one day to write.
type Job struct {
	Context context.Context
	*tape.Day
	// Recorded is the same day as the events that were journaled, members and all.
	Recorded *recorded.Day
	Options
	Out *output.Dir
	// SharedSymbols says that the export has some symbol on two venues on one date.
	SharedSymbols bool
	// DB has the lake's tables for the day, and none of the views derived from them.
	DB *duck.DB
}

// Ports returns a drop port for each of the MPIDs.
func (o *Options) Ports() (ports []market.Port) {
	for _, mpid := range o.MPIDs {
		ports = append(ports, market.Port{MPIDs: []string{mpid}, FIXTerms: market.FIXTerms{RiskEvents: true}})
	}
	return ports
}

// Format writes a day's files.
type Format func(*Job) error
