package equities

import (
	"slices"
	"time"

	"github.com/nacre-markets/nacre/engine/config"
	"github.com/nacre-markets/nacre/engine/market"
)

// member is an MPID with a part to play.
type member struct {
	config.Member
	id      market.MemberID
	origin  market.Origin
	latency time.Duration
	orders  uint64 // the last client id
}

// cast is who does what.
type cast struct {
	makers, brokers, sweepers []*member
	byID                      map[market.MemberID]*member
	shares                    float64 // the brokers' together
}

// A broker's customer is this slow to pull an order.
const customerLatency = 5 * time.Millisecond

// seat finds the members in the first session that it is shown.
func (m *Market) seat(session *market.Session) {
	if m.byID != nil {
		return
	}
	m.byID = map[market.MemberID]*member{}
	for _, from := range m.Members {
		i := slices.IndexFunc(session.Members, func(in market.Member) bool { return in.MPID == from.MPID })
		if i < 0 || slices.ContainsFunc(session.Ports, func(p market.Port) bool { return p.TakesOrders() && slices.Contains(p.MPIDs, from.MPID) }) {
			continue
		}
		seated := &member{Member: from, id: market.MemberID(i + 1), latency: customerLatency}
		switch {
		case from.Maker != nil:
			seated.origin, seated.latency = market.OriginMarketMaker, time.Duration(from.Maker.LatencyUS)*time.Microsecond
			m.makers = append(m.makers, seated)
		case from.Broker != nil:
			seated.origin = from.Broker.Origin
			m.brokers, m.shares = append(m.brokers, seated), m.shares+from.Broker.Share
		case from.Sweeper != nil:
			seated.origin, seated.latency = from.Sweeper.Origin, time.Duration(from.Sweeper.LatencyUS)*time.Microsecond
			m.sweepers = append(m.sweepers, seated)
		default:
			continue
		}
		m.byID[seated.id] = seated
	}
}

// broker picks one by its share.
func (m *Market) broker() *member {
	at := m.rand.Float64() * m.shares
	for _, b := range m.brokers {
		if at -= b.Broker.Share; at < 0 {
			return b
		}
	}
	return m.brokers[0]
}

// retail reports whether a broker's customers are individuals.
func (b *member) retail() bool { return b.origin == market.OriginPriorityCustomer }
