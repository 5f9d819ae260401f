package decode

import (
	"bytes"
	"context"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/nacre-markets/nacre/ingest/internal/source"
	"github.com/nacre-markets/nacre/ingest/pcap"
	"github.com/nacre-markets/nacre/internal/fixscan"
)

func (r *run) log(ctx context.Context, in *source.Input) error {
	content, err := in.Open()
	if err != nil {
		return fmt.Errorf("%s: %w", in.Name, err)
	}
	defer content.Close()
	var messages, lengths, checksums, skipped int64
	err = fixscan.Read(ctx, content, func(m *fixscan.Message) error {
		if messages++; m.BadLength {
			lengths++
		}
		if m.BadChecksum {
			checksums++
		}
		rec := r.record.reset(in.Name)
		rec.line, rec.protocol = m.Line, pcap.FIX
		if nanos, zoned, ok := m.LoggedAt(); ok {
			if rec.time = utc(nanos); !zoned {
				rec.time = strings.TrimSuffix(rec.time, "Z")
			}
		}
		rec.describeFIX(m)
		return r.print()
	}, func(s fixscan.Skip) {
		skipped++
		r.note(string(s.Reason), "%s, line %d: %s", printable(in.Name), s.Line, s.Reason)
	})
	if err != nil {
		return fmt.Errorf("%s: %w", in.Name, err)
	}
	var t tally
	t.add(messages, "messages")
	t.add(lengths, "wrong length")
	t.add(checksums, "wrong checksum")
	t.add(skipped, "skipped")
	r.say("%s: %s", printable(in.Name), t)
	return nil
}

func (r *record) describeFIX(m *fixscan.Message) {
	d := dictionary()
	r.code = string(m.Get(35))
	if r.name = d.messages[r.code]; r.name == "" {
		r.name = "unknown"
	}
	if seq, err := strconv.ParseUint(string(m.Get(34)), 10, 64); err == nil {
		r.seq = strconv.FormatUint(seq, 10)
	}
	r.flag(m.BadLength, "wrong length")
	r.flag(m.BadChecksum, "wrong checksum")
	logon := r.code == "A" || r.code == "BE"
	for _, f := range m.Fields {
		value, name := m.Value(f), d.tags[f.Tag]
		if name == "" {
			name = strconv.Itoa(int(f.Tag))
		}
		shown := field{name: name, tag: f.Tag, text: pcap.Masked}
		if !secret(f.Tag, value, logon) {
			shown.text = string(value)
			shown.meaning = d.meanings[f.Tag][shown.text]
		}
		r.fields = append(r.fields, shown)
	}
}

// A value may hold a whole logon, or have swallowed the fields after a wrong delimiter.
var nestedSecret = regexp.MustCompile(`(^|\D)(35=(A|BE)\W|(55[34]|925|96|91|140[24])=)`)

// secret reports a credential. Venues keep keys in tags of their own, so a logon shows only the tags known to be harmless.
func secret(tag int32, value []byte, logon bool) bool {
	switch tag {
	case 89, 91, 96, 553, 554, 925, 1402, 1404:
		return true
	case 8, 9, 10, 34, 35, 43, 49, 50, 52, 56, 57, 90, 93, 95, 97, 98, 108, 115, 116, 122, 128, 129, 141, 142, 143,
		347, 369, 372, 383, 384, 385, 464, 789, 923, 924, 1128, 1137, 1400, 1401, 1403, 1407, 1408, 1409:
		logon = false
	}
	return logon || bytes.IndexByte(value, '=') >= 0 && nestedSecret.Match(value)
}
