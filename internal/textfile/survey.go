package textfile

// tally counts the cells that can be read in only one of two conventions.
type tally struct {
	taken bool
	votes [2]int
}

// This many cells show a file's convention as well as all of them would.
const votesEnough = 200

// survey fills t, once, by reading the file again from the top. A pipe cannot
// be read twice, so it offers no evidence. Read errors are left for Next to report.
func (r *Rows) survey(t *tally, fits func(cell string) (first, second bool)) (first, second int) {
	if t.taken || !r.file.regular {
		return t.votes[0], t.votes[1]
	}
	t.taken = true
	again, err := OpenRows(r.file.path)
	if err != nil {
		return 0, 0
	}
	defer again.Close()
	for t.votes[0]+t.votes[1] < votesEnough {
		cells, err := again.Next()
		if err != nil {
			break
		}
		for _, cell := range cells {
			if first, second := fits(cell); first && !second {
				t.votes[0]++
			} else if second && !first {
				t.votes[1]++
			}
		}
	}
	return t.votes[0], t.votes[1]
}
