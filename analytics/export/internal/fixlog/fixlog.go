// Package fixlog writes an MPID's day as a log of FIX Drop messages: one on
// each line, with all engines in order of time. The bodies are those of a live
// FXD port. There was no session, so the log has no administrative messages,
// is numbered from 1, and gives an execution's own time as SendingTime.
package fixlog

import (
	"cmp"
	"fmt"

	"github.com/nacre-markets/nacre/analytics/export/internal/job"
	"github.com/nacre-markets/nacre/analytics/export/internal/output"
	"github.com/nacre-markets/nacre/drop/fxd"
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/wire/foi"
)

type log struct {
	*output.File
	header foi.Header
}

type writer struct {
	logs     []log // by port
	encoders []*fxd.Encoder
	err      error
}

// Write is a job.Format.
func Write(j *job.Job) error {
	var w writer
	for _, mpid := range j.MPIDs {
		file, err := j.Out.Create(fmt.Sprintf("%s_%s_%s.log", mpid, j.Date, j.Venue))
		if err != nil {
			return err
		}
		w.logs = append(w.logs, log{file, foi.Header{SenderCompID: foi.VenueCompID, TargetCompID: mpid}})
	}
	for range j.Recorded.Streams {
		encoder := fxd.NewEncoder(j.Ports(), w.write)
		encoder.AllOrders = !j.FIXOnly
		w.encoders = append(w.encoders, encoder)
	}
	err := j.Recorded.Play(j.Context, &w)
	for _, l := range w.logs {
		err = cmp.Or(err, l.Finish(int64(l.header.Seq)))
	}
	return err
}

func (w *writer) write(m fxd.Message) {
	l := &w.logs[m.Port]
	l.header.Type, l.header.Seq, l.header.Sent = m.Type, l.header.Seq+1, m.Time
	_, err := l.Write(append(l.header.Frame(l.AvailableBuffer(), m.Fields), '\n'))
	w.err = cmp.Or(w.err, err)
}

func (w *writer) Event(stream int, e event.Event) error {
	w.encoders[stream].Apply(e)
	return w.err
}

// End has nothing to do: a trade whose second side has not reached the lake yet is not reported.
func (*writer) End(int, bool) error { return nil }
