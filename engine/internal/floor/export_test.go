package floor

// Queued returns how many goroutines wait for the lock.
func (f *Floor) Queued() int { return int(f.queued.Load()) }
