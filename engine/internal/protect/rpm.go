package protect

import (
	"slices"
	"strings"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

// metric is one rate of the Risk Protection Monitor.
type metric struct {
	event.Metric
	members []market.MemberID
	count   Counter
	peak    int64
	// Each of these is zero if never.
	warnedAt, emptiedAt, pulsedAt market.Time
	paused                        bool
	holding                       bool // it has blocked its members, and no operator has released them
	// tripping lasts from a trigger to its notification. The rest of that command
	// is not counted, so one sweep is one trigger and a replay finds the count empty.
	tripping bool
}

// Standing is a metric as it is now.
type Standing struct {
	event.Reading
	Paused, Holding bool
}

// metricsOf returns a configured group's one or two rates.
func metricsOf(g *market.RPMGroup) (metrics []event.Metric) {
	add := func(name string, measure event.Measure, rate market.Rate) {
		if rate.Count > 0 {
			metrics = append(metrics, event.Metric{
				Group: g.ID, Name: name, Route: g.RouteID, MPIDs: strings.Join(g.MPIDs, " "), FIX: g.FIX,
				Measure: measure, Limit: rate.Count, Period: rate.Period, Response: g.Response, WarnPercent: g.WarnPercent,
			})
		}
	}
	add(g.OrdersID, event.OrdersEntered, g.Orders)
	add(g.ContractsID, event.ContractsTraded, g.Contracts)
	return metrics
}

func (m *Monitor) add(terms *event.Metric) *metric {
	x := &metric{Metric: *terms}
	for i, member := range m.members {
		if id := market.MemberID(i + 1); x.Covers(member.MPID) {
			x.members, m.watching[id] = append(x.members, id), append(m.watching[id], x)
		}
	}
	m.metrics = append(m.metrics, x)
	return x
}

func (m *Monitor) remove(x *metric) {
	is := func(other *metric) bool { return other == x }
	m.metrics = slices.DeleteFunc(m.metrics, is)
	for _, id := range x.members {
		m.watching[id] = slices.DeleteFunc(m.watching[id], is)
	}
}

func (m *Monitor) find(named *event.Metric) *metric {
	for _, x := range m.metrics {
		if x.Group == named.Group && x.Name == named.Name {
			return x
		}
	}
	return nil
}

// Standings returns every metric, oldest first.
func (m *Monitor) Standings(now market.Time) (all []Standing) {
	for _, x := range m.metrics {
		all = append(all, Standing{x.read(now, event.RiskStatus), x.paused, x.holding})
	}
	return all
}

func (x *metric) read(now market.Time, action event.RiskAction) event.Reading {
	value := x.count.Total(now, x.Period)
	return event.Reading{Action: action, Value: value, Peak: max(x.peak, value), Metric: x.Metric}
}

// Set carries out an operator's request. One that would change nothing is ignored.
func (m *Monitor) Set(now market.Time, c *event.SetRisk) {
	switch x := m.find(&c.Metric); {
	case c.Action == event.RiskStatus:
		for _, x := range m.metrics {
			if !x.paused {
				m.report(now, x, event.RiskStatus)
			}
		}
	case c.Group == "":
	case x == nil && c.Action == event.RiskAdd && c.Limit > 0 && c.Period > 0:
		m.report(now, m.add(&c.Metric), event.RiskAdd)
	case x == nil:
	case c.Action == event.RiskDelete, c.Action == event.RiskPause && !x.paused, c.Action == event.RiskResume && x.paused:
		m.report(now, x, c.Action)
	}
}

// report has the engines record a reading, and then acts on it.
func (m *Monitor) report(now market.Time, x *metric, action event.RiskAction) {
	if r := x.read(now, action); x.Group != "" {
		if action != event.RiskStatus {
			m.lastID++
			r.ID = m.lastID
		}
		m.Due = append(m.Due, &event.ReportRisk{Reading: r})
	}
	m.change(now, x, action)
}

// change is all that an action does to a metric, live or replayed.
func (m *Monitor) change(now market.Time, x *metric, action event.RiskAction) {
	switch action {
	case event.RiskTrigger:
		x.holding = x.Response != market.RPMNotify
		x.empty(now)
	case event.RiskWarning:
		x.warnedAt = max(now, 1)
	case event.RiskReset:
		x.holding = false
	case event.RiskAdd, event.RiskPause, event.RiskResume:
		x.paused = action == event.RiskPause
		x.empty(now)
	case event.RiskDelete:
		m.remove(x)
	case event.RiskStatus:
		x.peak, x.pulsedAt = x.count.Total(now, x.Period), now
	}
}

func (x *metric) empty(now market.Time) {
	x.count.Empty()
	x.emptiedAt = now
}

// recall takes a replayed notification, unless another engine's copy came first.
func (m *Monitor) recall(e *event.Risk) {
	x := m.find(&e.Metric)
	if e.Action == event.RiskStatus {
		if x != nil && e.Time > x.pulsedAt {
			m.change(e.Time, x, e.Action)
		}
		return
	}
	if e.ID <= m.lastID {
		return
	}
	if m.lastID = e.ID; x == nil {
		x = m.add(&e.Metric)
	}
	m.change(e.Time, x, e.Action)
}

func (m *Monitor) countRPM(member market.MemberID, fix bool, now market.Time, measure event.Measure, amount int64, replayed bool) {
	for _, x := range m.watching[member] {
		switch {
		case x.FIX != fix || x.Measure != measure || x.paused || x.tripping:
		case !replayed || x.Group == "": // without notifications, a replay must work out the triggers again
			m.count(now, x, amount)
		case now > x.emptiedAt:
			// Journals are replayed one after another, so this can be older than what is counted already.
			if total := x.count.Recall(now, amount, x.Period); now > x.pulsedAt {
				x.peak = max(x.peak, total)
			}
		}
	}
}

func (m *Monitor) count(now market.Time, x *metric, amount int64) {
	total := x.count.Add(now, amount, x.Period)
	x.peak = max(x.peak, total)
	action, response := event.RiskTrigger, x.Response
	switch {
	case total > x.Limit:
		x.tripping = x.Group != ""
	// One warning a period, however often the total crosses the line.
	case x.WarnPercent > 0 && total*100 >= x.Limit*int64(x.WarnPercent) && (x.warnedAt == 0 || now >= x.warnedAt.Add(x.Period)):
		action, response = event.RiskWarning, market.RPMNotify
	default:
		return
	}
	m.report(now, x, action)
	m.ask(x.members, event.Purge{
		Kind: event.KindRPM, Response: response, FIX: x.FIX, Measure: x.Measure, Value: total * million, Limit: x.Limit * million, Period: x.Period,
	})
}

// released reports the end of the holds on a member, once for its group.
func (m *Monitor) released(e *event.Protection) {
	for _, x := range m.watching[e.Member] {
		if x.holding && x.FIX == e.FIX {
			m.report(e.Time, x, event.RiskReset)
		}
	}
}
