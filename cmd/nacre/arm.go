package main

import "github.com/spf13/cobra"

func (a *app) armCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "arm",
		Short: "Explain, audit and tune the Aggregate Risk Manager",
		Long: `ARM pulls a member's orders from a class once its fills within a counting
period reach a set percentage of the size that it quoted.`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error { return cmd.Help() },
	}
	cmd.AddCommand(a.armWhatIfCommand())
	return cmd
}
