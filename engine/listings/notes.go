package listings

import (
	"fmt"
	"slices"
)

// notes keeps one entry for each kind of trouble, however many rows share it.
type notes []note

type note struct {
	text        string
	first, last int // lines
	others      int
}

func (n *notes) add(line int, text string) {
	i := slices.IndexFunc(*n, func(old note) bool { return old.text == text })
	if i < 0 {
		*n = append(*n, note{text: text, first: line, last: line})
	} else if old := &(*n)[i]; old.last != line {
		old.last = line
		old.others++
	}
}

func (n notes) lines() (lines []string) {
	for _, note := range n {
		where := fmt.Sprint("line ", note.first)
		if note.others > 0 {
			where += fmt.Sprintf(" and %d more", note.others)
		}
		lines = append(lines, where+": "+note.text)
	}
	return lines
}
