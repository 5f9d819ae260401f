package ctd

import "github.com/nacre-markets/nacre/engine/wire/meo"

const riskSize = 161

// RiskStatus is the event of a periodic reading, which alone is sent unsequenced.
const RiskStatus = 'S'

// Risk is a notification from the Risk Protection Monitor.
type Risk struct {
	Time                       NanoTime
	GroupID, MetricID, RouteID string
	Metric                     byte   // C contracts executed, O orders entered
	Protection                 byte   // B block, M block and cancel day orders, W warn
	Event                      byte   // S status, T trigger, R reset, W warning, D deleted, A added, P paused, U resumed
	EventID                    uint32 // zero for a status
	PeriodMillis               uint32
	Max, Current, Peak         uint32
	// Percent is Current as a share of Max, up to 255.
	Percent uint8
}

// Append writes the message.
func (m *Risk) Append(b []byte) []byte {
	b, p := extend(b, TypeRisk, riskSize)
	le.PutUint64(p[1:9], uint64(m.Time))
	meo.Pad(p[9:41], m.GroupID)
	meo.Pad(p[41:73], m.MetricID)
	meo.Pad(p[73:105], m.RouteID)
	p[105] = code(m.Metric)
	p[106] = code(m.Protection)
	p[107] = code(m.Event)
	le.PutUint32(p[108:112], m.EventID)
	le.PutUint32(p[112:116], m.PeriodMillis)
	le.PutUint32(p[116:120], m.Max)
	le.PutUint32(p[120:124], m.Current)
	le.PutUint32(p[124:128], m.Peak)
	p[128] = m.Percent
	return b
}

// Decode reads the message.
func (m *Risk) Decode(p []byte) error {
	if err := check(p, TypeRisk, riskSize); err != nil {
		return err
	}
	m.Time = NanoTime(le.Uint64(p[1:9]))
	m.GroupID = meo.Trim(p[9:41])
	m.MetricID = meo.Trim(p[41:73])
	m.RouteID = meo.Trim(p[73:105])
	m.Metric = p[105]
	m.Protection = p[106]
	m.Event = p[107]
	m.EventID = le.Uint32(p[108:112])
	m.PeriodMillis = le.Uint32(p[112:116])
	m.Max = le.Uint32(p[116:120])
	m.Current = le.Uint32(p[120:124])
	m.Peak = le.Uint32(p[124:128])
	m.Percent = p[128]
	return nil
}
