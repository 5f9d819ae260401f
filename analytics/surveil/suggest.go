package surveil

import (
	"strings"

	"github.com/nacre-markets/nacre/internal/words"
)

// suggest offers the name that was probably meant, or else all of them.
func suggest(name string, known []string) string {
	if near := nearest(name, known, 1+len(name)/3); near != "" {
		return "did you mean " + near + "?"
	}
	return "use one of " + strings.Join(known, ", ")
}

// nearest returns the known name that is fewest edits away, if that is at most some number.
func nearest(name string, known []string, most int) (near string) {
	for _, candidate := range known {
		if d := words.Edits(strings.ToLower(name), candidate); d <= most {
			near, most = candidate, d-1
		}
	}
	return near
}
