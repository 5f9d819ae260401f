package capture

import "github.com/nacre-markets/nacre/ingest/pcap"

// fix hands FIX messages to the reader of FIX logs, so that a capture and a log of one session agree.
type fix struct{ *recorder }

func newFIX(r *recorder) translator { return fix{r} }

func (fix) survey(*pcap.Message) {}

func (f fix) take(m *pcap.Message) {
	f.line(m.Place)
	f.err = f.FIX(m)
}

func (fix) finish() {}
