package sim

import (
	"fmt"
	"slices"
	"strings"

	"github.com/nacre-markets/nacre/engine/config"
	"github.com/nacre-markets/nacre/engine/market"
)

const (
	addedFirms, honestFirms = 14, 4
	// The added firms' customers, as a part of the configured brokers'.
	addedShare = 0.8
)

var (
	firmNames = strings.Fields(`ALDER ASPEN BASALT BIRCH CEDAR COBALT DUNLIN EGRET FALCON FLINT GARNET HAZEL HERON
		IBIS JASPER KESTREL LARCH LINDEN MAPLE MARLIN NUTMEG ONYX OSPREY PLOVER QUARTZ ROWAN SABLE SPRUCE TOPAZ UMBER WILLOW YARROW`)
	firmOrigins = []market.Origin{market.OriginFirm, market.OriginBrokerDealer, market.OriginNonPriorityCustomer, market.OriginPriorityCustomer}
)

// firm is a member firm that a day with abuse adds. Each of its MPIDs is a
// broker like any other, whatever else it does.
type firm struct {
	name    string
	honest  bool // it never abuses
	brokers []*broker
}

// addFirms extends a copy of the configuration. Call it before makeMembers, and seat after.
func (a *abuse) addFirms() {
	w := a.world
	w.Config = new(*w.Config)
	members := slices.Clone(w.Config.Members)
	shares := 0.0
	for _, m := range members {
		if m.Broker != nil {
			shares += m.Broker.Share
		}
	}
	if shares == 0 {
		shares = 1
	}
	names := w.rand.Perm(len(firmNames))
	for i, rank := range w.rand.Perm(addedFirms) {
		f := &firm{name: firmNames[names[i]], honest: rank < honestFirms}
		for n := 2; slices.ContainsFunc(members, func(m config.Member) bool { return m.Firm == f.name }); n++ {
			f.name = fmt.Sprint(firmNames[names[i]], n)
		}
		a.firms = append(a.firms, f)
		mpids := 1 + w.rand.IntN(3)
		if i%2 == 0 {
			mpids = max(mpids, 2)
		}
		for range mpids {
			mpid := f.name[:4]
			for keep := 3; slices.ContainsFunc(members, func(m config.Member) bool { return m.MPID == mpid }); keep = max(keep-1, 1) {
				for mpid = f.name[:keep]; len(mpid) < 4; {
					mpid += string(rune('A' + w.rand.IntN(26)))
				}
			}
			members = append(members, config.Member{
				Member: market.Member{MPID: mpid, Firm: f.name, Role: market.EEM},
				Broker: &config.Broker{
					Origin: oneOf(w, firmOrigins), Share: shares * addedShare / addedFirms / float64(mpids) * w.between(0.5, 2),
					Size: w.between(1, 3), Passive: w.between(0.2, 0.6),
				},
			})
		}
	}
	members = append(members, w.nicheMember(firmNames[names[addedFirms]], members))
	w.Config.Members = members
}

func (a *abuse) seat() {
	a.niche = a.world.desks[len(a.world.desks)-1].part.(*maker)
	a.niche.only = inNiche
	for d := range a.world.playing {
		b, ok := d.part.(*broker)
		if !ok {
			continue
		}
		a.brokers = append(a.brokers, b)
		if i := slices.IndexFunc(a.firms, func(f *firm) bool { return f.name == b.member().Firm }); i >= 0 {
			a.firms[i].brokers = append(a.firms[i].brokers, b)
		}
	}
}

func (d *desk) member() market.Member { return d.world.Config.Members[d.id-1].Member }

// outsider returns a broker of any firm but f.
func (a *abuse) outsider(f *firm) *broker {
	for {
		if b := oneOf(a.world, a.brokers); b.member().Firm != f.name {
			return b
		}
	}
}
