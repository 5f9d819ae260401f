package config

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/nacre-markets/nacre/engine/market"
)

const (
	portsMax = 1000
	// MEO allows a firm this many limited service ports on an engine.
	limitedPortsMax = 12
)

// Port is a firm's MEO line to every engine.
type Port struct {
	Firm             string
	Type             string
	MPIDs            []string
	Username         string
	ComputerID       string `toml:"computer_id"`
	Group            string
	KeepOrders       bool `toml:"keep_orders"`
	Backup           bool
	Executions       string
	Orders           string
	Cancels          string
	DoneForDay       string `toml:"done_for_day"`
	SequencedCancels bool   `toml:"sequenced_cancels"`
}

// port fills in what the file leaves out.
func (p *Port) port() market.Port {
	notify := market.NotifyAll
	if p.Type == market.PortMassCancel {
		notify = market.NotifyNever
	}
	return market.Port{
		Protocol: market.MEO, Type: cmp.Or(p.Type, market.PortFull), Firm: p.Firm, MPIDs: p.MPIDs,
		Username: p.Username, ComputerID: p.ComputerID, Backup: p.Backup, Group: p.Group, KeepOrders: p.KeepOrders,
		Executions: cmp.Or(p.Executions, notify), Orders: cmp.Or(p.Orders, notify), Cancels: cmp.Or(p.Cancels, notify),
		DoneForDay: cmp.Or(p.DoneForDay, notify), SequencedCancels: p.SequencedCancels,
	}
}

// trades reports whether the port carries orders and notifications.
func (p *Port) trades() bool { return !p.Backup && p.Type != market.PortMassCancel }

// Sample firms take the first of these names that the configuration leaves free.
var sampleNames = strings.Fields("KILO LIMA MIKE NOVA OSLO PAPA QUAY ROME SILK TIDE UNIT VEGA WOLF XRAY YARD ZULU")

// Served returns the configuration that a live venue runs under, and its
// ports. With no ports of its own it gains four sample firms for clients,
// after the other members.
func (c *Config) Served() (*Config, []market.Port, error) {
	served := *c
	if len(c.Ports) == 0 {
		if err := served.addSamples(); err != nil {
			return nil, nil, err
		}
	}
	ports := make([]market.Port, len(served.Ports))
	for i := range served.Ports {
		ports[i] = served.Ports[i].port()
	}
	return &served, ports, nil
}

func (c *Config) addSamples() error {
	second := func(name string) string { return name[:3] + "2" }
	free := slices.DeleteFunc(slices.Clone(sampleNames), func(name string) bool {
		return c.hasFirm(name) || c.member(name) != nil || c.member(second(name)) != nil
	})
	roles := []market.Role{market.MarketMaker, market.MarketMaker, market.EEM, market.EEM}
	if len(free) < len(roles) {
		return errors.New("the members use the names kept for sample firms; give [[ports]] in the configuration")
	}
	c.Members, c.Ports = slices.Clone(c.Members), nil
	for i, role := range roles {
		firm, mpids := free[i], []string{free[i]}
		if i%2 == 0 {
			mpids = append(mpids, second(firm))
		}
		for j, mpid := range mpids {
			c.Members = append(c.Members, Member{Member: market.Member{MPID: mpid, Firm: firm, Role: role}, SingleSide: i == 0 && j == 1})
		}
		for j, p := range []Port{{}, {Type: market.PortSingle}, {Type: market.PortLimited}, {Type: market.PortMassCancel}, {Backup: true}} {
			p.Firm, p.MPIDs = firm, mpids
			p.Username, p.ComputerID = fmt.Sprintf("%s%d", firm, j+1), fmt.Sprintf("%s%04d", firm, j+1)
			c.Ports = append(c.Ports, p)
		}
	}
	return nil
}

var (
	usernamePattern   = regexp.MustCompile(`^[!-~]{1,5}$`)
	computerIDPattern = regexp.MustCompile(`^[!-~]{1,8}$`)
)

func (c *Config) checkPorts(k checker) {
	k.require(len(c.Ports) <= portsMax, "ports", "must list at most %d ports", portsMax)
	ports := c.Ports[:min(len(c.Ports), portsMax)]
	logins, limited, keeps := map[string]int{}, map[string]int{}, map[[2]string]bool{}
	for i := range ports {
		p, k := &ports[i], k.in("ports[%d]", i+1)
		k.require(c.hasFirm(p.Firm), "firm", "is %q; name the firm of one of the [[members]]", p.Firm)
		c.checkPortMPIDs(k, p)
		checkPortSettings(k, p)

		k.require(usernamePattern.MatchString(p.Username), "username", "is %q; use one to five ASCII characters, with no spaces", p.Username)
		k.require(computerIDPattern.MatchString(p.ComputerID), "computer_id", "is %q; use one to eight ASCII characters, with no spaces", p.ComputerID)
		login := strings.ToUpper(p.Username + " " + p.ComputerID) // SesM ignores case
		k.require(logins[login] == 0, "username", "and computer_id repeat those of ports[%d]; give each port its own login", logins[login])
		logins[login] = i + 1

		if !p.trades() {
			continue
		}
		if p.Type == market.PortLimited {
			limited[p.Firm]++
			k.require(limited[p.Firm] <= limitedPortsMax, "type", "gives %s more than %d limited ports; remove one or change its type", p.Firm, limitedPortsMax)
		}
		group := [2]string{p.Firm, p.Group}
		keep, seen := keeps[group]
		k.require(!seen || keep == p.KeepOrders, "keep_orders", "differs from another port in its group; make them agree, or give this port its own group")
		keeps[group] = p.KeepOrders
	}
	for i := range ports {
		checkHeard(k.in("ports[%d]", i+1), &ports[i], ports)
	}
}

func (c *Config) checkPortMPIDs(k checker, p *Port) {
	if p.MPIDs == nil {
		for _, m := range c.Members {
			if m.Firm == p.Firm && !m.simulated() {
				p.MPIDs = append(p.MPIDs, m.MPID)
			}
		}
	}
	k.require(len(p.MPIDs) > 0, "mpids", "must have an MPID of %s that the simulator does not play; add one to [[members]] with no maker, broker or sweeper", p.Firm)
	for _, m := range c.checkMPIDs(k, p.MPIDs) {
		k.require(m.Firm == p.Firm, "mpids", "names %s, which belongs to %s; a port carries only its own firm's MPIDs", m.MPID, m.Firm)
		k.require(!m.simulated(), "mpids", "names %s, which the simulator plays; remove its maker, broker or sweeper, or use another MPID", m.MPID)
	}
}

func checkPortSettings(k checker, p *Port) {
	port := p.port()
	oneOf := func(key, value string, allowed ...string) {
		k.require(slices.Contains(allowed, value), key, `is %q; use "%s"`, value, strings.Join(allowed, `" or "`))
	}
	oneOf("type", port.Type, market.PortFull, market.PortSingle, market.PortLimited, market.PortMassCancel)
	notify := []string{market.NotifyAll, market.NotifyOriginator, market.NotifyNever}
	cancels := append(slices.Clone(notify), market.NotifyLimited, market.NotifyLimitedOriginator)
	if port.Type == market.PortMassCancel {
		notify, cancels = []string{market.NotifyNever}, []string{market.NotifyNever}
	}
	oneOf("executions", port.Executions, notify...)
	oneOf("orders", port.Orders, notify...)
	oneOf("cancels", port.Cancels, cancels...)
	oneOf("done_for_day", port.DoneForDay, notify...)
}

// checkHeard requires that whatever is entered on p has its executions and its done for day reported somewhere.
func checkHeard(k checker, p *Port, ports []Port) {
	if !p.trades() {
		return
	}
	check := func(key string, setting func(*Port) string) {
		if setting(p) != market.NotifyNever {
			return
		}
		for _, mpid := range p.MPIDs {
			heard := slices.ContainsFunc(ports, func(other Port) bool {
				return other.trades() && cmp.Or(setting(&other), market.NotifyAll) == market.NotifyAll && slices.Contains(other.MPIDs, mpid)
			})
			k.require(heard, key, `is "never", so those of %s would reach no port; turn them on here, or set "all" on another of its ports`, mpid)
		}
	}
	check("executions", func(p *Port) string { return p.Executions })
	check("done_for_day", func(p *Port) string { return p.DoneForDay })
}
