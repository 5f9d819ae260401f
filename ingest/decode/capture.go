package decode

import (
	"context"
	"encoding/hex"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strconv"

	"github.com/nacre-markets/nacre/ingest/internal/source"
	"github.com/nacre-markets/nacre/ingest/pcap"
)

func (r *run) captures(ctx context.Context, inputs []*source.Input) error {
	if len(inputs) > pcap.FilesMax {
		return fmt.Errorf("%d captures are more than the limit of %d at once; decode fewer, or join them with mergecap", len(inputs), pcap.FilesMax)
	}
	var files []pcap.File
	for _, in := range inputs {
		content, err := in.Open()
		if err != nil {
			return fmt.Errorf("%s: %w", in.Name, err)
		}
		defer content.Close()
		files = append(files, pcap.File{Name: in.Name, Reader: content})
	}
	kinds := map[pcap.Kind]int64{}
	counts, err := pcap.Read(ctx, pcap.Options{Protocol: r.Protocol, Message: r.captured, Problem: func(p pcap.Problem) error {
		kinds[p.Kind]++
		r.note(string(p.Kind), "%s, frame %d: %s: %s", printable(p.File), p.Frame, p.Kind, p.Text)
		return nil
	}}, files...)
	if err != nil {
		return err
	}
	var t tally
	t.add(counts.Frames, "frames")
	t.add(counts.Other, "other traffic")
	t.add(counts.Retransmitted, "retransmitted")
	t.add(counts.Messages, "messages")
	t.add(counts.Unknown, "shown as hex")
	t.add(counts.Duplicates, "duplicates merged")
	t.add(counts.Missing, "missing in gaps")
	for _, kind := range slices.Sorted(maps.Keys(kinds)) {
		t.add(kinds[kind], string(kind))
	}
	r.say("%s", t)
	return nil
}

var directions = [...]string{pcap.ToVenue: "to_venue", pcap.FromVenue: "from_venue"}

func (r *run) captured(m *pcap.Message) error {
	rec := r.record.reset(m.File)
	rec.frame, rec.time, rec.sent = m.Frame, utc(int64(m.Time)), utc(int64(m.Sent))
	rec.from, rec.to, rec.direction = m.From.String(), m.To.String(), directions[m.Direction]
	rec.protocol, rec.name = m.Flow.Protocol, m.Name
	if m.Flow.Protocol == pcap.FIX {
		if err := r.fix.Parse(m.Raw); err != nil {
			r.note(string(pcap.Malformed), "%s, frame %d: %s: %v", printable(m.File), m.Frame, pcap.Malformed, err)
			return nil
		}
		rec.describeFIX(&r.fix)
		return r.print()
	}
	if m.Seq > 0 || !m.Flow.TCP {
		rec.seq = strconv.FormatUint(m.Seq, 10)
	}
	if !m.Flow.TCP {
		rec.session = strconv.Itoa(int(m.Number))
	} else if m.Number > 0 {
		rec.fields = append(rec.fields, field{name: "engine", text: strconv.Itoa(int(m.Number)), bare: true})
	}
	rec.flag(m.Late, "late")
	rec.flag(m.Refresh, "refresh")
	if m.Body != nil {
		if !m.Session {
			rec.code = messageType(m)
		}
		r.learnSeries(m)
		rec.fields = r.structFields(rec.fields, reflect.ValueOf(m.Body).Elem(), m.Flow)
	}
	switch {
	case m.Session && m.Name == "test":
		rec.fields = append(rec.fields, field{name: "text", text: string(m.Raw)})
	case len(m.Raw) > 0 && (m.Body == nil || m.Session):
		rec.fields = append(rec.fields, field{name: "hex", text: hex.EncodeToString(m.Raw)})
	}
	return r.print()
}
