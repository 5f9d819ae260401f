package event

import (
	"strings"
	"time"

	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/internal/words"
)

// RiskAction is what happened to a metric of the Risk Protection Monitor.
type RiskAction uint8

// The actions.
const (
	RiskTrigger RiskAction = iota + 1
	RiskWarning
	RiskReset
	RiskAdd
	RiskDelete
	RiskPause
	RiskResume
	RiskStatus // the reading of each minute
)

var riskActionWords = words.Of("trigger warning reset add delete pause resume status")

func (a RiskAction) String() string { return words.Name(riskActionWords, a) }

// Metric is one rate that the Risk Protection Monitor watches for a group of MPIDs.
type Metric struct {
	// Group and Name identify it. Route is the firm's own, and only passed on.
	Group, Name, Route string
	MPIDs              string // separated by spaces
	FIX                bool   // it counts FIX orders, and not binary ones
	Measure            Measure
	Limit              int64 // orders or contracts within Period
	Period             time.Duration
	Response           market.RPMResponse
	WarnPercent        int
}

// Covers reports whether an MPID is in the metric's group.
func (m *Metric) Covers(mpid string) bool {
	for member := range strings.SplitSeq(m.MPIDs, " ") {
		if member == mpid {
			return true
		}
	}
	return false
}

// Reading is a metric's state when something happened to it.
type Reading struct {
	Action RiskAction
	// ID counts the venue's readings of the day from 1, and is zero for RiskStatus.
	ID uint32
	// Value is the count now, and Peak the highest since the last RiskStatus.
	Value, Peak int64
	Metric
}

// Percent is Value as a share of Limit, rounded down and at most 255.
func (r *Reading) Percent() uint8 { return uint8(min(100*r.Value/max(r.Limit, 1), 255)) }

// Risk is a notification of the Risk Protection Monitor. Every engine of the
// venue has a copy, so a venue-wide port passes on those of engine 1 alone.
// A trigger's comes before the Protection events that carry it out.
type Risk struct {
	Head
	Reading
}

// SetRisk adds, deletes, pauses or resumes a metric, or with RiskStatus asks
// for a reading of each. Only RiskAdd needs more than the Group and Name.
// Send it to any one engine: it yields nothing itself, but linked engines
// each get a ReportRisk for what it changed.
type SetRisk struct {
	Action RiskAction
	Metric
}

// ReportRisk comes from the link between engines, and yields Risk.
type ReportRisk struct{ Reading }

func (*SetRisk) command()    {}
func (*ReportRisk) command() {}
