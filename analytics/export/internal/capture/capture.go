// Package capture writes a day as the packets that its venue would have
// sent: a pcap file for each market data feed, and for each MPID's Clearing
// Trade Drop. The messages come from the live services' encoders. A frame bears
// the time of its event, and addresses that RFC 5737 and RFC 5771 keep for examples.
package capture

import (
	"cmp"
	"fmt"

	"github.com/nacre-markets/nacre/analytics/export/internal/job"
	"github.com/nacre-markets/nacre/analytics/export/internal/output"
	"github.com/nacre-markets/nacre/analytics/export/internal/recorded"
	"github.com/nacre-markets/nacre/drop/feed"
	"github.com/nacre-markets/nacre/engine/event"
)

// CTD is captured like a feed, though it is a member's own TCP connections.
const CTD = "ctd"

var (
	// Feeds lists what can be captured, the usual one first.
	Feeds = []string{feed.ToM, feed.PLF, feed.DoM, CTD}
	// Lines names a feed's two copies.
	Lines = []string{"a", "b"}
)

// file is one capture. Its rows are messages, however many lines carry each.
type file struct {
	*frames
	out   *output.File
	about about
}

// about is what the manifest says of a file.
type about struct {
	Channels []*channel `json:"channels"`
}

// channel is one engine's part of a file.
type channel struct {
	Engine      int      `json:"engine"`
	Underlyings []string `json:"underlyings"`
	A           string   `json:"a,omitempty"`
	B           string   `json:"b,omitempty"`
	Server      string   `json:"server,omitempty"`
	Messages    uint64   `json:"messages"`
}

// recording fills a day's files in one reading of it.
type recording struct {
	*job.Job
	files     []*file
	listeners []recorded.Listener
}

// Write is a job.Format.
func Write(j *job.Job) error {
	r := &recording{Job: j}
	for _, name := range j.Feeds {
		start := r.multicast
		if name == CTD {
			start = r.clearing
		}
		l, err := start(name)
		if err != nil {
			return err
		}
		r.listeners = append(r.listeners, l)
	}
	err := j.Recorded.Play(j.Context, r)
	for _, f := range r.files {
		var messages uint64
		for _, c := range f.about.Channels {
			messages += c.Messages
		}
		f.out.About = f.about
		err = cmp.Or(err, f.err, f.out.Finish(int64(messages)))
	}
	return err
}

// create starts a file, with a channel for each stream.
func (r *recording) create(prefix string) (*file, error) {
	out, err := r.Out.Create(fmt.Sprintf("%s_%s_%s.pcap", prefix, r.Date, r.Venue))
	if err != nil {
		return nil, err
	}
	f := &file{frames: newFrames(out), out: out}
	for _, s := range r.Recorded.Streams {
		f.about.Channels = append(f.about.Channels, &channel{Engine: s.Engine, Underlyings: s.Underlyings})
	}
	r.files = append(r.files, f)
	return f, nil
}

func (r *recording) Event(stream int, e event.Event) (err error) {
	for _, l := range r.listeners {
		err = cmp.Or(err, l.Event(stream, e))
	}
	return err
}

func (r *recording) End(stream int, finished bool) (err error) {
	for _, l := range r.listeners {
		err = cmp.Or(err, l.End(stream, finished))
	}
	return err
}
