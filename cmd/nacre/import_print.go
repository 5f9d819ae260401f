package main

import (
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/spf13/cobra"

	"github.com/nacre-markets/nacre/ingest"
	"github.com/nacre-markets/nacre/internal/tabular"
)

// printImport ends every import, from files or live.
func (a *app) printImport(cmd *cobra.Command, r ingest.Result) error {
	if r.Summary == nil {
		for _, file := range r.LeftOut {
			cmd.PrintErrln("note: left out", harmless(file))
		}
		var rows [][]tabular.Cell
		for _, f := range r.LOBSTER {
			rows = append(rows, tabular.Cells(f.Symbol, f.Date, f.Rows, f.Trades, f.Shares, f.Quotes, outcome(f.Already)))
		}
		return a.print(cmd, "symbol date #rows #trades #shares quotes status", rows...)
	}
	s := importSummary{*r.Summary, r.Captures}
	note := func(format string, args ...any) {
		s.Notes = append(s.Notes, ingest.Remark{Text: fmt.Sprintf(format, args...), Count: 1, Places: []ingest.Place{}})
	}
	for _, f := range r.LOBSTER {
		note("LOBSTER file %s, with %d rows and %d trades under the venue nasdaq: %s", f.File, f.Rows, f.Trades, outcome(f.Already))
	}
	for _, file := range r.LeftOut {
		note("left out %s", file)
	}
	return a.printSummary(cmd, s)
}

func outcome(already bool) string {
	if already {
		return "already in the lake"
	}
	return "recorded"
}

type importSummary struct {
	ingest.Summary
	captures []string
}

func (a *app) printSummary(cmd *cobra.Command, s importSummary) error {
	switch a.format {
	case "json":
		out := json.NewEncoder(cmd.OutOrStdout())
		out.SetEscapeHTML(false)
		out.SetIndent("", "  ")
		return out.Encode([]ingest.Summary{s.Summary})
	case "csv":
		var rows [][]tabular.Cell
		for _, o := range s.outcomes() {
			if o.name == "recorded" {
				rows = append(rows, tabular.Cells(o.name, o.count, s.held(), nil))
			} else if o.name != "note" {
				rows = append(rows, tabular.Cells(o.name, o.count, nil, nil))
			}
			for _, r := range o.remarks {
				rows = append(rows, tabular.Cells(o.name, r.Count, r.Text, strings.Join(s.places(r, max(len(r.Places), 1), true), "; ")))
			}
		}
		return a.print(cmd, "outcome #count detail places", rows...)
	}
	_, err := io.WriteString(cmd.OutOrStdout(), s.text())
	return err
}

type importOutcome struct {
	name    string
	count   int64
	remarks []ingest.Remark
}

func (s importSummary) outcomes() []importOutcome {
	return []importOutcome{
		{"read", s.Read, nil}, {"recorded", s.Recorded, nil}, {"duplicate", s.Duplicate, s.Duplicates},
		{"skipped", s.Skipped, s.Skips}, {"note", 0, s.Notes},
	}
}

// held lists what the recorded messages held. It need not add up to them, as one can be both an order and its fill.
func (s importSummary) held() string {
	var kinds []string
	for _, kind := range []struct {
		name  string
		count int64
	}{
		{"fill", s.Fills}, {"bust", s.Busts}, {"correction", s.Corrections},
		{"order", s.Orders}, {"cancel", s.Cancels}, {"reject", s.Rejects}, {"other event", s.Others},
	} {
		if kind.count == 1 {
			kinds = append(kinds, "1 "+kind.name)
		} else if kind.count > 1 {
			kinds = append(kinds, fmt.Sprintf("%d %ss", kind.count, kind.name))
		}
	}
	return strings.Join(kinds, ", ")
}

func (s importSummary) text() string {
	const placesShown = 8
	var text strings.Builder
	line := func(format string, args ...any) {
		text.WriteString(harmless(fmt.Sprintf(format, args...)) + "\n")
	}
	switch days := len(s.Days); days {
	case 0:
		line("venue %s, no trading day", s.Venue)
	case 1:
		line("venue %s, %s", s.Venue, s.Days[0])
	default:
		line("venue %s, %d days from %s to %s", s.Venue, days, s.Days[0], s.Days[days-1])
	}
	width := len(strconv.FormatInt(s.Read, 10))
	for _, o := range s.outcomes() {
		indent := strings.Repeat(" ", len("duplicate")+width)
		switch {
		case o.name == "note":
			indent = ""
		case o.name == "recorded" && s.held() != "":
			line("%-9s  %*d  holding %s", o.name, width, o.count, s.held())
		default:
			line("%-9s  %*d", o.name, width, o.count)
		}
		for _, r := range o.remarks {
			at, files := "", s.places(r, placesShown, s.Files > 1)
			if s.Files <= 1 && len(files) == 1 {
				at, files = " ("+files[0]+")", nil
			}
			switch {
			case o.name != "note":
				line("%s  %*d  %s%s", indent, width, r.Count, r.Text, at)
			case r.Count > 1:
				line("note, %d times: %s%s", r.Count, r.Text, at)
			default:
				line("note: %s%s", r.Text, at)
			}
			for _, file := range files {
				line("%s  %*s    %s", indent, width, "", file)
			}
		}
	}
	return text.String()
}

// harmless keeps a log's own text, or a file's name, from steering the terminal.
func harmless(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return unicode.ReplacementChar
		}
		return r
	}, text)
}

// places gives a text for each file, such as "a.log lines 3, 9, ..." or "b.pcap frame 4".
func (s importSummary) places(r ingest.Remark, most int, withFiles bool) (files []string) {
	shown := r.Places[:min(most, len(r.Places))]
	for i, at := range shown {
		if i > 0 && at.File == shown[i-1].File {
			files[len(files)-1] += fmt.Sprintf(", %d", at.Line)
			continue
		}
		unit := "line"
		if slices.Contains(s.captures, at.File) {
			unit = "frame"
		}
		if i+1 < len(shown) && shown[i+1].File == at.File {
			unit += "s"
		}
		if withFiles {
			unit = at.File + " " + unit
		}
		files = append(files, fmt.Sprintf("%s %d", unit, at.Line))
	}
	if len(shown) == most && r.Count > int64(most) {
		files[len(files)-1] += ", ..."
	}
	return files
}
