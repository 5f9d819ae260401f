package live

import (
	"encoding/json"
	"io"
	"net"
	"slices"

	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/engine/wire/ctd"
	"github.com/nacre-markets/nacre/engine/wire/foi"
	"github.com/nacre-markets/nacre/engine/wire/meoeq"
	"github.com/nacre-markets/nacre/internal/disk"
)

// Port is what a client needs to log in, as the ready file gives it.
type Port struct {
	Venue    string      `json:"venue"`
	Protocol string      `json:"protocol"`
	Type     string      `json:"type,omitempty"`
	Engine   int         `json:"engine,omitempty"`  // zero for a port that reaches them all
	Engines  int         `json:"engines,omitempty"` // how many an ESesM login names
	Addr     string      `json:"addr"`
	Firm     string      `json:"firm"`
	Role     market.Role `json:"role"`
	// MPIDs of a drop port include those that it clears for.
	MPIDs []string `json:"mpids"`
	market.Entitlement

	Username    string `json:"username,omitempty"`
	ComputerID  string `json:"computer_id,omitempty"`
	AppProtocol string `json:"app_protocol,omitempty"`
	Backup      bool   `json:"backup,omitempty"`
	Group       string `json:"group,omitempty"`

	// These are as the client must send them.
	SenderCompID string `json:"sender_comp_id,omitempty"`
	TargetCompID string `json:"target_comp_id,omitempty"`
	TargetSubID  string `json:"target_sub_id,omitempty"`

	id       market.PortID
	listener net.Listener
}

// Feed is one engine's channel of one market data feed, as the ready file gives it.
type Feed struct {
	Venue  string `json:"venue"`
	Name   string `json:"feed"`
	Engine int    `json:"engine"`
	// A and B are where its two copies are sent over UDP.
	A string `json:"a"`
	B string `json:"b"`
	// Interface is the one that multicast leaves by, if the configuration names it.
	Interface string `json:"interface,omitempty"`
	// Recovery is its SesM or ESesM service, which takes any username and computer ID.
	Recovery    string `json:"recovery"`
	AppProtocol string `json:"app_protocol"`

	listener net.Listener
}

type readyFile struct {
	Ports []Port `json:"ports"`
	Feeds []Feed `json:"feeds,omitempty"`
}

// WritePorts writes {"ports": [...], "feeds": [...]} to a file, whole or not at all.
func (v *Venue) WritePorts(path string) error {
	return disk.Replace(path, func(w io.Writer) error {
		out := json.NewEncoder(w)
		out.SetIndent("", "  ")
		return out.Encode(readyFile{v.Ports(), v.Feeds()})
	})
}

var appProtocols = map[string]string{market.MEO: "MEO2.2", market.CTD: ctd.Version}

// portsOf lists ports by protocol, and then by engine.
func portsOf(sessions []market.Session, protocols ...string) (ports []Port) {
	for _, protocol := range protocols {
		for _, s := range sessions {
			for i, p := range s.Ports {
				stocks := s.Venue == market.PearlEquities
				if p.Protocol != protocol || s.Engine > 1 && (p.CompID != "" || stocks) {
					continue
				}
				port := describe(&s, market.PortID(i+1))
				if stocks {
					port.Engine, port.Engines, port.AppProtocol = 0, len(sessions), meoeq.OlderVersion
				}
				ports = append(ports, port)
			}
		}
	}
	return ports
}

func describe(s *market.Session, id market.PortID) Port {
	p := &s.Ports[id-1]
	port := Port{
		Venue: s.Venue, Protocol: p.Protocol, Type: p.Type, Engine: s.Engine, Firm: p.Firm, Role: market.EEM,
		MPIDs: append([]string{}, p.MPIDs...), Entitlement: p.Entitlement,
		Username: p.Username, ComputerID: p.ComputerID, AppProtocol: appProtocols[p.Protocol], Backup: p.Backup, Group: p.Group, id: id,
	}
	if p.CompID != "" {
		port.Engine, port.SenderCompID, port.TargetCompID, port.TargetSubID = 0, p.CompID, foi.VenueCompID, p.Environment
	}
	for _, m := range s.Members {
		switch own := slices.Contains(p.MPIDs, m.MPID); {
		case own && m.Role == market.MarketMaker:
			port.Role = market.MarketMaker
		case !own && slices.Contains(p.ClearingNumbers, m.ClearingNumber):
			port.MPIDs = append(port.MPIDs, m.MPID)
		}
	}
	return port
}

// Login returns the username or CompID that tells a port from the firm's others.
func (p *Port) Login() string { return p.Username + p.SenderCompID }
