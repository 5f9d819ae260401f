package surveil

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// Pattern is an SQL file that finds episodes.
type Pattern struct {
	Name       string
	Source     string // the file's path, or a built-in's name
	Summary    string // the file's first line
	Kind       string // conduct, or market if it accuses nobody
	Needs      []string
	Thresholds []Threshold

	sql string
}

// Threshold is a number that a pattern reads as $name.
type Threshold struct {
	Name    string `json:"name"`
	Value   string `json:"value"` // in force
	Default string `json:"default"`
	Meaning string `json:"meaning"`
	Where   string `json:"-"` // what overrode the default
}

const mergeWithin = "merge_within_s"

var (
	plainName     = regexp.MustCompile(`^[a-z][a-z0-9_]{0,39}$`)
	plainNumber   = regexp.MustCompile(`^-?\d{1,15}(\.\d{1,9})?$`)
	headerLine    = regexp.MustCompile(`^--\s*([a-z]+):\s*(.*)$`)
	thresholdLine = regexp.MustCompile(`^(\w+)\s*=\s*(\S+)\s*(.*)$`)
	// A dollar sign in a comment, a string or a quoted name is only a dollar sign.
	token = regexp.MustCompile(`(?s)--[^\n]*|/\*.*?\*/|'[^']*'|"[^"]*"|\$\$.*?\$\$|\$[A-Za-z_]\w*`)
)

// ParsePattern reads a pattern's text. Source names it in errors.
func ParsePattern(name, source, text string) (*Pattern, error) {
	if !plainName.MatchString(name) {
		return nil, fmt.Errorf("%s: name the file with up to 40 lower-case letters, digits and underscores, as in large_orders.sql", source)
	}
	p := &Pattern{Name: name, Source: source, sql: text}
	var continues bool
	for i, line := range strings.Split(text, "\n") {
		if line = strings.TrimSpace(line); line == "" {
			continue
		} else if !strings.HasPrefix(line, "--") {
			break
		}
		m := headerLine.FindStringSubmatch(line)
		switch {
		case m != nil && slices.Contains(headerKeys, nearest(m[1], headerKeys, 1)):
			if err := p.declare(m[1], m[2]); err != nil {
				return nil, fmt.Errorf("%s:%d: %w", source, i+1, err)
			}
			continues = m[1] == "threshold"
		case continues && strings.HasPrefix(line, "--  "):
			p.Thresholds[len(p.Thresholds)-1].Meaning += " " + strings.TrimSpace(line[2:])
		case p.Summary == "":
			p.Summary = strings.TrimSpace(line[2:])
		default:
			continues = false
		}
	}
	if p.Kind == "" || p.Summary == "" {
		return nil, fmt.Errorf("%s:1: the file must open with a comment that says what it finds, and `-- kind: conduct` or `-- kind: market`", source)
	}
	if p.threshold(mergeWithin) == nil {
		p.Thresholds = append(p.Thresholds, Threshold{Name: mergeWithin, Value: "300", Default: "300", Meaning: "Episodes this close together form one alert."})
	}
	for _, at := range token.FindAllStringIndex(text, -1) {
		if name, ok := parameter(text[at[0]:at[1]]); ok && p.threshold(name) == nil {
			return nil, fmt.Errorf("%s:%d: the header declares no threshold %q; %s", source, 1+strings.Count(text[:at[0]], "\n"), name, suggest(name, p.thresholdNames()))
		}
	}
	return p, nil
}

var headerKeys = []string{"kind", "needs", "threshold"}

func (p *Pattern) declare(key, value string) error {
	switch key {
	case "kind":
		if p.Kind = value; value != "conduct" && value != "market" {
			return fmt.Errorf("the kind is %q; use conduct, or market if the pattern accuses nobody", value)
		}
	case "needs":
		for name := range strings.FieldsSeq(strings.ReplaceAll(value, ",", " ")) {
			if p.Needs = append(p.Needs, name); !slices.Contains(needNames(), name) {
				return fmt.Errorf("there is no need %q; %s", name, suggest(name, needNames()))
			}
		}
	case "threshold":
		m := thresholdLine.FindStringSubmatch(value)
		if m == nil || !plainName.MatchString(m[1]) || m[3] == "" {
			return fmt.Errorf("%q is not a threshold; write a lower-case name, a number and a meaning, as in `-- threshold: min_qty = 500  The smallest order that counts.`", value)
		} else if p.threshold(m[1]) != nil {
			return fmt.Errorf("the threshold %s is declared twice", m[1])
		}
		p.Thresholds = append(p.Thresholds, Threshold{Name: m[1], Value: m[2], Default: m[2], Meaning: m[3]})
		return checkValue(m[1], m[2])
	default:
		return fmt.Errorf("the header has no key %q; %s", key, suggest(key, headerKeys))
	}
	return nil
}

func checkValue(name, value string) error {
	if !plainNumber.MatchString(value) {
		return fmt.Errorf("%s is %q; give a plain number such as 500 or 0.25, of up to 15 digits and 9 decimals", name, value)
	} else if name == mergeWithin && value[0] == '-' {
		return fmt.Errorf("%s is %s; give 0 or more", name, value)
	}
	return nil
}

func parameter(token string) (name string, ok bool) {
	return strings.ToLower(token[1:]), token[0] == '$' && token[1] != '$'
}

func (p *Pattern) threshold(name string) *Threshold {
	if i := slices.Index(p.thresholdNames(), name); i >= 0 {
		return &p.Thresholds[i]
	}
	return nil
}

func (p *Pattern) thresholdNames() (names []string) {
	for _, t := range p.Thresholds {
		names = append(names, t.Name)
	}
	return names
}

// query writes the thresholds into the SQL, where the planner can use them and a window's frame can hold them.
func (p *Pattern) query() string {
	return token.ReplaceAllStringFunc(p.sql, func(text string) string {
		name, ok := parameter(text)
		if !ok {
			return text
		}
		value := p.threshold(name).Value
		if !strings.Contains(value, ".") {
			value += "::BIGINT" // or milliseconds times a million would overflow
		}
		return "(" + value + ")"
	})
}
