//go:build unix

package bench

import (
	"runtime"
	"syscall"
)

// peakMiB returns the most memory that the process has held, DuckDB's included.
func peakMiB() *float64 {
	var usage syscall.Rusage
	if syscall.Getrusage(syscall.RUSAGE_SELF, &usage) != nil {
		return nil
	}
	if runtime.GOOS == "darwin" { // which counts bytes, not KiB
		return new(float64(usage.Maxrss) / (1 << 20))
	}
	return new(float64(usage.Maxrss) / (1 << 10))
}
