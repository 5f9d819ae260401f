// Package words names the values of small enumerations. Value 0 is always
// "not stated" and has no name, which is how it becomes null in the lake.
package words

import (
	"fmt"
	"slices"
	"strings"
)

// List holds the names of the values 1, 2, 3 and so on.
type List []string

// Of splits space-separated names into a List.
func Of(names string) List { return strings.Fields(names) }

// Name returns the name of v, or "" if it has none.
func Name[T ~uint8](l List, v T) string {
	if v == 0 || int(v) > len(l) {
		return ""
	}
	return l[v-1]
}

// Names returns the names of a set's bits, from the lowest, separated by spaces.
func Names[T ~uint8 | ~uint16](l List, set T) string {
	var names []string
	for bit, name := range l {
		if set&(1<<bit) != 0 {
			names = append(names, name)
		}
	}
	return strings.Join(names, " ")
}

// Parse sets v to the value that text names, in any letter case.
func Parse[T ~uint8](l List, v *T, text []byte) error {
	i := slices.Index(l, strings.ToLower(strings.TrimSpace(string(text))))
	if i < 0 {
		return fmt.Errorf("%q is not one of %s", text, strings.Join(l, ", "))
	}
	*v = T(i + 1)
	return nil
}
