package fxd

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"maps"
	"net"
	"path/filepath"
	"slices"
	"sync"

	"github.com/nacre-markets/nacre/drop/internal/follow"
	"github.com/nacre-markets/nacre/engine/journal"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/engine/wire/foi"
	"github.com/nacre-markets/nacre/internal/fixsession"
)

// Options describe a Server.
type Options struct {
	// Dir is the data directory. Each session keeps a file under serve/fix/DATE.
	Dir string
	// Sources are the journals of all the venue's engines.
	Sources []*journal.Source
	// Listeners has one for each of the session's FXD ports that is to be served.
	Listeners map[market.PortID]net.Listener
	// Sync makes the sessions' sequence numbers survive a power cut, as well as a killed process.
	Sync bool
	Log  *slog.Logger
}

// Server is a venue's FXD ports.
type Server struct {
	options  Options
	ids      []market.PortID
	ports    []market.Port
	sessions []*fixsession.Session
	failed   chan error // holds the first failure of a session's file
}

// NewServer opens the ports' sessions. Unless it fails, they and the listeners are then Run's to close.
func NewServer(o Options) (*Server, error) {
	if len(o.Sources) == 0 {
		return nil, errors.New("FIX Drop needs at least one engine's journal")
	}
	s := &Server{options: o, ids: slices.Sorted(maps.Keys(o.Listeners)), failed: make(chan error, 1)}
	for _, id := range s.ids {
		if err := s.open(id); err != nil {
			return nil, errors.Join(err, s.close(""))
		}
	}
	return s, nil
}

func (s *Server) open(id market.PortID) error {
	o, day := &s.options, &s.options.Sources[0].Session
	if id == 0 || int(id) > len(day.Ports) || day.Ports[id-1].Protocol != market.FXD {
		return fmt.Errorf("port %d is not an FXD port", id)
	}
	p := day.Ports[id-1]
	session, err := fixsession.Open(fixsession.Options{
		Path:   filepath.Join(o.Dir, "serve", "fix", day.Date.String(), fmt.Sprintf("%s-fxd-%d.session", day.Venue, id)),
		CompID: foi.VenueCompID, ClientCompID: p.CompID, Sync: o.Sync, SkipChecksum: p.SkipChecksum, Log: o.Log, Failed: s.fail,
	})
	if err != nil {
		return fmt.Errorf("the FXD port of %s: %w", p.Firm, err)
	}
	for _, source := range o.Sources {
		session.Rewind(source.Session.Engine, source.Resumed)
	}
	s.ports, s.sessions = append(s.ports, p), append(s.sessions, session)
	return nil
}

func (s *Server) fail(err error) {
	select {
	case s.failed <- err:
	default:
	}
}

// Run serves until every source has stopped and the clients have been sent the
// rest, or until ctx is done, or a journal or a session's file fails.
func (s *Server) Run(ctx context.Context) error {
	if len(s.sessions) == 0 {
		return nil
	}
	for i, session := range s.sessions {
		session.Serve(s.options.Listeners[s.ids[i]])
	}
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	go func() {
		select {
		case err := <-s.failed:
			stop(err)
		case <-ctx.Done():
		}
	}()

	var following sync.WaitGroup
	sealed := make([]bool, len(s.options.Sources))
	for i, source := range s.options.Sources {
		following.Go(func() {
			var err error
			if sealed[i], err = s.follow(ctx, source); err != nil {
				stop(err)
			}
		})
	}
	following.Wait()
	err, farewell := context.Cause(ctx), "the trading day has ended"
	if slices.Contains(sealed, false) {
		farewell = "the venue is stopping"
	}
	return errors.Join(err, s.close(farewell))
}

// follow offers the sessions all of one engine's day. They skip what they already hold.
func (s *Server) follow(ctx context.Context, source *journal.Source) (sealed bool, err error) {
	encoder := NewEncoder(s.ports, func(m Message) {
		from := fixsession.Origin{Engine: source.Session.Engine, Seq: m.Seq, Replayed: m.Seq <= source.Resumed}
		s.sessions[m.Port].Post(from, m.Type, m.Fields)
	})
	return follow.Run(ctx, source, follow.Consumer{Event: encoder.Apply})
}

// close ends the sessions together, so that no client waits on a slower one.
func (s *Server) close(farewell string) error {
	var closing sync.WaitGroup
	errs := make([]error, len(s.sessions))
	for i, session := range s.sessions {
		closing.Go(func() { errs[i] = session.Close(farewell) })
	}
	closing.Wait()
	return errors.Join(errs...)
}

// Connected reports whether a client is logged on to a port. It is safe from any goroutine.
func (s *Server) Connected(port market.PortID) bool {
	i := slices.Index(s.ids, port)
	return i >= 0 && s.sessions[i].Connected()
}
