//go:build unix

package main

import (
	"path/filepath"
	"strconv"
	"testing"
)

// resumesAfterAKill interrupts a run at some point of its third day, and compares the outcome with a run made in one go.
func resumesAfterAKill(r *rig, flags, via string) {
	r.Helper()
	// Good Friday and a weekend lie within it, and Thursday's series expire.
	const run = " --date 2026-03-31 --events 60000 "
	r.run("nacre simulate --data exchange --days 6" + run + flags)

	p := r.start("nacre simulate --data lake --days 500" + run + flags + via)
	r.await(p, "day 2 of", 1)
	r.eventually("a day under way", func() bool {
		staged, _ := filepath.Glob(filepath.Join(r.dir, "lake", ".staging", "*"))
		return len(staged) > 0
	})
	r.check(p.Process.Kill())
	r.expect(p, false)

	// The kill can land late, so both go as far as it could have got.
	days, _ := filepath.Glob(filepath.Join(r.dir, "lake", "journal", "date=*"))
	length := " --days " + strconv.Itoa(max(len(days)+1, 6))
	r.run("nacre simulate --data exchange" + length + run + flags)
	r.run("nacre simulate --data lake"+length+run+flags+via, "2026-04-01: already in the lake", "2026-04-06")
	r.same()
}

func TestAKilledRunResumes(t *testing.T) {
	for _, flags := range []string{"--abuse", "--venue pearl-equities --regime earnings-gap --regime-day 4"} {
		resumesAfterAKill(rigAt(t, ""), flags, "")
	}
}

func TestAKilledRunResumesThroughKafka(t *testing.T) { resumesAfterAKill(newRig(t), "", " KAFKA ") }
