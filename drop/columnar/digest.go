package columnar

import (
	"hash/fnv"

	"github.com/apache/arrow-go/v18/arrow"

	"github.com/nacre-markets/nacre/engine/market"
)

// Digest sums up a set of rows. It does not depend on their order, on how
// they were batched, or on columns that are null, so it outlives compaction
// and new columns. It detects accidents, not forgery.
type Digest struct {
	Rows int64
	Sum  uint64
}

// Add includes a record batch from the given stream.
func (d *Digest) Add(stream market.Stream, record arrow.RecordBatch) {
	rows := make([]uint64, record.NumRows())
	values := make([]int64, 0, len(rows))
	var hashes []int64
	for i, column := range record.Columns() {
		values, words := AppendValues(values, column)
		if hashes = hashes[:0]; words != nil {
			for w := range words.Len() {
				hashes = append(hashes, int64(hash(words.Value(w))))
			}
		}
		salt := hash(record.ColumnName(i))
		for r, value := range values {
			if value == Null {
				continue
			}
			if words != nil {
				value = hashes[value]
			}
			rows[r] += mix(salt ^ uint64(value))
		}
	}
	partition := hash(stream.Date.String() + stream.Venue)
	for _, row := range rows {
		d.Sum += mix(partition + row)
	}
	d.Rows += record.NumRows()
}

func hash(text string) uint64 {
	h := fnv.New64a()
	h.Write([]byte(text))
	return h.Sum64()
}

// mix is the finalizer of SplitMix64.
func mix(x uint64) uint64 {
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}
