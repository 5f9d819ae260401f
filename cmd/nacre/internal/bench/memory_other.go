//go:build !unix

package bench

func peakMiB() *float64 { return nil }
