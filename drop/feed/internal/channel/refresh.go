package channel

import (
	"github.com/nacre-markets/nacre/engine/wire/mach"
	"github.com/nacre-markets/nacre/engine/wire/sesm"
)

// Refresh collects the answer to a last value refresh, as SesM packets. Equities'
// ESesM frames an unsequenced packet in the same way.
type Refresh struct {
	// Nanos is every message's timestamp: that of the channel's latest.
	Nanos uint32

	channel      *Channel
	responseType byte
	asOf         uint64
	packets      []byte
}

// Refresh answers a request for one kind of last values, or returns nil if the feed has no such kind.
func (c *Channel) Refresh(p Publisher, responseType, kind byte) (packets []byte) {
	r := &Refresh{Nanos: uint32(c.latest - c.second), channel: c, responseType: responseType}
	if !p.Refresh(kind, r) {
		return nil
	}
	r.open()
	return sesm.End(mach.RefreshEnd{Kind: kind}.Append(sesm.BeginUnsequenced(r.packets)), len(r.packets))
}

// AsOfNow makes the refresh a snapshot: every response then carries the
// channel's latest number in place of its own. Call it before Begin.
func (r *Refresh) AsOfNow() { r.asOf = r.channel.seq }

// Begin starts a message that had the number seq on the live feed. It is used as Channel.Begin is.
func (r *Refresh) Begin(seq uint64) []byte {
	r.open()
	return r.header(seq)
}

// End adds the message that Begin started.
func (r *Refresh) End(b []byte) { r.packets = sesm.End(b, len(r.packets)) }

// open puts System Time first.
func (r *Refresh) open() {
	if len(r.packets) == 0 {
		r.End(r.channel.systemTime().Append(r.header(r.channel.timeSeq)))
	}
}

func (r *Refresh) header(seq uint64) []byte {
	return mach.RefreshResponse{Type: r.responseType, Seq: max(seq, r.asOf)}.Append(sesm.BeginUnsequenced(r.packets))
}
