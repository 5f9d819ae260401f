// Package job is what a format's writer is given: one day's tape, the user's
// options and somewhere to put files. A Format is called once for each day
// and venue, in order.
package job

import (
	"context"
	"time"

	"github.com/nacre-markets/nacre/analytics/export/internal/output"
	"github.com/nacre-markets/nacre/analytics/export/internal/tape"
	"github.com/nacre-markets/nacre/analytics/internal/duck"
)

// Options shape the files. Each but Depth is zero unless the user gave it, and a
// format is given only those that it uses.
type Options struct {
	Tables   []string
	Depth    int // price levels a side; FullDepth for all
	Interval time.Duration
	Latency  time.Duration
	Rate     float64 // yearly interest, compounded continuously
	// StandardPrecision is for NautilusTrader builds whose numbers have 8 bytes.
	StandardPrecision bool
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
	Options
	Out *output.Dir
	// SharedSymbols says that the export has some symbol on two venues on one date.
	SharedSymbols bool
	// DB has the lake's tables for the day, and none of the views derived from them.
	DB *duck.DB
}

// Format writes a day's files.
type Format func(*Job) error
