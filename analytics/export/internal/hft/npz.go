package hft

import (
	"archive/zip"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"strings"
	"time"

	"github.com/klauspost/compress/flate"

	"github.com/nacre-markets/nacre/engine/market"
)

// The low byte of a row's `ev` is one of these numbers.
const (
	depthEvent  = 1
	tradeEvent  = 2
	clearEvent  = 3
	addEvent    = 10
	cancelEvent = 11
	modifyEvent = 12
	fillEvent   = 13
)

// The rest of it is flags.
const (
	atExchange = 1 << 31
	atLocal    = 1 << 30
	buyFlag    = 1 << 29
	sellFlag   = 1 << 28
)

type row struct {
	kind  uint64
	side  market.Side // zero for neither
	time  market.Time
	price market.Price
	qty   market.Qty
	order uint64
}

// append adds ev(8) exch_ts(8) local_ts(8) px(8) qty(8) order_id(8) ival(8) fval(8), little-endian.
// A constant latency keeps both clocks in one order, so one row serves the exchange and the strategy.
func (r row) append(p []byte, latency time.Duration) []byte {
	ev := r.kind | atExchange | atLocal
	switch r.side {
	case market.Buy:
		ev |= buyFlag
	case market.Sell:
		ev |= sellFlag
	}
	px := float64(r.price) / float64(market.Dollar)
	for _, field := range [...]uint64{ev, uint64(r.time), uint64(r.time.Add(latency)), math.Float64bits(px), math.Float64bits(float64(r.qty)), r.order, 0, 0} {
		p = binary.LittleEndian.AppendUint64(p, field)
	}
	return p
}

// header starts an NPY 1.0 array. hftbacktest refuses rows that do not begin at a multiple of 64 bytes.
func header(rows int64) []byte {
	const magic = "\x93NUMPY\x01\x00"
	text := fmt.Sprintf("{'descr': [('ev', '<u8'), ('exch_ts', '<i8'), ('local_ts', '<i8'), ('px', '<f8'), ('qty', '<f8'), "+
		"('order_id', '<u8'), ('ival', '<i8'), ('fval', '<f8')], 'fortran_order': False, 'shape': (%d,), }", rows)
	text += strings.Repeat(" ", 63-(len(magic)+2+len(text))%64) + "\n"
	return append(binary.LittleEndian.AppendUint16([]byte(magic), uint16(len(text))), text...)
}

// packer writes .npz files one after another, sharing a compressor because each takes a megabyte.
type packer struct {
	latency  time.Duration
	deflater *flate.Writer
	pending  []byte
}

func (p *packer) compressor(out io.Writer) (_ io.WriteCloser, err error) {
	if p.deflater == nil {
		p.deflater, err = flate.NewWriter(out, flate.BestSpeed)
		return p.deflater, err
	}
	p.deflater.Reset(out)
	return p.deflater, nil
}

// pack writes an archive of the so many rows that produce emits.
func (p *packer) pack(out io.Writer, rows int64, produce func(emit func(row)) error) error {
	archive := zip.NewWriter(out)
	archive.RegisterCompressor(zip.Deflate, p.compressor)
	// A fixed date keeps the checksum the same from run to run.
	array, err := archive.CreateHeader(&zip.FileHeader{Name: "data.npy", Method: zip.Deflate, Modified: time.Date(1980, 1, 1, 0, 0, 0, 0, time.UTC)})
	if err != nil {
		return err
	}
	flush := func() {
		if err == nil {
			_, err = array.Write(p.pending)
		}
		p.pending = p.pending[:0]
	}
	p.pending = append(p.pending[:0], header(rows)...)
	if failed := produce(func(r row) {
		if p.pending = r.append(p.pending, p.latency); len(p.pending) >= 1<<16 {
			flush()
		}
	}); failed != nil {
		return failed
	}
	if flush(); err != nil {
		return err
	}
	return archive.Close()
}
