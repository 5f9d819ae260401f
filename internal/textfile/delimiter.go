package textfile

import (
	"bytes"
	"strings"
)

// In order of precedence when counts tie. Commas come last because they also
// occur in numbers and prose, and tabs next to last because they also pad.
const delimiters = ";|\t,"

// declaredDelimiter reads Excel's "sep=;" first line.
func declaredDelimiter(sample []byte) (byte, bool) {
	first, _, _ := bytes.Cut(sample, []byte("\n"))
	rest, found := strings.CutPrefix(strings.ToLower(strings.Trim(string(first), `" `)), "sep=")
	if !found || rest == "" || strings.IndexByte(delimiters, rest[0]) < 0 || strings.Trim(rest, delimiters+`"`) != "" {
		return 0, false
	}
	return rest[0], true
}

// commonestDelimiter counts over many lines, so a title cannot mislead it.
func commonestDelimiter(sample []byte) byte {
	var score [256]int
	for line := range bytes.Lines(sample) {
		line = bytes.TrimSpace(line)
		quoted := false
		for i, c := range line {
			inner := i > 0 && i+1 < len(line)
			switch {
			case c == '"':
				quoted = !quoted
			case quoted:
			case c == ',' && inner && isDigit(line[i-1]) && isDigit(line[i+1]):
				score[c]++ // perhaps a decimal comma
			case c == '\t' && inner && bytes.ContainsAny(line[i-1:i+2], ",;|"):
			default:
				score[c] += 2
			}
		}
	}
	best := byte(',')
	for i := len(delimiters) - 1; i >= 0; i-- {
		if c := delimiters[i]; score[c] > 0 && score[c] >= score[best] {
			best = c
		}
	}
	return best
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }
