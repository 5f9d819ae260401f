package main

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"time"

	"github.com/spf13/cobra"

	"github.com/nacre-markets/nacre/internal/broker"
	"github.com/nacre-markets/nacre/internal/monitor"
)

func (a *app) addKafkaFlags(cmd *cobra.Command, purpose string) {
	c, flags := &a.cluster, cmd.Flags()
	flags.StringSliceVar(&c.Brokers, "kafka", nil, purpose+", as `HOST:PORT` or several with commas")
	flags.StringVar(&c.Prefix, "kafka-prefix", "nacre", "start of the topics' names")
	flags.IntVar(&c.Partitions, "kafka-partitions", 6, "partitions of a topic that has to be created")
	flags.IntVar(&c.Replication, "kafka-replication", -1, "its replicas; -1 is the cluster's default")
	flags.StringVar(&c.Compression, "kafka-compression", "none", "none, snappy, lz4, zstd or gzip")
	flags.DurationVar(&c.Patience, "kafka-timeout", 20*time.Second, "how long to wait for a cluster that does not answer, unless following")
	flags.BoolVar(&c.TLS, "kafka-tls", false, "connect with TLS")
	flags.StringVar(&c.CAFile, "kafka-ca", "", "PEM `FILE` of the authority to trust; implies TLS")
	flags.StringVar(&c.CertFile, "kafka-cert", "", "PEM `FILE` of a client certificate; implies TLS")
	flags.StringVar(&c.KeyFile, "kafka-key", "", "PEM `FILE` of its key")
	flags.StringVar(&c.SASL, "kafka-sasl", "", "plain, scram-sha-256 or scram-sha-512")
	flags.StringVar(&c.User, "kafka-user", "", "SASL user")
	flags.StringVar(&c.PasswordFile, "kafka-password-file", "", "`FILE` with the SASL password, in place of $"+broker.PasswordVariable)
}

// quietMonitor is for commands to which Kafka is incidental.
func quietMonitor(cmd *cobra.Command) *monitor.Monitor {
	return monitor.New(slog.New(slog.NewTextHandler(cmd.ErrOrStderr(), &slog.HandlerOptions{Level: slog.LevelWarn})))
}

// service holds the flags of a command that can run for good.
type service struct {
	follow             bool
	metrics, logFormat string
}

func (s *service) addFlags(cmd *cobra.Command) {
	cmd.Flags().BoolVar(&s.follow, "follow", false, "keep going, through any outage, until SIGINT or SIGTERM")
	cmd.Flags().StringVar(&s.metrics, "metrics", "", "serve /metrics and /healthz at `[HOST]:PORT`, on loopback if no host is given")
	cmd.Flags().StringVar(&s.logFormat, "log-format", "text", "text or json")
}

// start returns the Monitor, and the channel that stays open for --follow.
func (s *service) start(cmd *cobra.Command, standing func() []string) (m *monitor.Monitor, follow <-chan struct{}, err error) {
	switch s.logFormat {
	case "text":
		m = monitor.New(slog.New(slog.NewTextHandler(cmd.ErrOrStderr(), nil)))
	case "json":
		m = monitor.New(slog.New(slog.NewJSONHandler(cmd.ErrOrStderr(), nil)))
	default:
		return nil, nil, fmt.Errorf("there is no log format %q: use text or json", s.logFormat)
	}
	if s.follow {
		follow = make(chan struct{})
	}
	if s.metrics != "" {
		err = m.Serve(cmd.Context(), s.metrics, standing)
	}
	return m, follow, err
}

// outcome treats a signal as the normal end of --follow.
func (s *service) outcome(ctx context.Context, m *monitor.Monitor, err error) error {
	if s.follow && ctx.Err() != nil && (errors.Is(err, context.Canceled) || errors.Is(err, context.Cause(ctx))) {
		m.Log.Info("stopped")
		return nil
	}
	return err
}
