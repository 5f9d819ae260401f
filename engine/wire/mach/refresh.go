package mach

import "fmt"

// The first byte of each refresh message, which is the body of one unsequenced SesM packet.
const (
	TypeRefreshRequest          = 'R'
	TypeRefreshResponse         = 'R'
	TypeEquitiesRefreshResponse = 'r'
	TypeRefreshEnd              = 'E'
)

// RefreshRequest asks for the latest messages of one kind. Each feed names its own kinds.
type RefreshRequest struct{ Kind byte }

// Append writes the message, without SesM framing.
func (r RefreshRequest) Append(b []byte) []byte { return append(b, TypeRefreshRequest, r.Kind) }

// Decode reads type(1) kind(1).
func (r *RefreshRequest) Decode(p []byte) (err error) {
	r.Kind, err = decodeKind(p, TypeRefreshRequest, "request")
	return err
}

// RefreshResponse carries one message of a refresh.
type RefreshResponse struct {
	Type byte // TypeRefreshResponse or TypeEquitiesRefreshResponse
	// Seq places the message among the live ones: of two about the same thing, the higher stands.
	Seq     uint64
	Message []byte
}

// Append writes the message, without SesM framing.
func (r RefreshResponse) Append(b []byte) []byte {
	return append(le.AppendUint64(append(b, r.Type), r.Seq), r.Message...)
}

// Decode reads type(1) sequence(8) message. Message aliases p.
func (r *RefreshResponse) Decode(p []byte) error {
	if len(p) < 10 || p[0] != TypeRefreshResponse && p[0] != TypeEquitiesRefreshResponse {
		return fmt.Errorf("%w: %q does not begin a refresh response", ErrMalformed, p[:min(len(p), 10)])
	}
	r.Type, r.Seq, r.Message = p[0], le.Uint64(p[1:9]), p[9:]
	return nil
}

// RefreshEnd follows the last response.
type RefreshEnd struct{ Kind byte }

// Append writes the message, without SesM framing.
func (r RefreshEnd) Append(b []byte) []byte { return append(b, TypeRefreshEnd, r.Kind) }

// Decode reads type(1) kind(1).
func (r *RefreshEnd) Decode(p []byte) (err error) {
	r.Kind, err = decodeKind(p, TypeRefreshEnd, "end")
	return err
}

func decodeKind(p []byte, messageType byte, name string) (byte, error) {
	if len(p) != 2 || p[0] != messageType {
		return 0, fmt.Errorf("%w: a refresh %s is %q and one more byte, not %q", ErrMalformed, name, messageType, p[:min(len(p), 8)])
	}
	return p[1], nil
}
