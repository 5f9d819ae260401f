package main

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"strings"

	"github.com/jedib0t/go-pretty/v6/text"
	"github.com/spf13/cobra"

	"github.com/nacre-markets/nacre/analytics/surveil"
	"github.com/nacre-markets/nacre/engine/config"
	"github.com/nacre-markets/nacre/internal/tabular"
)

// patternFlags choose the patterns and their thresholds.
type patternFlags struct {
	names, sets []string
	folder      string
}

func (p *patternFlags) add(cmd *cobra.Command) {
	cmd.Flags().StringSliceVar(&p.names, "pattern", nil, "only the pattern `NAME`; repeat it, or use commas")
	cmd.Flags().StringVar(&p.folder, "patterns", "", "add the .sql patterns in `DIR`; one with a built-in's name replaces it")
	cmd.Flags().StringArrayVar(&p.sets, "set", nil, "override a threshold, as `PATTERN.NAME=NUMBER`; repeat it for more")
}

var thresholdFlag = regexp.MustCompile(`^([^.=]+)\.([^=]+?) *= *(.*)$`)

func (a *app) patterns(p *patternFlags) (patterns []*surveil.Pattern, broken []error, err error) {
	c, err := config.Load(a.config)
	if err != nil {
		return nil, nil, err
	}
	settings := c.Surveillance
	settings.Patterns = cmp.Or(p.folder, settings.Patterns)
	for _, set := range p.sets {
		m := thresholdFlag.FindStringSubmatch(set)
		if m == nil {
			return nil, nil, fmt.Errorf("--set %s: write PATTERN.NAME=NUMBER, as in spoofing.merge_within_s=60", set)
		}
		settings.Thresholds = append(settings.Thresholds, config.Threshold{Pattern: m[1], Name: m[2], Value: m[3], Where: "--set"})
	}
	return surveil.Load(settings, p.names...)
}

func brokenPatterns(broken []error) error {
	if len(broken) == 0 {
		return nil
	}
	return fmt.Errorf("the results leave out what is broken:\n%w", errors.Join(broken...))
}

func (a *app) patternsCommand() *cobra.Command {
	var flags patternFlags
	cmd := &cobra.Command{
		Use:     "patterns [NAME...]",
		Short:   "List the patterns with their thresholds, meanings and values in force",
		Example: "  nacre surveil patterns\n  nacre surveil patterns spoofing --config nacre.toml",
		RunE: func(cmd *cobra.Command, names []string) error {
			flags.names = append(flags.names, names...)
			patterns, broken, err := a.patterns(&flags)
			if err != nil {
				return err
			}
			var rows [][]tabular.Cell
			for _, p := range patterns {
				about := fmt.Sprintf("%s\nKind: %s. Needs: %s.", p.Summary, p.Kind, cmp.Or(strings.Join(p.Needs, ", "), "nothing"))
				if a.forReading() {
					rows = append(rows, tabular.Cells(p.Name, nil, nil, wrap(about, 70)))
				}
				for _, t := range p.Thresholds {
					if !a.forReading() {
						rows = append(rows, tabular.Cells(p.Name, t.Name, t.Value, t.Default, orNull(t.Where), t.Meaning, p.Kind, strings.Join(p.Needs, " "), p.Source, p.Summary))
						continue
					}
					if t.Where != "" {
						t.Meaning += fmt.Sprintf(" Set by %s; the default is %s.", t.Where, t.Default)
					}
					rows = append(rows, tabular.Cells(nil, t.Name, t.Value, wrap(t.Meaning, 70)))
				}
			}
			columns := "pattern threshold #value #default set_by meaning kind needs source summary"
			if a.forReading() {
				columns = "pattern threshold #value meaning"
			}
			return cmp.Or(a.print(cmd, columns, rows...), brokenPatterns(broken))
		},
	}
	flags.add(cmd)
	a.addFormatFlag(cmd)
	return cmd
}

// forReading reports whether the output is for a person, who wants fewer columns.
func (a *app) forReading() bool { return strings.EqualFold(a.format, "table") }

func wrap(paragraphs string, width int) string {
	lines := strings.Split(paragraphs, "\n")
	for i := range lines {
		lines[i] = text.WrapSoft(lines[i], width)
	}
	return strings.Join(lines, "\n")
}

func orNull(s string) any {
	if s == "" {
		return nil
	}
	return s
}
