package main

import (
	"io"

	"github.com/spf13/cobra"

	"github.com/nacre-markets/nacre/engine/wire/foi"
)

func dictionaryCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "dictionary",
		Short: "Print the FIX data dictionary for order entry and drop copies",
		Long: `Print the FIX 4.2 data dictionary of Pearl Options' order entry (FOI) and drop
copy (FXD), in the XML format that the QuickFIX engines read.`,
		Example: "  nacre dictionary > pearl-options.xml",
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			_, err := io.WriteString(cmd.OutOrStdout(), foi.Dictionary())
			return err
		},
	}
}
