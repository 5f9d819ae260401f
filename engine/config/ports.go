package config

import (
	"cmp"
	"reflect"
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

// Port is a firm's line to the venue. A key's `for` tag names the protocols that have it.
type Port struct {
	Protocol string
	Venue    string `toml:"venue" for:"meo" json:",omitempty"`
	Firm     string
	MPIDs    []string

	Username   string `toml:"username" for:"meo ctd"`
	ComputerID string `toml:"computer_id" for:"meo ctd"`

	Type             string `toml:"type" for:"meo"`
	Group            string `toml:"group" for:"meo"`
	KeepOrders       bool   `toml:"keep_orders" for:"meo"`
	Backup           bool   `toml:"backup" for:"meo"`
	Executions       string `toml:"executions" for:"meo"`
	Orders           string `toml:"orders" for:"meo"`
	Cancels          string `toml:"cancels" for:"meo"`
	SequencedCancels bool   `toml:"sequenced_cancels" for:"meo"`
	DoneForDay       string `toml:"done_for_day" for:"meo fix"`

	CompID       string `toml:"comp_id" for:"fix fxd"`
	Environment  string `toml:"environment" for:"fix fxd"`
	SkipChecksum bool   `toml:"skip_checksum" for:"fix fxd"`
	RiskEvents   bool   `toml:"risk_events" for:"fix ctd"`
	RiskStatus   bool   `toml:"risk_status" for:"fix ctd"`

	ClearingNumbers []uint32 `toml:"clearing_numbers" for:"fxd ctd"`
	CMTAs           []uint32 `toml:"cmtas" for:"fxd ctd"`

	Checks Checks `toml:"checks" for:"meo"`
}

func (p *Port) protocol() string { return cmp.Or(p.Protocol, market.MEO) }

func (p *Port) forStocks() bool { return p.Venue == market.PearlEquities }

func (p *Port) speaksFIX() bool { return p.Protocol == market.FIX || p.Protocol == market.FXD }

var doneForDayTIFs = map[string][]string{"day": {"day"}, "gtc": {"gtc"}, market.NotifyAll: {"day", "gtc"}}

// port fills in what the file leaves out.
func (p *Port) port() market.Port {
	port := market.Port{
		Protocol: p.protocol(), Firm: p.Firm, MPIDs: p.MPIDs, Username: p.Username, ComputerID: p.ComputerID,
		Backup: p.Backup, Group: p.Group, KeepOrders: p.KeepOrders, SequencedCancels: p.SequencedCancels,
		FIXTerms:    market.FIXTerms{CompID: p.CompID, SkipChecksum: p.SkipChecksum, RiskEvents: p.RiskEvents, RiskStatus: p.RiskStatus},
		Entitlement: market.Entitlement{ClearingNumbers: p.ClearingNumbers, CMTAs: p.CMTAs},
		Checks:      p.Checks.checks(),
	}
	if p.speaksFIX() {
		port.Environment, port.DoneForDayTIFs = cmp.Or(p.Environment, "TEST"), doneForDayTIFs[p.DoneForDay]
	}
	if port.Protocol == market.MEO {
		notify := market.NotifyAll
		if port.Type = cmp.Or(p.Type, market.PortFull); p.Type == market.PortMassCancel || p.Type == market.PortPurge {
			notify = market.NotifyNever
		}
		port.Executions, port.Orders = cmp.Or(p.Executions, notify), cmp.Or(p.Orders, notify)
		port.Cancels, port.DoneForDay = cmp.Or(p.Cancels, notify), cmp.Or(p.DoneForDay, notify)
	}
	return port
}

// trades reports whether the port carries Pearl Options' MEO orders and notifications.
func (p *Port) trades() bool {
	return p.protocol() == market.MEO && !p.forStocks() && !p.Backup && p.Type != market.PortMassCancel
}

// Served returns the configuration that a live venue runs under, and the ports of
// Pearl Options. With no ports of its own it gains four sample firms for clients,
// after the other members, and a clearing firm that sees everyone's trades.
func (c *Config) Served() (*Config, []market.Port, error) {
	served := *c
	if len(c.Ports) == 0 {
		if err := served.addSamples(); err != nil {
			return nil, nil, err
		}
	}
	return &served, served.portsOf(false), nil
}

// EquityPorts returns the ports of a live Pearl Equities, sample ones included.
func (c *Config) EquityPorts() ([]market.Port, error) {
	served, _, err := c.Served()
	if err != nil {
		return nil, err
	}
	return served.portsOf(true), nil
}

func (c *Config) portsOf(stocks bool) (ports []market.Port) {
	for i := range c.Ports {
		if p := &c.Ports[i]; p.forStocks() == stocks {
			ports = append(ports, p.port())
		}
	}
	return ports
}

var (
	usernamePattern   = regexp.MustCompile(`^[!-~]{1,5}$`)
	computerIDPattern = regexp.MustCompile(`^[!-~]{1,8}$`)
	// A CompID names its session's file.
	compIDPattern = regexp.MustCompile(`^[A-Za-z0-9][A-Za-z0-9_.-]{0,31}$`)
)

func (c *Config) checkPorts(k checker) {
	k.require(len(c.Ports) <= portsMax, "ports", "must list at most %d ports", portsMax)
	ports := c.Ports[:min(len(c.Ports), portsMax)]
	logins, limited, keeps := map[string]int{}, map[string]int{}, map[[2]string]bool{}
	for i := range ports {
		p, k := &ports[i], k.in("ports[%d]", i+1)
		checkPortSettings(k, p)
		p.Checks.check(k.in("checks"), c.Equities.Stocks)
		if port := p.port(); port.TakesOrders() {
			c.checkPortMPIDs(k, p)
		} else {
			c.checkRecipient(k, p)
		}
		login := strings.ToUpper(p.CompID + p.Username + " " + p.ComputerID) // SesM and some file systems ignore case
		if p.speaksFIX() {
			k.require(compIDPattern.MatchString(p.CompID), "comp_id", "is %q; use a letter or digit, and then up to 31 of those or of _ . -", p.CompID)
			k.require(logins[login] == 0, "comp_id", "repeats that of ports[%d]; give each port its own", logins[login])
		} else {
			k.require(usernamePattern.MatchString(p.Username), "username", "is %q; use one to five ASCII characters, with no spaces", p.Username)
			k.require(computerIDPattern.MatchString(p.ComputerID), "computer_id", "is %q; use one to eight ASCII characters, with no spaces", p.ComputerID)
			k.require(logins[login] == 0, "username", "and computer_id repeat those of ports[%d]; give each port its own login", logins[login])
		}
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
	k.require(c.hasFirm(p.Firm), "firm", "is %q; name the firm of one of the [[members]]", p.Firm)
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
	oneOf("protocol", port.Protocol, market.MEO, market.FIX, market.FXD, market.CTD)
	for field, value := range reflect.ValueOf(*p).Fields() {
		protocols := strings.Fields(field.Tag.Get("for"))
		k.require(value.IsZero() || len(protocols) == 0 || slices.Contains(protocols, port.Protocol), field.Tag.Get("toml"),
			`is not for a port of protocol %q; remove it, or set protocol = "%s"`, port.Protocol, strings.Join(protocols, `" or "`))
	}
	if p.speaksFIX() {
		oneOf("environment", port.Environment, "TEST", "PROD")
		oneOf("done_for_day", cmp.Or(p.DoneForDay, market.NotifyNever), market.NotifyNever, "day", "gtc", market.NotifyAll)
	}
	if port.Protocol != market.MEO {
		return
	}
	oneOf("venue", cmp.Or(p.Venue, market.PearlOptions), market.PearlOptions, market.PearlEquities)
	if p.forStocks() {
		oneOf("type", port.Type, market.PortFull, market.PortPurge)
		oneOf("executions", port.Executions, market.NotifyAll, market.NotifyNever)
		oneOf("orders", port.Orders, market.NotifyAll, market.NotifyNever)
		oneOf("cancels", port.Cancels, market.NotifyAll, market.NotifyNever)
		k.require(p.Group == "" && !p.KeepOrders && !p.SequencedCancels && p.DoneForDay == "", "venue",
			"is %q, which has no group, keep_orders, sequenced_cancels or done_for_day; remove them", p.Venue)
		return
	}
	k.require(reflect.ValueOf(p.Checks).IsZero(), "checks", "are for a port of Pearl Equities; remove them, or set venue = %q", market.PearlEquities)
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
