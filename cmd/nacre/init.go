package main

import (
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/nacre-markets/nacre/engine/config"
	"github.com/nacre-markets/nacre/engine/listings"
	"github.com/nacre-markets/nacre/engine/sim"
	"github.com/nacre-markets/nacre/internal/disk"
)

func (a *app) initCommand() *cobra.Command {
	var force bool
	cmd := &cobra.Command{
		Use:     "init [DIR]",
		Short:   "Write a commented nacre.toml and listings.csv to edit",
		Example: "  nacre init\n  nacre simulate --config nacre.toml",
		Args:    cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			dir := append(args, ".")[0]
			configPath, listingsPath := filepath.Join(dir, "nacre.toml"), filepath.Join(dir, "listings.csv")
			for _, path := range []string{configPath, listingsPath} {
				if _, err := os.Lstat(path); err == nil && !force {
					return fmt.Errorf("%s exists; give --force to overwrite it, or name another folder", path)
				}
			}
			defaults, err := config.Load("")
			if err != nil {
				return err
			}
			if err := os.MkdirAll(dir, 0o777); err != nil {
				return err
			}
			series := sim.Listings(defaults, today().LastTradingDay())
			if err := disk.Replace(listingsPath, func(w io.Writer) error { return listings.Write(w, series) }); err != nil {
				return err
			}
			err = disk.Replace(configPath, func(w io.Writer) error {
				_, err := io.WriteString(w, config.Template(filepath.Base(listingsPath)))
				return err
			})
			if err != nil {
				return err
			}
			_, err = fmt.Fprintf(cmd.OutOrStdout(), "Wrote %s and %s. Edit them, then run: nacre simulate --config %[1]s\n", configPath, listingsPath)
			return err
		},
	}
	cmd.Flags().BoolVar(&force, "force", false, "overwrite the files if they exist")
	return cmd
}
