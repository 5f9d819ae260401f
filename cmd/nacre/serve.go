package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"github.com/spf13/cobra"

	"github.com/nacre-markets/nacre/drop"
	"github.com/nacre-markets/nacre/drop/kafka"
	"github.com/nacre-markets/nacre/engine/config"
	"github.com/nacre-markets/nacre/engine/listings"
	"github.com/nacre-markets/nacre/engine/live"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/engine/sim"
	"github.com/nacre-markets/nacre/ingest/lake"
	"github.com/nacre-markets/nacre/ingest/record"
	"github.com/nacre-markets/nacre/internal/broker"
)

// serving holds the flags of serve.
type serving struct {
	live.Options
	service
	at, background, sync, listings, readyFile string
}

func (a *app) serveCommand() *cobra.Command {
	var s serving
	cmd := &cobra.Command{
		Use:   "serve",
		Short: "Run Pearl Options and Pearl Equities live, for clients to trade on",
		Long: `Serve runs one trading day on loopback ports, and fills the lake as it goes.
Stopped or killed before the end of the session, it resumes when started again.`,
		Example: `  nacre serve
  nacre serve --background none --free-ports --ready-file ready.json
  nacre serve --at 15:55 --speed 60`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error { return a.serve(cmd, &s) },
	}
	flags := cmd.Flags()
	flags.StringVar(&s.at, "at", "", "start the clock at `HH:MM` in New York (default: now in trading hours, else 09:29)")
	flags.Float64Var(&s.Speed, "speed", 1, "run the clock `X` times as fast")
	flags.StringVar(&s.background, "background", "full", "simulate members and the away market (full), only the away market (away), or nothing and open at once (none)")
	flags.StringVar(&s.readyFile, "ready-file", "", "write the ports, their logins and the feeds to this JSON `FILE` once listening")
	flags.BoolVar(&s.FreePorts, "free-ports", false, "pick unused ports in place of those from 41001")
	flags.StringVar(&s.sync, "sync", "always", "acknowledge once the disk has it (always), or the system, which a power cut can lose (os)")
	flags.Var(&a.date, "date", "trading day, as YYYY-MM-DD (default: the latest, or the next that --data does not hold)")
	flags.Uint64Var(&s.Seed, "seed", 1, "seed of the background market")
	flags.StringVar(&s.listings, "listings", "", "option chain or listings `FILE` to list and start from")
	flags.StringVar(&s.metrics, "metrics", "", "serve /metrics and /healthz at `[HOST]:PORT`, on loopback if no host is given")
	flags.StringVar(&s.logFormat, "log-format", "text", "text or json")
	a.addKafkaFlags(cmd, "send the day to the lake through this cluster")
	return cmd
}

func (s *serving) parse() error {
	background, known := map[string]sim.Background{"full": sim.Full, "away": sim.Away, "none": sim.None}[s.background]
	s.Background, s.NoSync = background, s.sync == "os"
	switch {
	case !known:
		return fmt.Errorf("there is no background %q: use full, away or none", s.background)
	case s.sync != "always" && s.sync != "os":
		return fmt.Errorf("--sync is always or os, not %q", s.sync)
	case s.Speed == 0:
		return errors.New("--speed must be above 0")
	case s.at == "":
		return nil
	}
	for _, layout := range []string{"15:04", time.TimeOnly} {
		if t, err := time.Parse(layout, s.at); err == nil {
			// Zero would mean the default.
			s.At = max(t.Sub(time.Date(0, 1, 1, 0, 0, 0, 0, time.UTC)), 1)
			return nil
		}
	}
	return fmt.Errorf("--at takes a time of day as HH:MM or HH:MM:SS, not %q", s.at)
}

// prepare turns the flags into options, and finds their mistakes before a day is begun.
func (a *app) prepare(cmd *cobra.Command, s *serving, l *lake.Lake) (err error) {
	s.Dir, s.Date = a.data, market.Date(a.date)
	if s.Config, err = config.Load(a.config); err != nil {
		return err
	}
	if s.listings == "" {
		s.listings = s.Config.Listings
	}
	if s.listings != "" {
		if s.Listings, err = listings.Read(s.listings); err != nil {
			return err
		}
	}
	if cmd.Flags().Changed("kafka") {
		if err := broker.Check(a.cluster); err != nil {
			return err
		}
	}
	if s.readyFile != "" {
		if info, err := os.Stat(s.readyFile); err == nil && info.IsDir() {
			return fmt.Errorf("--ready-file names a file, and %s is a folder", s.readyFile)
		}
		if err := os.MkdirAll(filepath.Dir(s.readyFile), 0o777); err != nil {
			return fmt.Errorf("cannot write the ready file: %w", err)
		}
	}
	held, err := l.Streams(cmd.Context())
	for _, stream := range held {
		switch stream.Venue {
		case market.PearlOptions:
			s.Recorded = append(s.Recorded, stream.Date)
		case market.PearlEquities:
			s.RecordedEquities = append(s.RecordedEquities, stream.Date)
		}
	}
	return err
}

// withdrawReadyFile keeps a client from taking a stopped venue for a ready one.
func (s *serving) withdrawReadyFile() {
	if info, err := os.Lstat(s.readyFile); err == nil && info.Mode().IsRegular() {
		_ = os.Remove(s.readyFile) // if it cannot be written either, that is reported
	}
}

func (a *app) serve(cmd *cobra.Command, s *serving) error {
	l, err := a.lake()
	if err = errors.Join(s.parse(), err); err != nil {
		return err
	}
	if !live.Running(a.data) {
		s.withdrawReadyFile()
	}
	if err := a.prepare(cmd, s, l); err != nil {
		return err
	}
	m, _, err := s.start(cmd, nil)
	if err != nil {
		return err
	}
	s.Log, s.Outlets, s.Equities = m.Log, drop.Serve, true
	venue, err := live.Start(cmd.Context(), s.Options)
	if err != nil {
		return err
	}

	// A signal stops the venue, and the lake then catches up. A second one ends the process.
	filled := make(chan error, 1)
	go func() {
		ctx := context.WithoutCancel(cmd.Context())
		if cmd.Flags().Changed("kafka") {
			err := record.LiveThroughKafka(ctx, l, venue.Date(), kafka.Options{Cluster: a.cluster, Monitor: m, Follow: venue.Done()})
			if err != nil {
				m.Log.Error("the lake is no longer being filled", "error", err.Error())
			}
			filled <- err
		} else {
			filled <- record.Live(ctx, l, venue.Date(), m, venue.Done())
		}
	}()
	if s.readyFile != "" {
		err = venue.WritePorts(s.readyFile)
	}
	outcome := "stopped, with every event in the lake"
	if err == nil {
		a.greet(cmd, s, venue)
		select {
		case <-cmd.Context().Done():
		case <-venue.Done():
			outcome = "the session has ended, with every event in the lake; `nacre serve` begins the next trading day"
		}
		s.withdrawReadyFile()
	}
	err = errors.Join(err, venue.Close())
	if failed := <-filled; failed != nil {
		err = errors.Join(err, fmt.Errorf("the lake is behind the journals, and the next `nacre serve` brings it the rest: %w", failed))
	}
	if err != nil {
		return stopFailure{err}
	}
	m.Log.Info(outcome, "date", venue.Date().String())
	return nil
}

// stopFailure is worth telling even after a signal.
type stopFailure struct{ error }
