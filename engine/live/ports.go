package live

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"net"
	"net/netip"
	"os"
	"path/filepath"
	"slices"

	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/internal/disk"
)

// Port is what a client needs to log in, as the ready file gives it.
type Port struct {
	Venue       string      `json:"venue"`
	Protocol    string      `json:"protocol"`
	Type        string      `json:"type"`
	Engine      int         `json:"engine"`
	Addr        string      `json:"addr"`
	Firm        string      `json:"firm"`
	Role        market.Role `json:"role"`
	MPIDs       []string    `json:"mpids"`
	Username    string      `json:"username"`
	ComputerID  string      `json:"computer_id"`
	AppProtocol string      `json:"app_protocol"`
	Backup      bool        `json:"backup,omitempty"`
	Group       string      `json:"group,omitempty"`

	id market.PortID
}

const (
	firstPort   = 41001
	appProtocol = "MEO2.2"
	portsFile   = "serve/ports.json"
	anyPort     = "127.0.0.1:0"
)

// WritePorts writes {"ports": [...]} to a file, whole or not at all.
func (v *Venue) WritePorts(path string) error {
	return disk.Replace(path, func(w io.Writer) error {
		out := json.NewEncoder(w)
		out.SetIndent("", "  ")
		return out.Encode(map[string][]Port{"ports": v.ports})
	})
}

func portsOf(sessions []market.Session) (ports []Port) {
	for _, s := range sessions {
		for i, p := range s.Ports {
			role := market.EEM
			if slices.ContainsFunc(s.Members, func(m market.Member) bool { return m.Role == market.MarketMaker && slices.Contains(p.MPIDs, m.MPID) }) {
				role = market.MarketMaker
			}
			ports = append(ports, Port{
				Venue: s.Venue, Protocol: p.Protocol, Type: p.Type, Engine: s.Engine, Firm: p.Firm, Role: role, MPIDs: p.MPIDs,
				Username: p.Username, ComputerID: p.ComputerID, AppProtocol: appProtocol, Backup: p.Backup, Group: p.Group, id: market.PortID(i + 1),
			})
		}
	}
	return ports
}

// listen returns a listener for each of v.ports.
func (v *Venue) listen(ctx context.Context, sessions []market.Session, free, resumed bool) ([]net.Listener, error) {
	v.ports = portsOf(sessions)
	listeners := make([]net.Listener, len(v.ports))
	take := func(i int, addr string) (err error) {
		if listeners[i], err = new(net.ListenConfig).Listen(ctx, "tcp4", addr); err == nil {
			v.ports[i].Addr, v.resources = listeners[i].Addr().String(), append(v.resources, listeners[i])
		}
		return err
	}
	// All the old ports are taken back before any new one is picked.
	if old := v.lastPorts(); free && resumed && len(old) == len(v.ports) {
		for i, addr := range old {
			if err := take(i, addr); err != nil {
				v.note("%s on engine %d has a new address, as %s is in use", v.ports[i].Username, v.ports[i].Engine, addr)
			}
		}
	}
	for i := range v.ports {
		switch {
		case !free:
			if err := take(i, fmt.Sprintf("127.0.0.1:%d", firstPort+i)); err != nil {
				return nil, fmt.Errorf("%w; stop whatever uses that port, or give --free-ports", err)
			}
		case listeners[i] == nil:
			if err := take(i, anyPort); err != nil {
				return nil, err
			}
		}
	}
	return listeners, v.WritePorts(filepath.Join(v.dir, portsFile))
}

// lastPorts returns the addresses that the data directory was last served on, if they are known.
func (v *Venue) lastPorts() (addrs []string) {
	var last struct{ Ports []Port }
	text, _ := os.ReadFile(filepath.Join(v.dir, portsFile))
	if json.Unmarshal(text, &last) != nil {
		return nil
	}
	for _, p := range last.Ports {
		if !isLoopback(p.Addr) {
			return nil
		}
		addrs = append(addrs, p.Addr)
	}
	return addrs
}

func isLoopback(addr string) bool {
	parsed, err := netip.ParseAddrPort(addr)
	return err == nil && parsed.Addr().IsLoopback()
}
