package config

import (
	"cmp"
	"net/netip"
	"slices"
	"strings"
)

// OCC and CMTA numbers have up to five digits.
const clearingNumberMax = 99_999

// checkRecipient checks whose trades a drop port gets. A clearing firm need not be a member.
func (c *Config) checkRecipient(k checker, p *Port) {
	entitled := len(p.ClearingNumbers)+len(p.CMTAs) > 0
	k.require(c.hasFirm(p.Firm) || entitled && strings.TrimSpace(p.Firm) != "" && len(p.Firm) <= 100, "firm",
		"is %q; name the firm of one of the [[members]], or a clearing firm and its clearing_numbers or cmtas", p.Firm)
	if p.MPIDs == nil {
		for _, m := range c.Members {
			if m.Firm == p.Firm {
				p.MPIDs = append(p.MPIDs, m.MPID)
			}
		}
	}
	k.require(entitled || len(p.MPIDs) > 0, "mpids", "is empty, so the port would receive nothing; give it mpids, clearing_numbers or cmtas")
	for _, m := range c.checkMPIDs(k, p.MPIDs) {
		k.require(m.Firm == p.Firm, "mpids", "names %s, which belongs to %s; another firm's trades come by clearing_numbers or cmtas", m.MPID, m.Firm)
	}
	for _, n := range p.ClearingNumbers {
		clears := n != 0 && slices.ContainsFunc(c.Members, func(m Member) bool { return m.ClearingNumber == n })
		k.require(clears, "clearing_numbers", "has %d, which is the clearing_number of none of the [[members]]", n)
	}
	for _, n := range p.CMTAs {
		k.require(n >= 1 && n <= clearingNumberMax, "cmtas", "has %d; use numbers from 1 to %d", n, clearingNumberMax)
	}
}

// Feeds says which market data `nacre serve` publishes, and where.
type Feeds struct {
	Publish []string
	// A and B are where the first channel goes, and each further one takes the next port.
	// Empty is loopback.
	A, B string
	// Interface and TTL are for multicast.
	Interface string
	TTL       int
}

func (c *Config) checkFeeds(k checker) {
	f := &c.Feeds
	for i, name := range f.Publish {
		k.require(name == "tom" || name == "plf" || name == "dom", "publish", `has %q; use "tom", "plf" and "dom"`, name)
		k.require(!slices.Contains(f.Publish[:i], name), "publish", "repeats %q", name)
	}
	channels := len(f.Publish) * c.Venue.Engines
	if slices.Contains(f.Publish, "tom") {
		channels += c.Venue.Engines // both venues have one
	}
	check := func(key, text string) netip.AddrPort {
		to, err := netip.ParseAddrPort(text)
		ip := to.Addr()
		k.require(text == "" || err == nil && ip.Is4() && (ip.IsLoopback() || ip.IsMulticast()) && to.Port() != 0, key,
			`is %q; give a loopback or multicast IPv4 address and a port, such as "239.1.1.1:42001"`, text)
		k.require(int(to.Port())+channels-1 <= 65_535, key, "leaves no room for the ports of %d channels; give a lower port", channels)
		return to
	}
	a, b := check("a", cmp.Or(f.A, FeedA)), check("b", cmp.Or(f.B, FeedB))
	apart := max(a.Port(), b.Port()) - min(a.Port(), b.Port())
	k.require(a.Addr() != b.Addr() || int(apart) >= channels, "b", "overlaps the %d ports from %s; give another address or port", channels, a)
	between(k, "ttl", f.TTL, 0, 255)
}

// Where the first channel's two copies go, unless the configuration says or free ports are asked for.
const (
	FeedA = "127.0.0.1:42001"
	FeedB = "127.0.0.1:43001"
)
