package live

import (
	"fmt"
	"slices"
	"strings"

	"github.com/nacre-markets/nacre/engine/event"
)

func (a *action) status() error {
	classes, desks := a.classes, a.desks
	if a.Underlying != "" {
		c, err := a.class()
		if err != nil {
			return err
		}
		classes, desks = []*class{c}, []*desk{c.desk}
	}
	var columns string
	switch strings.ToLower(a.State) {
	case "", "classes":
		columns = "underlying engine state series next"
		for _, c := range classes {
			a.row(c.symbol, c.desk.Engine, c.standing(), len(c.series), c.next(&a.hours))
		}
	case "series":
		columns = "product_id symbol underlying engine state"
		for _, c := range classes {
			for _, s := range c.series {
				a.row(s.ID, compact(s.Symbol), c.symbol, c.desk.Engine, s.state)
			}
		}
	case "ports":
		columns = "protocol engine firm type username computer_id comp_id addr connected"
		for _, p := range a.venue.ports {
			var engine any = p.Engine
			if p.Engine == 0 {
				engine = "all"
			} else if !slices.Contains(desks, a.desks[p.Engine-1]) {
				continue
			}
			a.row(p.Protocol, engine, p.Firm, p.Type, p.Username, p.ComputerID, p.SenderCompID, p.Addr, map[bool]string{true: "yes", false: "no"}[a.venue.connected(&p)])
		}
	case "feeds":
		columns = "feed engine a b recovery"
		for _, f := range a.venue.feeds {
			if slices.Contains(desks, a.desks[f.Engine-1]) {
				a.row(f.Name, f.Engine, f.A, f.B, f.Recovery)
			}
		}
	case "holds":
		columns = "engine mpid kind underlying protocol"
		for _, k := range desks {
			for _, h := range k.holds {
				protocol := protocolOf(h.fix)
				if h.kind == event.KindKillSwitch {
					protocol = "all"
				}
				a.row(k.Engine, k.Members[h.member-1].MPID, h.kind, append([]string{""}, k.Underlyings...)[h.class], protocol)
			}
		}
	case "rpm":
		columns = a.statusOfRPM()
	default:
		return fmt.Errorf("status shows classes, series, ports, feeds, holds or rpm, not %q", a.State)
	}
	a.reply.Columns = strings.Fields(columns)
	return a.say("%s on %s, at %s in New York.", a.venue.name, a.date, clockTime(a.now))
}

func (a *action) row(values ...any) {
	cells := make([]string, len(values))
	for i, v := range values {
		cells[i] = fmt.Sprint(v)
	}
	a.reply.Rows = append(a.reply.Rows, cells)
}

// next says what the schedule holds for a class.
func (c *class) next(h *hours) string {
	switch {
	case c.State == event.Closed:
		return ""
	case c.Expected != 0 && c.Expected < c.closes:
		return "opens at " + clockTime(c.Expected)
	case c.Expected == 0 && (c.State == 0 || c.State == event.PreOpen):
		return "opens at " + clockTime(h.opens)
	}
	return "closes at " + clockTime(c.closes)
}
