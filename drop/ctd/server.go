package ctd

import (
	"cmp"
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
	"github.com/nacre-markets/nacre/drop/internal/sesmd"
	"github.com/nacre-markets/nacre/drop/internal/spool"
	"github.com/nacre-markets/nacre/engine/journal"
	"github.com/nacre-markets/nacre/engine/market"
	wire "github.com/nacre-markets/nacre/engine/wire/ctd"
	"github.com/nacre-markets/nacre/engine/wire/sesm"
)

// Options describe a Server.
type Options struct {
	// Dir is the data directory. Messages wait for replay in scratch files under it.
	Dir    string
	Source *journal.Source
	// Listeners has one for each of the session's CTD ports that is to be served.
	Listeners map[market.PortID]net.Listener
	Log       *slog.Logger
}

// Server is one engine's CTD ports.
type Server struct {
	source *journal.Source
	ids    []market.PortID
	ports  []market.Port
	lines  []line
}

// line is one port's means of delivery.
type line struct {
	listener net.Listener
	spool    *spool.Spool
	server   *sesmd.Server
}

// NewServer prepares the ports. Unless it fails, the listeners are then Run's to close.
func NewServer(o Options) (*Server, error) {
	s := &Server{source: o.Source, ids: slices.Sorted(maps.Keys(o.Listeners))}
	session, log := &o.Source.Session, cmp.Or(o.Log, slog.New(slog.DiscardHandler))
	for _, id := range s.ids {
		if id == 0 || int(id) > len(session.Ports) || session.Ports[id-1].Protocol != market.CTD {
			return nil, fmt.Errorf("port %d of engine %d is not a CTD port", id, session.Engine)
		}
		p := session.Ports[id-1]
		if p.Username == "" {
			return nil, fmt.Errorf("a CTD port of %s has no username; give it one", p.Firm)
		}
		messages := spool.New(filepath.Join(o.Dir, "serve"))
		s.ports = append(s.ports, p)
		s.lines = append(s.lines, line{o.Listeners[id], messages, sesmd.New(sesmd.Options{
			Account: sesm.Account{Username: p.Username, ComputerID: p.ComputerID, Protocols: []string{wire.Version}},
			Spool:   messages, Log: log.With("protocol", market.CTD, "engine", session.Engine, "username", p.Username),
		})})
	}
	return s, nil
}

// Run serves until the source has stopped and its clients have been sent the
// rest, or until ctx is done. It takes logins once it has caught up with the journal.
func (s *Server) Run(ctx context.Context) error {
	if len(s.lines) == 0 {
		return nil
	}
	sealed, err := follow.Run(ctx, s.source, follow.Consumer{Event: NewEncoder(s.ports, s.post).Apply, Flush: s.flush, Ready: s.listen})
	var closing sync.WaitGroup
	for _, l := range s.lines {
		closing.Go(func() { l.server.Close(sealed) })
	}
	closing.Wait()
	for _, l := range s.lines {
		_ = l.listener.Close() // the server has closed it, unless it never listened
		err = errors.Join(err, l.spool.Close())
	}
	return err
}

func (s *Server) post(m Message) {
	l := &s.lines[m.Port]
	if !m.Unsequenced {
		l.spool.Append(m.Body)
	} else if l.spool.Flush() == nil { // so that it follows what came before; the next flush reports a failure
		l.server.Send(m.Body)
	}
}

func (s *Server) flush() error {
	for _, l := range s.lines {
		if err := l.spool.Flush(); err != nil {
			return err
		}
	}
	return nil
}

func (s *Server) listen() {
	for _, l := range s.lines {
		l.server.Serve(l.listener)
	}
}

// Connected reports whether a client is logged in to a port. It is safe from any goroutine.
func (s *Server) Connected(port market.PortID) bool {
	i := slices.Index(s.ids, port)
	return i >= 0 && s.lines[i].server.Connected()
}
