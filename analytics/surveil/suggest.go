package surveil

import "strings"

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
		if d := edits(strings.ToLower(name), candidate); d <= most {
			near, most = candidate, d-1
		}
	}
	return near
}

// edits is the Levenshtein distance.
func edits(a, b string) int {
	row := make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range len(a) {
		diagonal := row[0]
		row[0] = i + 1
		for j := range len(b) {
			if a[i] != b[j] {
				diagonal++
			}
			diagonal, row[j+1] = row[j+1], min(diagonal, row[j]+1, row[j+1]+1)
		}
	}
	return row[len(b)]
}
