// Package decode prints every message of captures and FIX logs with its fields named.
//
// Messages are printed as they are read, so memory does not grow with the
// input. Prices and 64-bit numbers stay exact. Credentials in logins are masked.
package decode

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/nacre-markets/nacre/ingest/internal/source"
	"github.com/nacre-markets/nacre/ingest/pcap"
	"github.com/nacre-markets/nacre/internal/fixscan"
)

// Options says how to read and print.
type Options struct {
	Format   string // text (or table), json or csv
	Protocol string // as in pcap.Options
	Stdin    io.Reader
	Out      io.Writer // messages
	Notes    io.Writer // what was missing or unreadable, and the totals
}

// run is the state of one Print.
type run struct {
	Options
	printer printer
	record  record
	printed int64
	notes   map[string]int // by kind
	fix     fixscan.Message
	series  map[seriesKey]string
}

// Past this many, the notes of one kind are only counted.
const notesMax = 100

// Print decodes files, folders and archives: first the captures, merged by time, and then each FIX log.
func Print(ctx context.Context, paths []string, options Options) (err error) {
	r := &run{Options: options, notes: map[string]int{}, series: map[seriesKey]string{}}
	if _, err := pcap.Read(ctx, pcap.Options{Protocol: options.Protocol}); err != nil { // a bad name is caught before the work
		return err
	}
	if r.printer, err = newPrinter(options.Out, options.Format); err != nil {
		return err
	}
	set, err := source.List(ctx, paths, options.Stdin)
	if err != nil {
		return err
	}
	defer set.Close()
	captures, logs := set.Of(source.Capture), set.Of(source.FIXLog)
	if len(captures)+len(logs) == 0 {
		return fmt.Errorf("%s holds no capture or FIX log, which are what decode reads", strings.Join(paths, ", "))
	}
	for _, in := range set.Inputs {
		if in.Kind != source.Capture && in.Kind != source.FIXLog {
			r.note("other file", "%s: left out, as it is neither a capture nor a FIX log", printable(in.Name))
		}
	}
	r.record.showFile = len(captures)+len(logs) > 1
	if len(captures) > 0 {
		err = r.captures(ctx, captures)
	}
	for _, log := range logs {
		if err == nil {
			err = r.log(ctx, log)
		}
	}
	// JSON stays whole up to the place of an error.
	if closed := r.printer.close(); err == nil {
		err = closed
	}
	if err == nil && r.printed == 0 {
		return errors.New("found no whole SesM, MACH or FIX message; check the capture's filter and snap length, and that the traffic is not encrypted")
	}
	return err
}

func (r *run) print() error {
	r.printed++
	return r.printer.print(&r.record)
}

// note keeps its place among the messages when both go to one terminal.
func (r *run) note(kind, format string, args ...any) {
	switch r.notes[kind]++; {
	case r.notes[kind] <= notesMax:
		r.say(format, args...)
	case r.notes[kind] == notesMax+1:
		r.say("further notes of this kind (%s) are only counted", kind)
	}
}

func (r *run) say(format string, args ...any) {
	r.printer.flush()
	fmt.Fprintf(r.Notes, format+"\n", args...)
}

// tally words the counts that are not zero, and always the first.
type tally []string

func (t *tally) add(n int64, what string) {
	if n != 0 || len(*t) == 0 {
		*t = append(*t, fmt.Sprintf("%s: %d", what, n))
	}
}

func (t tally) String() string { return strings.Join(t, ", ") }
