package fixlog

// recentMin is how far back a log's messages can be matched with one another.
const recentMin = 100_000

// recent is a map that keeps at least its last recentMin entries, and at most twice as many.
type recent[V any] struct{ newer, older map[uint64]V }

func (r *recent[V]) empty() bool { return r.newer == nil }

func (r *recent[V]) get(key uint64) (V, bool) {
	value, ok := r.newer[key]
	if !ok {
		value, ok = r.older[key]
	}
	return value, ok
}

func (r *recent[V]) put(key uint64, value V) {
	if len(r.newer) == recentMin {
		r.newer, r.older = r.older, r.newer
		clear(r.newer)
	}
	if r.newer == nil {
		r.newer = map[uint64]V{}
	}
	r.newer[key] = value
}

// forget leaves the older entries alone, since they are on their way out.
func (r *recent[V]) forget(key uint64) { delete(r.newer, key) }
