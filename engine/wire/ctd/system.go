package ctd

import "github.com/nacre-markets/nacre/engine/wire/meo"

const systemStateSize = 22

// The system statuses.
const (
	EndOfMessages = 'C'
	TestStart     = '1'
	TestEnd       = '2'
)

// SystemState marks a change in the service's day.
type SystemState struct {
	Time    NanoTime
	Version string
	// Session changes when sequence numbers start again from 1.
	Session uint32
	Status  byte
}

// Append writes the message.
func (m *SystemState) Append(b []byte) []byte {
	b, p := extend(b, TypeSystemState, systemStateSize)
	le.PutUint64(p[1:9], uint64(m.Time))
	meo.Pad(p[9:17], m.Version)
	le.PutUint32(p[17:21], m.Session)
	p[21] = code(m.Status)
	return b
}

// Decode reads the message.
func (m *SystemState) Decode(p []byte) error {
	if err := check(p, TypeSystemState, systemStateSize); err != nil {
		return err
	}
	m.Time = NanoTime(le.Uint64(p[1:9]))
	m.Version = meo.Trim(p[9:17])
	m.Session = le.Uint32(p[17:21])
	m.Status = p[21]
	return nil
}
