package live

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"net"
	"net/netip"
	"os"
	"path/filepath"

	"github.com/nacre-markets/nacre/engine/config"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/engine/wire/eqfeed"
	"github.com/nacre-markets/nacre/engine/wire/optfeed"
)

const (
	firstPort = 41001
	portsFile = "serve/ports.json"
	anyPort   = "127.0.0.1:0"
)

var feedVersions = map[string]map[string]string{
	market.PearlOptions:  {"tom": optfeed.ToMVersion, "plf": optfeed.PLFVersion},
	market.PearlEquities: {"tom": eqfeed.ToMVersion, "dom": eqfeed.DoMVersion},
}

// socket is a TCP address to be found for a port or a recovery service.
type socket struct {
	name     string
	addr     *string
	listener *net.Listener
}

func (r readyFile) sockets() (all []socket) {
	for i := range r.Ports {
		p := &r.Ports[i]
		name := p.Login()
		if p.Engines != 0 {
			name += " on " + p.Venue
		}
		if p.Engine != 0 {
			name += fmt.Sprintf(" on engine %d", p.Engine)
		}
		all = append(all, socket{name, &p.Addr, &p.listener})
	}
	for i := range r.Feeds {
		f := &r.Feeds[i]
		all = append(all, socket{fmt.Sprintf("the recovery service of %s %s on engine %d", f.Venue, f.Name, f.Engine), &f.Recovery, &f.listener})
	}
	return all
}

// listen gives every venue's ports and feeds their addresses and listeners.
func (v *Venue) listen(ctx context.Context, o *Options) error {
	var last readyFile
	if text, _ := os.ReadFile(filepath.Join(v.dir, portsFile)); !o.FreePorts || !v.plan.resumed || json.Unmarshal(text, &last) != nil {
		last = readyFile{}
	}
	var sockets []socket
	for _, w := range v.all() {
		if w.ports = portsOf(w.plan.sessions, market.MEO, market.FIX); o.Outlets != nil {
			w.ports = append(w.ports, portsOf(w.plan.sessions, market.FXD, market.CTD)...)
		}
		sockets = append(sockets, readyFile{Ports: w.ports}.sockets()...)
	}
	if o.Outlets != nil {
		if err := v.addFeeds(ctx, o, last.Feeds); err != nil {
			return err
		}
	}
	for _, w := range v.all() {
		sockets = append(sockets, readyFile{Feeds: w.feeds}.sockets()...)
	}
	take := func(s socket, addr string) (err error) {
		if *s.listener, err = new(net.ListenConfig).Listen(ctx, "tcp4", addr); err == nil {
			*s.addr, v.resources = (*s.listener).Addr().String(), append(v.resources, *s.listener)
		}
		return err
	}
	// All the old ports are taken back before any new one is picked.
	old := last.sockets()
	for i, s := range sockets {
		if i < len(old) && old[i].name == s.name && isLoopback(*old[i].addr) && take(s, *old[i].addr) != nil {
			v.note("%s has a new address, as %s is in use", s.name, *old[i].addr)
		}
	}
	for i, s := range sockets {
		switch {
		case !o.FreePorts:
			if err := take(s, fmt.Sprintf("127.0.0.1:%d", firstPort+i)); err != nil {
				return fmt.Errorf("%w; stop whatever uses that port, or give --free-ports", err)
			}
		case *s.listener == nil:
			if err := take(s, anyPort); err != nil {
				return err
			}
		}
	}
	return v.WritePorts(filepath.Join(v.dir, portsFile))
}

// addFeeds chooses where each channel is sent. Subscribers bind those ports, so the venue cannot hold them.
func (v *Venue) addFeeds(ctx context.Context, o *Options, last []Feed) error {
	device := o.Config.Feeds.Interface
	if device != "" {
		if _, err := net.InterfaceByName(device); err != nil {
			return fmt.Errorf("this machine has no network interface %q; correct or empty feeds.interface in the configuration", device)
		}
	}
	var picked []net.PacketConn // held until all are picked, so that they differ
	defer func() {
		for _, c := range picked {
			_ = c.Close()
		}
	}()
	destination := func(configured, usual, old string) (string, error) {
		if configured != "" || !o.FreePorts {
			first, err := netip.ParseAddrPort(cmp.Or(configured, usual))
			return netip.AddrPortFrom(first.Addr(), first.Port()+uint16(len(v.Feeds()))).String(), err
		} else if isLoopback(old) {
			return old, nil // a subscriber may still be listening there
		}
		c, err := unusedUDP(ctx)
		if err != nil {
			return "", err
		}
		picked = append(picked, c)
		return c.LocalAddr().String(), nil
	}
	add := func(w *Venue, f Feed) (err error) {
		var old Feed
		if i := len(v.Feeds()); i < len(last) && last[i].Name == f.Name {
			old = last[i]
		}
		if f.A, err = destination(o.Config.Feeds.A, config.FeedA, old.A); err == nil {
			f.B, err = destination(o.Config.Feeds.B, config.FeedB, old.B)
		}
		w.feeds = append(w.feeds, f)
		return err
	}
	for _, w := range v.all() {
		for _, name := range o.Config.Feeds.Publish {
			for _, s := range w.plan.sessions {
				if version := feedVersions[w.name][name]; version == "" {
					break
				} else if err := add(w, Feed{Venue: s.Venue, Name: name, Engine: s.Engine, Interface: device, AppProtocol: version}); err != nil {
					return err
				}
			}
		}
	}
	return nil
}

// unusedUDP keeps below the ports that systems hand out. One of those could be given
// to some other socket before a subscriber binds it, and that would then get the feed.
func unusedUDP(ctx context.Context) (c net.PacketConn, err error) {
	const low, high, tries = 10_000, 32_768, 100
	for range tries {
		if c, err = new(net.ListenConfig).ListenPacket(ctx, "udp4", fmt.Sprintf("127.0.0.1:%d", low+rand.IntN(high-low))); err == nil {
			return c, nil
		}
	}
	return nil, fmt.Errorf("cannot find an unused port for a feed: %w; set a and b under [feeds] in the configuration", err)
}

func isLoopback(addr string) bool {
	parsed, err := netip.ParseAddrPort(addr)
	return err == nil && parsed.Addr().IsLoopback()
}
