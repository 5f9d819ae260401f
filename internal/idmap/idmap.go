// Package idmap is a hash table for ids that come and go by the million. Go's
// own map spends several times as long on a put and a delete, and each follower
// of a live engine makes both for every order.
//
// Keys should be a counter's, not an adversary's: the hash has no secret. A Map
// never shrinks, and at its working size allocates nothing. One goroutine owns it.
package idmap

import "math/bits"

// Map is an open-addressed table. The zero value is empty.
type Map[K ~uint64, V any] struct {
	slots []slot[K, V] // a power of two, at most half of them used
	shift uint
	used  int
}

type slot[K ~uint64, V any] struct {
	key   K
	used  bool
	value V
}

// Multiplying by 2⁶⁴ over the golden ratio spreads out evenly spaced keys.
func (m *Map[K, V]) home(key K) int { return int(uint64(key) * 0x9e3779b97f4a7c15 >> (m.shift & 63)) }

// find returns a key's slot, or the free one where it belongs.
func (m *Map[K, V]) find(key K) int {
	i := m.home(key)
	for m.slots[i].used && m.slots[i].key != key {
		i = (i + 1) & (len(m.slots) - 1)
	}
	return i
}

// Get returns a key's value, or the zero value and false.
func (m *Map[K, V]) Get(key K) (value V, ok bool) {
	if m.used == 0 {
		return value, false
	}
	s := &m.slots[m.find(key)]
	return s.value, s.used
}

// Put sets a key's value.
func (m *Map[K, V]) Put(key K, value V) {
	if 2*m.used >= len(m.slots) {
		m.grow()
	}
	s := &m.slots[m.find(key)]
	if !s.used {
		m.used++
	}
	s.key, s.used, s.value = key, true, value
}

func (m *Map[K, V]) grow() {
	old := m.slots
	m.slots = make([]slot[K, V], max(2*len(old), 1024))
	m.shift = uint(64 - bits.TrailingZeros(uint(len(m.slots))))
	for _, s := range old {
		if s.used {
			m.slots[m.find(s.key)] = s
		}
	}
}

// Delete removes a key, if it is there.
func (m *Map[K, V]) Delete(key K) {
	if m.used == 0 {
		return
	}
	hole, mask := m.find(key), len(m.slots)-1
	if !m.slots[hole].used {
		return
	}
	// A search stops at a free slot, so keys that had to pass the hole move back into it.
	for i := (hole + 1) & mask; m.slots[i].used; i = (i + 1) & mask {
		if (i-m.home(m.slots[i].key))&mask >= (i-hole)&mask {
			m.slots[hole], hole = m.slots[i], i
		}
	}
	m.slots[hole] = slot[K, V]{}
	m.used--
}

// Values is an iter.Seq of the values, in no useful order.
func (m *Map[K, V]) Values(yield func(V) bool) {
	for i := range m.slots {
		if m.slots[i].used && !yield(m.slots[i].value) {
			return
		}
	}
}
