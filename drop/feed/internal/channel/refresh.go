package channel

import "github.com/nacre-markets/nacre/engine/wire/mach"

// Refresh is the answer to a request for last values, as it is being given.
type Refresh struct {
	// Nanos is every message's timestamp: that of the channel's latest.
	Nanos uint32

	channel      *Channel
	responseType byte
	reply        func([]byte)
	asOf         uint64
	buf          []byte // nil until the first response
}

// Refresh lends reply each message of the answer, or returns false if the feed has no such kind.
func (c *Channel) Refresh(p Publisher, responseType, kind byte, reply func(message []byte)) bool {
	r := &Refresh{Nanos: uint32(c.latest - c.second), channel: c, responseType: responseType, reply: reply}
	if !p.Refresh(kind, r) {
		return false
	}
	r.open()
	reply(mach.RefreshEnd{Kind: kind}.Append(r.buf[:0]))
	return true
}

// AsOfNow makes the refresh a snapshot: every response then carries the
// channel's latest number in place of its own. Call it before Begin.
func (r *Refresh) AsOfNow() { r.asOf = r.channel.seq }

// Begin starts a message that had the number seq on the live feed. It is used as Channel.Begin is.
func (r *Refresh) Begin(seq uint64) []byte {
	r.open()
	return r.header(seq)
}

// End sends the message that Begin started.
func (r *Refresh) End(b []byte) {
	r.buf = b
	r.reply(b)
}

// open puts System Time first.
func (r *Refresh) open() {
	if r.buf == nil {
		r.End(r.channel.systemTime().Append(r.header(r.channel.timeSeq)))
	}
}

func (r *Refresh) header(seq uint64) []byte {
	return mach.RefreshResponse{Type: r.responseType, Seq: max(seq, r.asOf)}.Append(r.buf[:0])
}
