package config

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/nacre-markets/nacre/engine/market"
)

// Sample firms take the first of these names that the configuration leaves free.
var sampleNames = strings.Fields("KILO LIMA MIKE NOVA OSLO PAPA QUAY ROME SILK TIDE UNIT VEGA WOLF XRAY YARD ZULU")

// The sample clearing firm clears under this number for whoever has none.
const sampleClearingNumber = 900

func (c *Config) addSamples() error {
	second := func(name string) string { return name[:3] + "2" }
	free := slices.DeleteFunc(slices.Clone(sampleNames), func(name string) bool {
		return c.hasFirm(name) || c.member(name) != nil || c.member(second(name)) != nil
	})
	roles := []market.Role{market.MarketMaker, market.MarketMaker, market.EEM, market.EEM}
	if len(free) <= len(roles) {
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
		c.addSamplePorts(firm, mpids,
			Port{}, Port{Type: market.PortSingle}, Port{Type: market.PortLimited}, Port{Type: market.PortMassCancel}, Port{Backup: true},
			Port{Protocol: market.CTD}, Port{Protocol: market.FIX, DoneForDay: market.NotifyAll, RiskEvents: true}, Port{Protocol: market.FXD})
		c.addSampleEquityPorts(firm, mpids)
	}
	var numbers []uint32
	for i := range c.Members {
		m := &c.Members[i]
		if m.ClearingNumber = cmp.Or(m.ClearingNumber, sampleClearingNumber); !slices.Contains(numbers, m.ClearingNumber) {
			numbers = append(numbers, m.ClearingNumber)
		}
	}
	c.addSamplePorts(free[len(roles)], nil, Port{Protocol: market.CTD, ClearingNumbers: numbers}, Port{Protocol: market.FXD, ClearingNumbers: numbers})
	return nil
}

func (c *Config) addSamplePorts(firm string, mpids []string, ports ...Port) {
	for i, p := range ports {
		if p.Firm, p.MPIDs = firm, mpids; p.speaksFIX() {
			p.CompID = firm + strings.ToUpper(p.Protocol)
		} else {
			p.Username, p.ComputerID = fmt.Sprintf("%s%d", firm, i+1), fmt.Sprintf("%s%04d", firm, i+1)
		}
		c.Ports = append(c.Ports, p)
	}
}

func (c *Config) addSampleEquityPorts(firm string, mpids []string) {
	for i, p := range []Port{{}, {Checks: Checks{CancelOnDisconnect: true}}, {Type: market.PortPurge}, {Backup: true}} {
		p.Venue, p.Firm, p.MPIDs = market.PearlEquities, firm, mpids
		p.Username, p.ComputerID = firm+"EFPB"[i:i+1], fmt.Sprintf("%sEQ%02d", firm, i+1)
		c.Ports = append(c.Ports, p)
	}
}
