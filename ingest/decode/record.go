package decode

import (
	"encoding/json"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"
)

// record is one message as it is printed. What is empty or 0 does not apply.
type record struct {
	showFile            bool
	file                string
	frame, line         int64
	time, sent          string
	from, to, direction string
	protocol            string
	session, seq        string
	code, name          string
	flags               []string
	fields              []field
}

func (r *record) reset(file string) *record {
	*r = record{showFile: r.showFile, file: file, flags: r.flags[:0], fields: r.fields[:0]}
	return r
}

func (r *record) flag(set bool, name string) {
	if set {
		r.flags = append(r.flags, name)
	}
}

// field is a value, a group of named fields, or a list of unnamed ones.
type field struct {
	name, text string
	tag        int32  // on FIX
	meaning    string // of a code
	bare, null bool   // bare is a number or a boolean
	list       bool
	group      []field
}

func utc(nanos int64) string {
	if nanos == 0 {
		return ""
	}
	return time.Unix(0, nanos).UTC().Format("2006-01-02T15:04:05.000000000Z")
}

func plain(s string, except string) bool {
	for i := range len(s) {
		if s[i] < ' ' || s[i] > '~' || strings.IndexByte(except, s[i]) >= 0 {
			return false
		}
	}
	return true
}

// printable keeps a name's control characters from the terminal.
func printable(s string) string {
	if plain(s, "") {
		return s
	}
	return strconv.Quote(s)
}

func appendText(b []byte, fields []field) []byte {
	for i := range fields {
		f := &fields[i]
		if i > 0 {
			b = append(b, ' ')
		}
		if b = append(b, f.name...); f.tag > 0 && f.name[0] > '9' {
			b = append(strconv.AppendInt(append(b, '('), int64(f.tag), 10), ')')
		}
		if f.name != "" {
			b = append(b, '=')
		}
		switch {
		case f.list:
			b = append(appendText(append(b, '['), f.group), ']')
		case f.group != nil:
			b = append(appendText(append(b, '{'), f.group), '}')
		case f.null:
			b = append(b, "n/a"...)
		case f.text != "" && plain(f.text, ` "=\{}[]()`):
			b = append(b, f.text...)
		default:
			b = strconv.AppendQuote(b, f.text)
		}
		if f.meaning != "" {
			b = append(append(append(b, '('), f.meaning...), ')')
		}
	}
	return b
}

func (f *field) appendJSON(b []byte) []byte {
	switch {
	case f.list:
		b = append(b, '[')
		for i := range f.group {
			if i > 0 {
				b = append(b, ", "...)
			}
			b = f.group[i].appendJSON(b)
		}
		return append(b, ']')
	case f.group != nil:
		return appendObject(b, f.group)
	case f.null:
		return append(b, "null"...)
	case f.bare:
		return append(b, f.text...)
	}
	return appendString(b, f.text)
}

func appendObject(b []byte, fields []field) []byte {
	b = append(b, '{')
	for i := range fields {
		f := &fields[i]
		if i > 0 {
			b = append(b, ", "...)
		}
		b = f.appendJSON(append(append(append(b, '"'), f.name...), `": `...))
		if f.meaning != "" {
			b = appendString(append(append(append(b, `, "`...), f.name...), `_text": `...), f.meaning)
		}
	}
	return append(b, '}')
}

func appendString(b []byte, s string) []byte {
	if plain(s, `"\`) {
		return append(append(append(b, '"'), s...), '"')
	}
	if !utf8.ValidString(s) { // as Latin-1, no byte is lost
		letters := make([]rune, len(s))
		for i := range len(s) {
			letters[i] = rune(s[i])
		}
		s = string(letters)
	}
	quoted, _ := json.Marshal(s) // a string always marshals
	return append(b, quoted...)
}

// gather makes a list of each FIX tag that repeats, since an object's keys must not.
func gather(fields []field) []field {
	if len(fields) == 0 || fields[0].tag == 0 {
		return fields
	}
	places, gathered := make(map[int32]int, len(fields)), fields[:0]
	for _, f := range fields {
		i, seen := places[f.tag]
		if !seen {
			places[f.tag], gathered = len(gathered), append(gathered, f)
			continue
		}
		if first := gathered[i]; !first.list {
			gathered[i] = field{name: f.name, list: true, group: []field{first}}
		}
		gathered[i].group = append(gathered[i].group, f)
	}
	return gathered
}
