// Nacre is a MIAX-compatible exchange with its analytics built in. Each file
// here is one command: its flags, and the wiring to the packages that do the work.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop)   // a second signal ends the process at once
	signal.Ignore(syscall.SIGPIPE) // so that `nacre query | head` still clears up
	err := newRoot().ExecuteContext(ctx)
	var write *os.PathError
	if err == nil || errors.As(err, &write) && write.Path == os.Stdout.Name() && errors.Is(write, syscall.EPIPE) {
		return
	}
	if ctx.Err() != nil && !errors.As(err, new(stopFailure)) {
		err = errors.New("interrupted")
	}
	fmt.Fprintln(os.Stderr, "nacre:", err)
	if errors.As(err, new(breaksFound)) {
		os.Exit(statusBreaks)
	}
	os.Exit(1)
}

func newRoot() *cobra.Command {
	app := new(app)
	root := &cobra.Command{
		Use:   "nacre",
		Short: "A MIAX-compatible exchange with member reports and ARM analysis built in",
		Long: `Nacre matches orders as MIAX Pearl does, keeps every event in a Parquet lake,
and turns that into reports with DuckDB. It is not affiliated with MIAX.`,
		Example: `  nacre demo
  nacre query "SELECT mpid, sum(qty) FROM fills GROUP BY mpid"`,
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.SetFlagErrorFunc(func(cmd *cobra.Command, err error) error {
		return fmt.Errorf("%w; see `%s --help`", err, cmd.CommandPath())
	})
	root.PersistentFlags().StringVar(&app.data, "data", "./nacre-data", "data directory `DIR`")
	root.PersistentFlags().StringVar(&app.config, "config", "", "configuration `FILE`, as written by nacre init")
	cobra.EnableCommandSorting = false
	root.AddCommand(
		app.demoCommand(), app.initCommand(), app.simulateCommand(), app.importCommand(), decodeCommand(), app.replayCommand(),
		app.serveCommand(), app.opsCommand(), dictionaryCommand(),
		app.queryCommand(), app.reportCommand(), app.armCommand(), app.surveilCommand(), app.exportCommand(),
		app.publishCommand(), app.ingestCommand(), app.reconcileCommand(), app.verifyCommand(), app.benchCommand(),
	)
	return root
}
