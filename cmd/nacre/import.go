package main

import (
	"log/slog"
	"math"
	"os"
	"runtime/debug"
	"strings"

	"github.com/spf13/cobra"

	"github.com/nacre-markets/nacre/engine/config"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/ingest"
	"github.com/nacre-markets/nacre/ingest/pcap"
)

func (a *app) importCommand() *cobra.Command {
	var options ingest.Options
	cmd := &cobra.Command{
		Use:   "import FILE...",
		Short: "Record FIX logs, packet captures or LOBSTER files as they happened",
		Long: `Import records FIX logs, pcap and pcapng captures, and LOBSTER files, and tells them
apart by their content. A FILE can be compressed with gzip, zstd or bzip2, and can be a
zip archive, a folder, or - for standard input. Importing the same data again adds nothing.

Logs and captures go under the venue "imported", and end with a summary of what became
of every message. LOBSTER files go under "nasdaq", with the quotes of an orderbook file
that lies alongside.

In place of files, fix://SENDER@HOST:PORT/TARGET logs on to a FIX drop copy and records it
until Ctrl-C. The next run resumes where that one stopped. A password comes from
NACRE_FIX_PASSWORD, or the file that NACRE_FIX_PASSWORD_FILE names.
ctd://USERNAME:COMPUTER_ID@HOST:PORT does the same for a Clearing Trade Drop.`,
		Example: `  nacre import dropcopy.log && nacre report member
  nacre import logs/ session.pcapng --member-tag 1
  ssh gateway cat fix.log.gz | nacre import -
  nacre import 'fix://FUND@127.0.0.1:9880/BROKER?version=4.4'
  nacre import AMZN_2012-06-21_34200000_57600000_message_5.csv.gz`,
		Args: needs("the files to import", math.MaxInt),
		RunE: func(cmd *cobra.Command, paths []string) error {
			l, err := a.lake()
			if err != nil {
				return err
			}
			c, err := config.Load(a.config)
			if err != nil {
				return err
			}
			options.FeesOn, options.Date, options.Stdin = c.FeesOn, market.Date(a.date), cmd.InOrStdin()
			options.Log = slog.New(slog.NewTextHandler(cmd.ErrOrStderr(), nil))
			// A large import's heap is mostly its index of fills, which holds no pointers and
			// so costs a collection little. By default the garbage would grow to match it.
			if os.Getenv("GOGC") == "" {
				debug.SetGCPercent(40)
			}
			var done func()
			options.Progress, done = progress("Importing")
			result, err := ingest.Import(cmd.Context(), l, paths, options)
			if done(); err != nil && result.Summary != nil {
				return stopFailure{err} // a live drop copy's last commit comes after the signal
			} else if err != nil {
				return err
			}
			return a.printImport(cmd, result)
		},
	}
	flags := cmd.Flags()
	flags.StringVar(&options.Venue, "venue", "", "record logs and captures under this `NAME` (default \"imported\")")
	addReadingFlags(cmd, &options)
	flags.Var(&a.date, "date", "trading day of captured MEO and CTD, as YYYY-MM-DD (default by the capture's clock)")
	flags.BoolVar(&options.Replace, "replace", false, "replace earlier imports of the same days, or for LOBSTER the same symbol and hours")
	a.addFormatFlag(cmd)
	return cmd
}

// addReadingFlags adds those that say how logs and captures are read.
func addReadingFlags(cmd *cobra.Command, options *ingest.Options) {
	flags := cmd.Flags()
	flags.IntVar(&options.FIX.MemberTag, "member-tag", 0, "the FIX `TAG` that names the member (default the sub-ID, or else the CompID)")
	flags.IntVar(&options.FIX.MemberRole, "member-role", 0, "take the member from the FIX party with this `ROLE` (tag 452)")
	flags.BoolVar(&options.FIX.Strict, "strict", false, "skip FIX messages whose checksum or length is wrong")
	flags.BoolVar(&options.SharedIDs, "shared-ids", false, "take equal ExecIDs for one fill even under different CompIDs")
	flags.StringVar(&options.Protocol, "protocol", "", "read captures as `NAME`: "+strings.Join(pcap.Protocols(), ", ")+" (default detected)")
}
