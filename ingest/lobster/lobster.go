// Package lobster brings LOBSTER's Nasdaq order flow into a lake. Import
// records a message file as it happened; Replay sends its orders through
// Nacre's engine and compares the fills.
//
// A file becomes one stream. A call commits everything or nothing, adds
// nothing for data that the lake already holds, and refuses a file whose
// trades would be counted twice. Calls can run side by side, in any process.
//
// A file is read twice, first to check and identify it, then to record it.
// Memory follows the orders resting, not the length of the file.
package lobster

// Options adjust Import and Replay.
type Options struct {
	// Replace drops the streams that a file overlaps, instead of refusing the file.
	Replace bool
	// Progress, unless nil, is told the share of the work done, rising to 1.
	Progress func(fraction float64)
}

// A stream holds one stock.
const (
	instrumentID = 1
	classID      = 1
)

// Checking a file takes about this share of the time; recording it, the rest.
const surveyShare = 0.25

// progress is told how much of some piece of work is done, from 0 to 1.
type progress func(fraction float64)

// progress never falls, even when a conflict makes the work start over.
func (o Options) progress() progress {
	var reached float64
	return func(fraction float64) {
		if fraction = min(fraction, 1); o.Progress != nil && fraction > reached {
			reached = fraction
			o.Progress(fraction)
		}
	}
}

// span returns the progress of the piece that runs from one fraction to another.
func (p progress) span(from, to float64) progress {
	return func(fraction float64) { p(from + fraction*(to-from)) }
}

// piece returns the progress of piece i among n equal ones.
func (p progress) piece(i, n int) progress {
	return p.span(float64(i)/float64(n), float64(i+1)/float64(n))
}
