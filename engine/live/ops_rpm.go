package live

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/internal/protect"
	"github.com/nacre-markets/nacre/engine/market"
)

// Metric names a metric of the Risk Protection Monitor. Only adding one needs more than Group and Name.
type Metric struct {
	Group string `json:"group"`
	Name  string `json:"name"`
	Route string `json:"route,omitempty"` // by default the group's id
	// MPIDs or the Op's Firm say who is in a new group.
	MPIDs []string `json:"mpids,omitempty"`
	// Orders or Contracts is the most allowed within Period.
	Orders      int64         `json:"orders,omitempty"`
	Contracts   int64         `json:"contracts,omitempty"`
	Period      time.Duration `json:"period,omitempty"`
	Response    string        `json:"response,omitempty"`
	WarnPercent int           `json:"warn_percent,omitempty"`
}

const metricsMax = 1000

// metrics returns what the linked engines' monitor watches.
func (d *day) metrics(now market.Time) []protect.Standing {
	return d.desks[0].Applier.(protect.Watcher).Standings(now)
}

// pulse has each metric read on the minute, if a port is to hear of it, and
// returns when that is next due. A minute that passed while the venue was down is skipped.
func (d *day) pulse(now market.Time) market.Time {
	k := d.desks[0]
	if now >= d.hours.ordersClose || !slices.ContainsFunc(k.Ports, func(p market.Port) bool { return p.RiskStatus }) {
		return never
	}
	if d.pulseDue != 0 && now >= d.pulseDue && len(d.metrics(now)) > 0 {
		k.send(now, &event.SetRisk{Action: event.RiskStatus})
	}
	const minute = market.Time(time.Minute)
	d.pulseDue = (max(now, d.hours.ordersOpen)/minute + 1) * minute
	return d.pulseDue
}

func (a *action) rpm() error {
	c := event.SetRisk{Metric: event.Metric{Group: a.Metric.Group, Name: a.Metric.Name}}
	name, all := c.Group+"/"+c.Name, a.metrics(a.now)
	i := slices.IndexFunc(all, func(s protect.Standing) bool { return s.Group == c.Group && s.Name == c.Name })
	var said string
	switch state := strings.ToLower(a.State); {
	case state == "add" && i >= 0:
		return fmt.Errorf("RPM already has the metric %s; delete it first, or choose another id", name)
	case state == "add":
		if err := a.describe(&c.Metric, all); err != nil {
			return err
		}
		c.Action, said = event.RiskAdd, fmt.Sprintf("RPM now allows %s at most %d %v in %v by %s, for the rest of the day.",
			strings.ReplaceAll(c.MPIDs, " ", ", "), c.Limit, c.Measure, c.Period, strings.ToUpper(protocolOf(c.FIX)))
	case state != "delete" && state != "pause" && state != "resume":
		return fmt.Errorf("an operator can add, delete, pause or resume a metric, not %q", a.State)
	case i < 0 || c.Group == "":
		return fmt.Errorf("RPM has no metric %s; `nacre ops status rpm` lists them", name)
	case state == "delete":
		c.Action, said = event.RiskDelete, "Deleted "+name+" for the rest of the day."
	case state == "pause" && all[i].Paused:
		return fmt.Errorf("%s is paused already", name)
	case state == "pause":
		c.Action, said = event.RiskPause, "Paused "+name+", and emptied its count."
	case !all[i].Paused:
		return fmt.Errorf("%s is not paused", name)
	default:
		c.Action, said = event.RiskResume, "Resumed "+name+"."
	}
	if i >= 0 && all[i].Holding {
		said += " Its block stays until `nacre ops reset rpm`."
	}
	a.desks[0].send(a.now, &c)
	return a.say("%s", said)
}

// describe fills in a new metric from the action.
func (a *action) describe(m *event.Metric, all []protect.Standing) (err error) {
	asked := &a.Metric
	m.Route, m.Period, m.WarnPercent = cmp.Or(asked.Route, m.Group), asked.Period, asked.WarnPercent
	if m.Measure, m.Limit = event.OrdersEntered, asked.Orders; asked.Orders == 0 {
		m.Measure, m.Limit = event.ContractsTraded, asked.Contracts
	}
	switch {
	case len(all) >= metricsMax:
		return fmt.Errorf("RPM already has its most of %d metrics; delete one", metricsMax)
	case !market.IsRPMID(m.Group) || !market.IsRPMID(m.Name) || !market.IsRPMID(m.Route):
		return errors.New("a group's, a metric's and a route's id are each 1 to 32 letters and digits")
	case (asked.Orders == 0) == (asked.Contracts == 0) || m.Limit < 1 || m.Limit > market.RPMCountMax:
		return fmt.Errorf("give either --orders or --contracts, from 1 to %d", market.RPMCountMax)
	case m.Period < time.Millisecond || m.Period > market.RPMPeriodMax || m.Period%time.Millisecond != 0:
		return errors.New("give a --period of whole milliseconds, from 1ms to 24h")
	case m.Response.UnmarshalText([]byte(strings.ToLower(asked.Response))) != nil:
		return fmt.Errorf("--response is notify, block or cancel, not %q", asked.Response)
	case m.WarnPercent < 0 || m.WarnPercent > 100:
		return errors.New("--warn-percent is from 0 to 100")
	}
	if m.FIX, err = a.isFIX(); err != nil {
		return err
	}
	if m.MPIDs, err = a.group(); err != nil {
		return err
	}
	i := slices.IndexFunc(all, func(s protect.Standing) bool { return s.Group == m.Group })
	switch {
	case i < 0 && m.MPIDs == "":
		return fmt.Errorf("%s is a new group, so give --mpid or --firm", m.Group)
	case i < 0:
	case m.MPIDs != "" && !slices.Equal(strings.Fields(m.MPIDs), slices.Sorted(strings.FieldsSeq(all[i].MPIDs))):
		return fmt.Errorf("the group %s is %s; leave out --mpid and --firm, or choose another id", m.Group, some(strings.Fields(all[i].MPIDs)))
	default:
		m.MPIDs, m.FIX = all[i].MPIDs, m.FIX || a.Protocol == "" && all[i].FIX
	}
	return nil
}

// group returns the EEM MPIDs that the action names, in order and separated by spaces.
func (a *action) group() (string, error) {
	k, mpids := a.desks[0], []string{}
	if a.Firm != "" {
		if len(a.Metric.MPIDs) > 0 {
			return "", errors.New("give either --mpid or --firm")
		}
		all, err := a.mpids()
		if err != nil {
			return "", err
		}
		if mpids = slices.DeleteFunc(all, k.makes); len(mpids) == 0 {
			return "", fmt.Errorf("%s has only market makers, and RPM is for EEMs", a.Firm)
		}
	}
	for _, a.MPID = range a.Metric.MPIDs {
		one, err := a.mpids()
		if err != nil {
			return "", err
		} else if k.makes(one[0]) {
			return "", fmt.Errorf("%s is a market maker, and RPM is for EEMs", one[0])
		}
		mpids = append(mpids, one[0])
	}
	slices.Sort(mpids)
	return strings.Join(slices.Compact(mpids), " "), nil
}

func (k *desk) makes(mpid string) bool { return k.Members[k.member(mpid)-1].Role == market.MarketMaker }

func (a *action) isFIX() (bool, error) {
	protocol := strings.ToLower(a.Protocol)
	if protocol != "" && protocol != market.MEO && protocol != market.FIX {
		return false, fmt.Errorf("--protocol is meo or fix, not %q", a.Protocol)
	}
	return protocol == market.FIX, nil
}

func protocolOf(fix bool) string {
	if fix {
		return market.FIX
	}
	return market.MEO
}

// resetRPM lifts RPM from the MPIDs named and their groups, on the action's protocol or with none on both.
func (a *action) resetRPM() error {
	only, err := a.isFIX()
	if err != nil {
		return err
	}
	var releases []release
	for _, fix := range []bool{false, true} {
		if a.Protocol != "" && fix != only {
			continue
		}
		groups := slices.DeleteFunc(a.metrics(a.now), func(s protect.Standing) bool { return s.FIX != fix })
		releases = append(releases, release{event.KindRPM, fix, func(named string, other market.Member) bool {
			return slices.ContainsFunc(groups, func(s protect.Standing) bool { return s.Covers(named) && s.Covers(other.MPID) })
		}})
	}
	return a.release("RPM", releases...)
}

func (a *action) statusOfRPM() (columns string) {
	for _, s := range a.metrics(a.now) {
		state := "counting"
		if s.Paused {
			state = "paused"
		} else if s.Holding {
			state = "triggered"
		}
		a.row(s.Group, s.Name, protocolOf(s.FIX), s.MPIDs, s.Measure, s.Value, s.Limit, s.Period.Milliseconds(), s.Response, state)
	}
	return "group metric protocol mpids measure count limit period_ms response state"
}
