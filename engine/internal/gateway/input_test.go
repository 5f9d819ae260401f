package gateway_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	. "github.com/nacre-markets/nacre/engine/internal/floor/floortest"
	"github.com/nacre-markets/nacre/engine/wire/meo"
	"github.com/nacre-markets/nacre/engine/wire/sesm"
)

func unsequenced(message []byte) []byte { return sesm.Packet{Type: 'U', Body: message}.Append(nil) }

func TestBadInputEndsOnlyItsConnection(t *testing.T) {
	s := open(t, New(t, Port("BETA", "BAD")))
	reset := Reset("BETA", "IBM", 'A', 0).Append(nil)
	for text, packet := range map[string][]byte{
		`"??" is not a request`: unsequenced([]byte("??")),
		`"" is not a request`:   unsequenced(nil),
		`"EN" is not a request`: unsequenced(meo.Execution{}.Append(nil)),
		"32 bytes":              unsequenced(reset[:32]),
		"5 bytes":               unsequenced(s.beta.Bulk().Append(nil)[:5]),
		"length is 0":           {0, 0},
		`type '?'`:              {1, 0, '?'},
		`type 'S'`:              sesm.Sequenced{Seq: 1, Message: reset}.Append(nil),
		`type 'L'`:              Credentials("BAD", 0).Append(nil),
	} {
		c := s.Login("BAD", 0)
		// What follows the bad packet is never acted on.
		c.Raw(append(packet, Frame(MassCancel("BETA", "IBM", 'A', 0))...))
		c.Goodbye('B', text)
	}
	same(t, s.bid(), " ")
}

func TestABlockWithTheWrongCount(t *testing.T) {
	s := open(t, New(t, Port("BETA", "BAD")))
	order := Order("BETA", 1, 'B', 1, 100)
	for _, c := range []struct{ units, count int }{{1, 2}, {2, 1}, {0, 0}, {26, 26}} {
		client := s.Login("BAD", 0)
		message := client.Bulk(slices.Repeat([]meo.Unit{order}, c.units)...).Append(nil)
		message[14] = byte(c.count)
		client.Raw(unsequenced(message))
		response := client.Response().(*meo.BulkResponse)
		same(t, []any{response.ClientMessageID, response.Status, len(response.Results)}, []any{uint32(1), byte('R'), c.count})
		for _, r := range response.Results {
			same(t, r, meo.Result{Status: ' '})
		}
		client.Goodbye('B', "count")
	}
	s.beta.Hears("")
}

func TestEveryWellFramedRequestIsAnswered(t *testing.T) {
	s := open(t, guarded(t))
	random := rand.New(rand.NewPCG(1, 2))
	for i := range uint32(4000) {
		side, price := "BS"[random.IntN(2)], 95+meo.Price(random.IntN(10))
		requests := []meo.Request{
			s.alpha.Bulk(Order("ALPA", i, side, 5, price), Order("ALPB", 1, side, 5, price, Auto)),
			s.alpha.Bulk(Order("ALPA", i, side, 5, price, Replacing(i-1)), Cancel("ALPA", i-2)),
			ARM("ALPA", "IBM", 100), arm2("ALPA", "IBM", 'S', 3, 1e9), MassCancel("ALPA", "IBM", 'S', 1), Reset("ALPA", "IBM", 'A', 0),
			&meo.SideResetRequest{MPID: meo.NewMPID("ALPB"), Side: 'N'},
		}
		message := requests[random.IntN(len(requests))].Append(nil)
		if at := 2 + random.IntN(len(message)-2); at != 14 { // a bulk message's count
			message[at] = byte(random.Uint32())
		}
		s.alpha.Raw(unsequenced(message))
		if bulk, ok := s.alpha.Response().(*meo.BulkResponse); ok {
			if slices.ContainsFunc(bulk.Results, func(r meo.Result) bool { return r.Status == 'Z' }) {
				t.Fatalf("request %d, %q, has an undefined status", i, message)
			}
		}
		s.beta.Submit(Order("BETA", 1, side, 3, price, IOC))
	}
}
