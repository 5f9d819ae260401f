package main

import (
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/nacre-markets/nacre/drop/kafka"
	"github.com/nacre-markets/nacre/engine/journal"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/internal/tabular"
)

func (a *app) publishCommand() *cobra.Command {
	var s service
	var options kafka.Options
	var engine int
	cmd := &cobra.Command{
		Use:   "publish",
		Short: "Send the journals to Kafka",
		Long: `Publish sends whatever the journals hold and Kafka has not acknowledged, and
stops once it has caught up. Sending anything twice is harmless.`,
		Example: `  nacre publish --kafka 127.0.0.1:9092
  nacre publish --kafka 127.0.0.1:9092 --follow --metrics :9101
  nacre publish --kafka 127.0.0.1:9092 --date 2026-03-16 --engine 2 --from 48001`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) (err error) {
			options.Cluster = a.cluster
			options.Only = func(s market.Stream) bool { return a.covers(s) && (engine == 0 || s.Engine == engine) }
			if !s.follow && !slices.ContainsFunc(journal.List(a.data), options.Only) {
				return fmt.Errorf("%s has no such journal to publish; run `nacre simulate` first, or check --data, --date, --venue and --engine", a.data)
			}
			if options.Monitor, options.Follow, err = s.start(cmd, nil); err != nil {
				return err
			}
			published, err := kafka.Publish(cmd.Context(), a.data, options)
			if err = s.outcome(cmd.Context(), options.Monitor, err); err != nil {
				return err
			}
			var rows [][]tabular.Cell
			for _, p := range published {
				rows = append(rows, tabular.Cells(p.Topics, p.Events, p.Records))
			}
			return a.print(cmd, "topics #events #records", rows...)
		},
	}
	a.addKafkaFlags(cmd, "the cluster")
	s.addFlags(cmd)
	a.addDayFlags(cmd, "all")
	cmd.Flags().IntVar(&engine, "engine", 0, "only this engine")
	cmd.Flags().Uint64Var(&options.From, "from", 0, "publish again from this `SEQ`; 1 is everything")
	cmd.Flags().BoolVar(&options.SkipJSON, "skip-json", false, "publish only the events topic")
	a.addFormatFlag(cmd)
	return cmd
}
