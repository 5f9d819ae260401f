package main

import (
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/nacre-markets/nacre/ingest/kafka"
	"github.com/nacre-markets/nacre/internal/tabular"
)

func (a *app) ingestCommand() *cobra.Command {
	var s service
	var options kafka.Options
	cmd := &cobra.Command{
		Use:   "ingest",
		Short: "Fill the lake from Kafka",
		Long: `Ingest reads the events topic into the lake, each event exactly once, and stops
once it has caught up. Several that share a data directory share the work.
It fails if a stream has a gap or a record had to be set aside.`,
		Example: `  nacre ingest --kafka 127.0.0.1:9092 --data /srv/lake
  nacre ingest --kafka 127.0.0.1:9092 --follow --metrics :9102`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if options.CommitEvery <= 0 || options.SessionTimeout < 100*time.Millisecond {
				return errors.New("--commit-every must be more than zero, and --session-timeout at least 100ms")
			}
			l, err := a.lake()
			if err != nil {
				return err
			}
			options.Cluster = a.cluster
			options.Monitor, options.Follow, err = s.start(cmd, func() (gaps []string) {
				for _, gap := range kafka.Gaps(l) {
					gaps = append(gaps, gap.String())
				}
				return gaps
			})
			if err != nil {
				return err
			}
			summary, err := kafka.Ingest(cmd.Context(), l, options)
			if err = s.outcome(cmd.Context(), options.Monitor, err); err != nil {
				return err
			}
			err = a.print(cmd, "#records #events #duplicates #set_aside", tabular.Cells(summary.Records, summary.Events, summary.Duplicates, summary.SetAside))
			if len(summary.Problems) > 0 && !s.follow {
				return fmt.Errorf("not everything reached the lake:\n  %s", strings.Join(summary.Problems, "\n  "))
			}
			return err
		},
	}
	a.addKafkaFlags(cmd, "the cluster")
	s.addFlags(cmd)
	cmd.Flags().DurationVar(&options.CommitEvery, "commit-every", 2*time.Second, "how soon events become queryable")
	cmd.Flags().StringVar(&options.Group, "group", "", "consumer group (default: one that is this lake's own)")
	cmd.Flags().DurationVar(&options.SessionTimeout, "session-timeout", 10*time.Second, "how long a dead member keeps its partitions")
	cmd.Flags().BoolVar(&options.FromStart, "from-start", false, "read the whole topic again")
	cmd.Flags().StringVar(&options.Replace, "replace", "", "let this `RUN` of a day that was recorded again replace the lake's")
	a.addFormatFlag(cmd)
	return cmd
}
