package capture

import (
	"cmp"

	"github.com/nacre-markets/nacre/ingest/fixlog"
	"github.com/nacre-markets/nacre/ingest/pcap"
	"github.com/nacre-markets/nacre/internal/fixscan"
)

// fix hands FIX messages to the reader of FIX logs, so that a capture and a log of one session agree.
type fix struct {
	*recorder
	log     *fixlog.Translator
	message fixscan.Message
}

func newFIX(r *recorder) translator {
	f := &fix{recorder: r}
	f.log, r.err = fixlog.NewTranslator(r.to, r.FIX)
	return f
}

func (*fix) survey(*pcap.Message) {}

func (f *fix) take(m *pcap.Message) {
	if err := f.message.Parse(m.Raw); err != nil {
		f.skip(err.Error(), m.Place)
		return
	}
	if m.File != f.file {
		f.finish()
	}
	f.message.Line = f.line(m.Place)
	f.err = cmp.Or(f.err, f.log.Take(&f.message, m.Time))
}

func (f *fix) finish() { f.err = cmp.Or(f.err, f.log.Flush()) }
