package subscriber

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"slices"
	"time"

	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/engine/wire/mach"
	"github.com/nacre-markets/nacre/engine/wire/sesm"
)

// request is a connection to the recovery service, which answers one request and hangs up.
type request struct {
	conn    net.Conn
	packets *sesm.Reader
	highest uint64 // the latest message at login
	first   uint64 // of a gap fill
}

func (s *Subscriber) ask(ctx context.Context, packet []byte) (*request, error) {
	conn, err := (&net.Dialer{Timeout: silenceMax}).DialContext(ctx, "tcp", s.channel.Recovery)
	if err != nil {
		return nil, err
	}
	r := &request{conn: conn, packets: sesm.NewReader(conn)}
	if err = r.login(ctx, s.channel); err == nil {
		_, err = conn.Write(packet)
	}
	if err != nil {
		conn.Close()
		return nil, err
	}
	return r, nil
}

// Pearl Equities' services speak ESesM, as one engine.
func (c *Channel) extended() bool { return c.Venue == market.PearlEquities }

func (r *request) login(ctx context.Context, c Channel) error {
	login := sesm.Login{Version: sesm.Version, Username: c.Username, ComputerID: c.ComputerID, AppProtocol: c.AppProtocol}.Append(nil)
	answer := byte(sesm.TypeLoginResponse)
	if c.extended() {
		login = sesm.ExtendedLogin{
			Version: sesm.ExtendedVersion, Username: c.Username, ComputerID: c.ComputerID, AppProtocol: c.AppProtocol, Engines: make([]sesm.Position, 1),
		}.Append(nil)
		answer = sesm.TypeExtendedLoginResponse
	}
	if _, err := r.conn.Write(login); err != nil {
		return err
	}
	p, err := r.read(ctx, answer)
	if err != nil {
		return err
	}
	if c.extended() && len(p) > 0 {
		p = p[1:] // after the count, one engine's answer is laid out as SesM's
	}
	var response sesm.LoginResponse
	if err := response.Decode(p); err != nil {
		return err
	}
	if response.Status != sesm.LoginAccepted {
		return fmt.Errorf("the login was refused with status %q: take the channel from the venue's ready file", response.Status)
	}
	r.highest = response.Highest
	return nil
}

// goodbye is the service's reason for hanging up.
type goodbye string

func (g goodbye) Error() string { return "the service said: " + string(g) }

// read returns the body of the next packet of one type.
func (r *request) read(ctx context.Context, packetType byte) ([]byte, error) {
	for {
		p, err := r.packet(ctx)
		switch {
		case errors.Is(err, io.EOF):
			return nil, io.ErrUnexpectedEOF // io.EOF is kept for the end of the session
		case err != nil || p.Type == packetType:
			return p.Body, err
		case p.Type == sesm.TypeGoodbye:
			var g sesm.Goodbye
			if err := g.Decode(p.Body); err != nil {
				return nil, err
			}
			return nil, goodbye(g.Text)
		}
	}
}

func (r *request) packet(ctx context.Context) (sesm.Packet, error) {
	if r.packets.Ready() {
		return r.packets.Next()
	}
	_ = r.conn.SetReadDeadline(time.Now().Add(silenceMax))
	defer context.AfterFunc(ctx, func() { _ = r.conn.SetReadDeadline(time.Now()) })()
	p, err := r.packets.Next()
	if err != nil && ctx.Err() != nil {
		err = ctx.Err()
	}
	return p, err
}

func (s *Subscriber) startFilling(ctx context.Context, last uint64) (err error) {
	s.stats.Gaps++
	gap := sesm.Retransmit{First: s.next, Last: last}
	packet := gap.Append(nil)
	if s.channel.extended() {
		packet = gap.AppendExtended(nil)
	}
	if s.filling, err = s.ask(ctx, packet); err != nil {
		return s.unfilled(err)
	}
	s.filling.first = s.next
	return nil
}

// fill returns the gap's next message, or false once there are no more.
func (s *Subscriber) fill(ctx context.Context) (m Message, ok bool, err error) {
	p, err := s.filling.sequenced(ctx, s.channel.extended())
	if err == nil && p.Seq != s.next {
		err = fmt.Errorf("it sent message %d", p.Seq)
	}
	if err == nil {
		s.stats.Recovered++
		return s.deliver(p.Message), true, nil
	}
	progressed := s.next > s.filling.first
	s.stopFilling()
	if progressed {
		return Message{}, false, nil // whatever is still missing is asked for again
	}
	if errors.As(err, new(goodbye)) {
		// The venue has no such message, so the datagram that implied one is a stray.
		s.lead.holding = false
	}
	return Message{}, false, s.unfilled(err)
}

func (r *request) sequenced(ctx context.Context, extended bool) (p sesm.Sequenced, err error) {
	if !extended {
		body, err := r.read(ctx, sesm.TypeSequenced)
		err = cmp.Or(err, p.Decode(body))
		return p, err
	}
	var x sesm.ExtendedSequenced
	body, err := r.read(ctx, sesm.TypeExtendedSequenced)
	err = cmp.Or(err, x.Decode(body))
	return sesm.Sequenced{Seq: x.Seq, Message: x.Message}, err
}

func (s *Subscriber) unfilled(err error) error {
	return fmt.Errorf("recovering message %d from %s: %w", s.next, s.channel.Recovery, err)
}

func (s *Subscriber) stopFilling() {
	if s.filling != nil {
		s.filling.conn.Close()
		s.filling = nil
	}
}

// The refreshes that make up each feed's whole state, with market data last.
var refreshKinds = map[string]string{"tom": "SPUQ", "plf": "O", "dom": "O"}

// Join returns the feed's last values: its state, series and underlyings, and
// then its quotes or orders. Next carries on from there, and skips the past.
func (s *Subscriber) Join(ctx context.Context) (values []Message, err error) {
	kinds := refreshKinds[s.channel.Feed]
	if s.channel.extended() && s.channel.Feed == "tom" {
		kinds = "sStQ"
	}
	if kinds == "" {
		return nil, fmt.Errorf("there is no feed %q: take the channel from the venue's ready file", s.channel.Feed)
	}
	// Market data is fetched first and fixes the place. The other values may
	// then be newer, which does no harm, since each of their messages is whole.
	var place uint64
	for _, kind := range slices.Backward([]byte(kinds)) {
		messages, asOf, err := s.refresh(ctx, kind)
		if err != nil {
			return nil, fmt.Errorf("refreshing %q from %s: %w", kind, s.channel.Recovery, err)
		}
		if values == nil {
			place = asOf
		}
		values = append(messages, values...)
	}
	for i, m := range values {
		values[i] = s.stamp(m.Seq, m.Bytes)
	}
	s.stopFilling()
	s.next = place + 1
	return values, nil
}

func (s *Subscriber) refresh(ctx context.Context, kind byte) (messages []Message, asOf uint64, err error) {
	r, err := s.ask(ctx, sesm.Packet{Type: sesm.TypeUnsequenced, Body: mach.RefreshRequest{Kind: kind}.Append(nil)}.Append(nil))
	if err != nil {
		return nil, 0, err
	}
	defer r.conn.Close()
	for asOf = r.highest; ; {
		body, err := r.read(ctx, sesm.TypeUnsequenced)
		if err != nil {
			return nil, 0, err
		}
		if len(body) > 0 && body[0] == mach.TypeRefreshEnd {
			return messages, asOf, nil
		}
		var response mach.RefreshResponse
		if err := response.Decode(body); err != nil {
			return nil, 0, err
		}
		asOf = max(asOf, response.Seq)
		messages = append(messages, Message{Seq: response.Seq, Bytes: slices.Clone(response.Message)})
	}
}
