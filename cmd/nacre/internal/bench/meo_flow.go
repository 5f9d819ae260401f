package bench

import (
	"encoding/binary"
	"fmt"
	"slices"

	"github.com/nacre-markets/nacre/engine/wire/meo"
	"github.com/nacre-markets/nacre/engine/wire/sesm"
)

const (
	seriesPerBulk = (meo.MaxUnits - 1) / 2
	seriesQuoted  = 7 * seriesPerBulk
	priceSteps    = 3
)

// flow is a cycle of ready-made packets, so that the client costs little beside what it measures.
type flow struct {
	packets [][]byte
	sent    uint32
	lastID  *uint32 // shared by the flows of one connection; nil if the packets can be sent as they are
}

// next appends a packet, with a fresh id for the message and for its IOC if it has one.
func (f *flow) next(b []byte) []byte {
	const messageIDAt = 5 // after SesM's header and the message type
	start := len(b)
	b = append(b, f.packets[int(f.sent)%len(f.packets)]...)
	if f.sent++; f.lastID == nil {
		return b
	}
	*f.lastID++
	binary.LittleEndian.PutUint32(b[start+messageIDAt:], *f.lastID)
	if last := b[len(b)-meo.UnitSize:]; last[0] == meo.UnitNew {
		binary.LittleEndian.PutUint32(last[1:], *f.lastID)
	}
	return b
}

func (f *flow) add(units ...meo.Unit) {
	f.packets = append(f.packets, sesm.End(meo.Bulk{Units: units}.Append(sesm.BeginUnsequenced(nil)), 0))
}

// workload is what one connection sends. In bulks, one MPID moves both sides
// of its quote in 12 series and another then buys 1 contract from it. In
// singles, the first moves one bid.
type workload struct{ bulks, singles flow }

func newWorkload(quoter, taker string, products []uint32) *workload {
	lastID := new(uint32)
	w := &workload{bulks: flow{lastID: lastID}, singles: flow{lastID: lastID}}
	quote := func(product uint32, side byte, price meo.Price) meo.Unit {
		return meo.Unit{Type: meo.UnitAutoReplace, ClientOrderID: 1, MPID: meo.NewMPID(quoter), ProductID: product, Terms: meo.Terms{
			Side: side, Price: price, Size: 10, TIF: meo.Day, Instruction: meo.Regular, MVP: meo.DefaultMVP,
			Origin: meo.OriginFirm, OpenClose: meo.Open, Covered: meo.Uncovered,
		}}
	}
	for step := range meo.Price(priceSteps) {
		bid, ask := (100+5*step)*meo.Cent, (120+5*step)*meo.Cent
		for series := range slices.Chunk(products, seriesPerBulk) {
			var units []meo.Unit
			for _, product := range series {
				units = append(units, quote(product, meo.Buy, bid), quote(product, meo.Sell, ask))
			}
			lift := quote(series[step], meo.Buy, ask)
			lift.Type, lift.MPID, lift.TIF, lift.Size = meo.UnitNew, meo.NewMPID(taker), meo.IOC, 1
			w.bulks.add(append(units, lift)...)
		}
		w.singles.add(quote(products[0], meo.Buy, bid))
	}
	return w
}

// tally counts what a venue answers, and fails at anything that the workload should not cause.
type tally struct {
	accepted, copies, executions int64
	response                     meo.BulkResponse
}

// answers reports whether a packet is the response to a message.
func (t *tally) answers(p sesm.Packet) (bool, error) {
	message := p.Body
	switch p.Type {
	case sesm.TypeServerHeartbeat:
		return false, nil
	case sesm.TypeSequenced:
		var s sesm.Sequenced
		if err := s.Decode(p.Body); err != nil {
			return false, err
		}
		message = s.Message
	}
	switch meo.TypeOf(message) {
	case meo.TypeOrderNotification:
		t.copies++
	case meo.TypeExecution:
		t.executions++
	case meo.TypeBulkResponse:
		return true, t.count(message)
	default:
		return false, fmt.Errorf("the venue sent an unexpected packet of type %q: %q", p.Type, p.Body)
	}
	return false, nil
}

func (t *tally) count(response []byte) error {
	if err := t.response.Decode(response); err != nil {
		return err
	}
	for _, r := range t.response.Results {
		if r.Status != meo.OrderAccepted || r.EngineSeq == 0 {
			return fmt.Errorf("the venue did not accept an order: %v", r.Status)
		}
		t.accepted++
	}
	return nil
}
