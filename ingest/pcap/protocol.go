package pcap

import (
	"cmp"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/engine/wire/mach"
	"github.com/nacre-markets/nacre/internal/words"
)

// wireMessage is what every codec in engine/wire decodes into.
type wireMessage interface{ Append([]byte) []byte }

// protocol is an application over SesM, ESesM or MACH.
type protocol struct {
	name, framing string
	recovery      string // what carries a feed's messages over TCP, by default SesM
	prefix        string // of its version, in a login or a System State
	decode        func(message []byte) (wireMessage, error)
	errUnknown    error // what decode wraps for a type that it does not have

	// These look into a decoded message. request may be nil.
	version func(body any) string
	request func(body any) bool
}

// Where a message fits several protocols, the first decodes it.
var protocols = []*protocol{meoProtocol, ctdProtocol, tomProtocol, plfProtocol, equitiesMEO, equitiesToM, equitiesDoM}

// Protocols lists the values of Options.Protocol. A framing's name leaves its messages undecoded.
func Protocols() []string {
	var names []string
	for _, p := range protocols {
		names = append(names, p.name)
	}
	return append(names, FIX, SesM, MACH)
}

func protocolNamed(name string) (*protocol, error) {
	name = strings.ToLower(name)
	if i := slices.IndexFunc(protocols, func(p *protocol) bool { return p.name == name }); i >= 0 {
		return protocols[i], nil
	}
	switch name {
	case "":
		return nil, nil
	case FIX, SesM, MACH:
		return &protocol{name: name, framing: name}, nil
	}
	return nil, fmt.Errorf("there is no protocol %q; choose from %s, or leave it to be detected", name, strings.Join(Protocols(), ", "))
}

func (p *protocol) travelsOn(framing string) bool {
	return p.framing == framing || p.framing == MACH && framing == cmp.Or(p.recovery, SesM)
}

// fits asks for the exact length, which the codecs do not.
func (p *protocol) fits(message []byte) bool {
	body, err := p.decode(message)
	return err == nil && len(body.Append(nil)) == len(message)
}

func fitting(framing string, message []byte) (fit []*protocol) {
	for _, p := range protocols {
		if p.travelsOn(framing) && p.fits(message) {
			fit = append(fit, p)
		}
	}
	return fit
}

// detector finds out a flow's protocol.
type detector struct {
	over     string // the framing
	protocol *protocol
	version  string // if it is set and protocol is not, there is no codec for the flow
	fixed    bool
}

func newDetector(framing string, forced *protocol) detector {
	if forced != nil && forced.framing == framing {
		return detector{over: framing, protocol: forced, fixed: true}
	}
	return detector{over: framing}
}

// named takes the version in a login or a System State.
func (d *detector) named(version string) { d.namedAmong(protocols, version) }

// Two venues' feeds can share a name, and differ in the layout of the message that gives it.
func (d *detector) namedAmong(candidates []*protocol, version string) {
	if d.version = version; d.fixed {
		return
	}
	d.protocol = nil
	for _, p := range candidates {
		if p.travelsOn(d.over) && strings.HasPrefix(strings.ToUpper(version), p.prefix) {
			d.protocol = p
		}
	}
}

// observe settles on a protocol at the first message that names it, or fits no other.
func (d *detector) observe(message []byte) {
	if d.protocol != nil || d.version != "" {
		return
	}
	fit := fitting(d.over, message)
	if len(fit) == 0 {
		return
	}
	body, _ := fit[0].decode(message)
	if version := fit[0].version(body); version != "" {
		d.namedAmong(fit, version)
	} else if len(fit) == 1 {
		d.protocol = fit[0]
	}
}

func (d *detector) describe(flow *Flow) {
	if d.protocol != nil {
		flow.Protocol = d.protocol.name
	}
	if d.version != "" {
		flow.Version = d.version
	}
}

// codec returns the protocol that should decode a message, or nil.
func (d *detector) codec(message []byte) *protocol {
	switch {
	case d.protocol != nil:
		return d.protocol
	case d.over == MACH && optionsReference.fits(message):
		return optionsReference
	case d.version == "":
		if fit := fitting(d.over, message); len(fit) > 0 {
			return fit[0]
		}
	}
	return nil
}

const unknown = "unknown"

// decode fills in an application message's Name and Body, and returns the protocol that gave them.
func (r *reader) decode(d *detector, m *Message) *protocol {
	m.Name = unknown
	p := d.codec(m.Raw)
	if p == nil || p.decode == nil {
		return nil
	}
	body, err := p.decode(m.Raw)
	if err != nil {
		if !errors.Is(err, p.errUnknown) {
			r.reportf(m.Place, m.Flow, Malformed, "%s > %s: %v", m.From, m.To, err)
		}
		return nil
	}
	m.Name, m.Body = nameOf(body), body
	if m.Flow.Version == "" {
		m.Flow.Version = p.version(body)
	}
	return p
}

var names sync.Map // by reflect.Type

func nameOf(body any) string {
	t := reflect.TypeOf(body)
	name, ok := names.Load(t)
	if !ok {
		name = words.Snake(t.Elem().Name())
		names.Store(t, name)
	}
	return name.(string)
}

// feedClock holds a feed's latest System Time, or 0.
type feedClock struct{ second market.Time }

func (c *feedClock) stamp(p *protocol, m *Message) {
	if t, ok := m.Body.(*mach.SystemTime); ok {
		c.second = market.Time(t.Seconds) * market.Time(time.Second)
		m.Sent = c.second
	} else if c.second != 0 && p.framing == MACH && len(m.Raw) >= 5 {
		m.Sent = c.second + market.Time(le.Uint32(m.Raw[1:])) // every feed message has its nanoseconds here
	}
}
