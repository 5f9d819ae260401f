package config

import (
	"bytes"
	"fmt"
	"regexp"
	"strings"
	"time"

	"github.com/nacre-markets/nacre/internal/textfile"
)

// The pieces of a file that respell looks at, in the order of the groups.
// Comments and strings are among them so that nothing inside one is touched.
var piece = regexp.MustCompile(strings.Join([]string{
	`(#.*|"""(?s:.*?)"""|'''(?s:.*?)'''|"(?:[^"\\\n]|\\.)*"|'.*?')`,
	`[“”„]([^“”"\n]*)[“”"]`,
	`(?i:from)[ \t]*=[ \t]*(?:["'“]([^"'”\n]*)["'”]|([^#}=\n]*\d)[ \t]*(?m:$|#.*))`,
	`=[ \t]*([-+−$(.\d][^\s,;#}\]]*(?:[, ]\d[^\s,;#}\]]*)*)`,
	`(;|[A-Za-z][\w-]*)`,
}, "|"))

const (
	verbatim = iota + 1
	curlyQuoted
	quotedDate
	bareDate
	number
	word
)

var (
	tomlNumber = regexp.MustCompile(`^[-+]?(0|[1-9]\d*)(\.\d+)?([eE].*)?$`)
	oddSpaces  = strings.NewReplacer("\u00a0", " ", "\u202f", " ", "\u200b", "")
)

// respell turns what spreadsheets and word processors make of a file into TOML,
// line for line: other spellings of dates and numbers, semicolons for commas,
// curly quotes and capitals in keys. It refuses a value with two meanings.
func respell(path string, file []byte) ([]byte, error) {
	text := oddSpaces.Replace(string(file))
	pieces := piece.FindAllStringSubmatchIndex(text, -1)
	commas := false
	for _, at := range pieces {
		if kind, value := kindOf(text, at); kind == number {
			point, comma := textfile.NumberReadings(value)
			commas = commas || point == "" && comma != ""
		}
	}
	var out bytes.Buffer
	done := 0
	for _, at := range pieces {
		var spelled string
		var err error
		switch kind, value := kindOf(text, at); kind {
		case verbatim:
			continue
		case curlyQuoted:
			spelled = `"` + value + `"`
		case quotedDate, bareDate:
			spelled, err = respellDate(value)
			spelled = "from = " + spelled
		case number:
			spelled, err = respellNumber(value, commas)
			spelled = "= " + spelled
		case word:
			spelled = strings.ReplaceAll(strings.ToLower(value), ";", ",")
		}
		if err != nil {
			return nil, fmt.Errorf("%s:%d: %w", path, 1+strings.Count(text[:at[0]], "\n"), err)
		}
		out.WriteString(text[done:at[0]] + spelled)
		done = at[1]
	}
	out.WriteString(text[done:])
	return out.Bytes(), nil
}

func kindOf(text string, at []int) (kind int, value string) {
	for kind = verbatim; at[2*kind] < 0; {
		kind++
	}
	return kind, text[at[2*kind]:at[2*kind+1]]
}

func respellDate(text string) (string, error) {
	monthFirst, dayFirst := textfile.DateReadings(text)
	switch {
	case monthFirst.IsZero() && dayFirst.IsZero():
		return "", fmt.Errorf("%s is not a date; write it as YYYY-MM-DD", textfile.Quote(text))
	case monthFirst.IsZero():
		return dayFirst.Format(time.DateOnly), nil
	case dayFirst.IsZero() || dayFirst.Equal(monthFirst):
		return monthFirst.Format(time.DateOnly), nil
	}
	return "", fmt.Errorf("%s is ambiguous: it can mean %s or %s; write the one you mean",
		textfile.Quote(text), monthFirst.Format(time.DateOnly), dayFirst.Format(time.DateOnly))
}

// respellNumber leaves 1.250 to TOML, unless the file has decimal commas elsewhere.
func respellNumber(text string, commas bool) (string, error) {
	point, comma := textfile.NumberReadings(text)
	twoMeanings := point != "" && comma != "" && point != comma
	switch {
	case point+comma == "", tomlNumber.MatchString(text) && (!twoMeanings || !commas):
		return text, nil
	case twoMeanings:
		return "", fmt.Errorf("%s is ambiguous: it can mean %s or %s; remove the mark if it separates thousands, or add a final zero if it is a decimal mark",
			textfile.Quote(text), point, comma)
	case point != "":
		return point, nil
	}
	return comma, nil
}

// tidy settles letter case in the values that are words, or that name a member's firm.
func (c *Config) tidy() {
	lower := func(words ...*string) {
		for _, w := range words {
			*w = strings.ToLower(strings.TrimSpace(*w))
		}
	}
	firm := func(name *string) {
		for _, m := range c.Members {
			if strings.EqualFold(m.Firm, strings.TrimSpace(*name)) && !c.hasFirm(*name) {
				*name = m.Firm
			}
		}
	}
	for i := range c.Firms {
		firm(&c.Firms[i].Name)
	}
	for i := range c.RPM {
		lower(&c.RPM[i].Protocol)
	}
	for i := range c.Ports {
		lower(&c.Ports[i].Venue)
	}
	for i := range c.Feeds.Publish {
		lower(&c.Feeds.Publish[i])
	}
	for i := range c.Ports {
		p := &c.Ports[i]
		firm(&p.Firm)
		lower(&p.Protocol, &p.Type, &p.Executions, &p.Orders, &p.Cancels, &p.DoneForDay)
		p.Environment = strings.ToUpper(strings.TrimSpace(p.Environment))
	}
}
