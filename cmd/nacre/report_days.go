package main

import (
	"fmt"
	"io"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/ingest/lake"
)

// noteOtherDays tells someone who named no day what the latest leaves out, with the command that covers it.
func noteOtherDays(out io.Writer, command string, streams []lake.Stream, latest market.Date) {
	days := map[string][]market.Date{}
	for _, s := range streams {
		days[s.Venue] = append(days[s.Venue], s.Date)
	}
	lead := fmt.Sprintf("note: this covers only the latest day, %s. Give --date for another.\n", latest)
	for _, venue := range slices.Sorted(maps.Keys(days)) {
		dates := slices.Compact(days[venue])
		first, last := dates[0], dates[len(dates)-1]
		if first == latest {
			continue
		}
		held, flags := fmt.Sprintf("%d days, %s to %s. For all of them", len(dates), first, last), " --from "+first.String()
		if first == last {
			held, flags = fmt.Sprintf("%s. For that", first), " --date "+first.String()
		}
		if len(days) > 1 {
			flags += " --venue " + shellWord(venue)
		}
		fmt.Fprintf(out, "%s  %s has %s: %s%s\n", lead, venue, held, command, flags)
		lead = ""
	}
}

// asTyped returns the command line that ran, ready to paste.
func asTyped(cmd *cobra.Command, args []string) string {
	words := append([]string{cmd.CommandPath()}, args...)
	cmd.Flags().Visit(func(f *pflag.Flag) { words = append(words, "--"+f.Name, shellWord(f.Value.String())) })
	return strings.Join(words, " ")
}

var plainWord = regexp.MustCompile(`^[\w./:=,+-]+$`)

func shellWord(word string) string {
	if plainWord.MatchString(word) {
		return word
	}
	return "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
}
