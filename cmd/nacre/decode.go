package main

import (
	"math"
	"strings"

	"github.com/spf13/cobra"

	"github.com/nacre-markets/nacre/ingest/decode"
	"github.com/nacre-markets/nacre/ingest/pcap"
)

func decodeCommand() *cobra.Command {
	var options decode.Options
	cmd := &cobra.Command{
		Use:   "decode FILE...",
		Short: "Print every message of a packet capture or a FIX log",
		Long: `Decode prints each message with its fields named: MEO, CTD, FIX, ToM and PLF from
pcap and pcapng files, and FIX from logs. Files may be compressed, and - is standard input.
TCP is reassembled, a feed's A and B lines are merged, and credentials are masked.
Gaps, whatever could not be read, and the totals go to standard error.`,
		Example: `  nacre decode session.pcap
  nacre decode line-a.pcapng line-b.pcapng --format json
  nacre decode dropcopy.log.gz | grep execution_report`,
		Args: needs("the files to decode", math.MaxInt),
		RunE: func(cmd *cobra.Command, paths []string) error {
			options.Stdin, options.Out, options.Notes = cmd.InOrStdin(), cmd.OutOrStdout(), cmd.ErrOrStderr()
			return decode.Print(cmd.Context(), paths, options)
		},
	}
	cmd.Flags().StringVar(&options.Format, "format", "text", "text, json or csv")
	cmd.Flags().StringVar(&options.Protocol, "protocol", "", "read captures as `NAME`: "+strings.Join(pcap.Protocols(), ", ")+" (default detected)")
	return cmd
}
