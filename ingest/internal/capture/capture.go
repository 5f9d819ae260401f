// Package capture records what packet captures, and a live Clearing Trade Drop,
// say of orders, fills, protections and the market.
//
// Package pcap yields the messages and package ledger keeps the records. Between
// them stands one translator for each protocol, which accounts for every message
// that it is given: as recorded, as a duplicate, or as skipped for a reason. A
// further protocol is a translator and its row in the table of protocols.
//
// Captures are read more than once. The first reading only learns what one
// connection can tell about another: which series a product id stands for, and
// who was on the other side of a fill. Memory grows with those, and with the
// orders that are open at once.
package capture

import (
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"slices"

	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/ingest/fixlog"
	"github.com/nacre-markets/nacre/ingest/internal/source"
	"github.com/nacre-markets/nacre/ingest/pcap"
)

// Options are an import's choices. The zero value will do.
type Options struct {
	// Protocol is as in pcap.Options.
	Protocol string
	// Date is the trading day of MEO and CTD, whose messages state only the time of day.
	// By default it comes from the capture's clock.
	Date market.Date
	// FIX is for the FIX sessions in a capture.
	FIX fixlog.Options
}

// translator turns one protocol's application messages into records. The Message is lent.
type translator interface {
	// survey sees every message before any is taken, and records nothing.
	survey(*pcap.Message)
	take(*pcap.Message)
	// finish records what was held back.
	finish()
}

// protocol is a row of the table below.
type protocol struct {
	// early is for order entry. Of two reports of a fill the ledger keeps the
	// first, and this one has its place among the orders and triggers.
	early bool
	start func(*recorder) translator
}

var protocols = map[string]protocol{
	pcap.MEO: {early: true, start: newMEO},
	pcap.CTD: {start: newCTD},
	pcap.ToM: {start: newToM},
	pcap.PLF: {start: newPLF},
	pcap.FIX: {start: newFIX},

	pcap.EquitiesMEO: {early: true, start: newStockOrders},
	pcap.EquitiesToM: {start: newStockFeed},
	pcap.DoM:         {start: newStockFeed},

	// A feed's reference messages can come before anything that tells which feed it is.
	pcap.MACH: {start: newReference},
}

// Import adds the captures to a ledger, and leaves the commit to its caller.
func Import(ctx context.Context, to sink, inputs []*source.Input, o Options) error {
	var names []string
	for _, in := range inputs {
		names = append(names, in.Name)
	}
	im := importer{recorder: newRecorder(to, o, names...), inputs: inputs, copies: map[*source.Input]string{}, translators: map[string]translator{}}
	early := false
	_, err := im.read(ctx, nil, func(m *pcap.Message) {
		if t := im.translator(m); t != nil {
			t.survey(m)
			early = early || protocols[m.Flow.Protocol].early
		}
	})
	if err == nil && early {
		_, err = im.record(ctx, true)
	}
	if err != nil {
		return err
	}
	counts, err := im.record(ctx, false)
	if err != nil {
		return err
	}
	for range counts.Duplicates {
		to.Repeat("packet that the feed's other line had delivered", 0)
	}
	if counts.Other > 0 {
		to.Note(fmt.Sprintf("%d of %d frames carry no protocol that Nacre knows", counts.Other, counts.Frames), 0)
	}
	return nil
}

type importer struct {
	*recorder
	inputs      []*source.Input
	copies      map[*source.Input]string
	translators map[string]translator
}

// translator returns nil for a message that no translator can use.
func (im *importer) translator(m *pcap.Message) translator {
	name := m.Flow.Protocol
	p, known := protocols[name]
	if !known || m.Session || m.Body == nil && name != pcap.FIX {
		return nil
	}
	if im.translators[name] == nil {
		im.translators[name] = p.start(im.recorder)
	}
	return im.translators[name]
}

// record takes the messages of the early protocols, or else all the rest.
func (im *importer) record(ctx context.Context, early bool) (pcap.Counts, error) {
	var problem func(pcap.Problem) error
	if !early {
		problem = im.problem
	}
	counts, err := im.read(ctx, problem, func(m *pcap.Message) {
		switch t := im.translator(m); {
		case protocols[m.Flow.Protocol].early != early:
		case t != nil && im.testing(m):
			im.skip(testMessage, m.Place)
		case t != nil:
			t.take(m)
		case m.Session:
			im.skip("login, heartbeat or other session packet", m.Place)
		default:
			im.skip("message of an unknown type or protocol; `nacre decode` shows it", m.Place)
		}
	})
	if err != nil {
		return counts, err
	}
	for _, name := range slices.Sorted(maps.Keys(im.translators)) {
		if protocols[name].early == early {
			im.translators[name].finish()
		}
	}
	return counts, im.err
}

// A gap's numbers are worth a line each, but the summary must not become a list of them.
const problemsQuoted = 10

func (im *importer) problem(p pcap.Problem) error {
	if im.problems++; im.problems <= problemsQuoted {
		im.note(fmt.Sprintf("%s: %s", p.Kind, p.Text), p.Place)
	} else {
		im.note(fmt.Sprintf("%s, which `nacre decode` describes", p.Kind), p.Place)
	}
	return nil
}

func (im *importer) read(ctx context.Context, problem func(pcap.Problem) error, take func(*pcap.Message)) (_ pcap.Counts, err error) {
	var files []pcap.File
	for _, in := range im.inputs {
		content, openErr := im.open(ctx, in)
		if openErr != nil {
			return pcap.Counts{}, fmt.Errorf("%s: %w", in.Name, openErr)
		}
		defer func() { err = errors.Join(err, content.Close()) }()
		files = append(files, pcap.File{Name: in.Name, Reader: content})
	}
	if problem == nil {
		problem = func(pcap.Problem) error { return nil }
	}
	return pcap.Read(ctx, pcap.Options{Protocol: im.Protocol, Problem: problem, Message: func(m *pcap.Message) error {
		take(m)
		return im.err
	}}, files...)
}

// open reads a copy of a pipe, which can be read only once.
func (im *importer) open(ctx context.Context, in *source.Input) (io.ReadCloser, error) {
	if !in.Piped() {
		return in.Open()
	}
	if im.copies[in] == "" {
		path, err := in.File(ctx)
		if err != nil {
			return nil, err
		}
		im.copies[in] = path
	}
	return os.Open(im.copies[in])
}
