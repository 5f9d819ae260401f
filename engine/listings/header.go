package listings

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
)

const titleRowsMax = 50

func (r *reader) findHeader(path string) error {
	const needed = "a column of OSI symbols named Option Symbol, or the columns Underlying Symbol, Expiration Date and Strike Price"
	failure := fmt.Errorf("%s: no header row in the first %d rows; it needs %s", path, titleRowsMax, needed)
	fewestMissing := 3
	for i := range titleRowsMax {
		cells, err := r.rows.Next()
		if errors.Is(err, io.EOF) {
			if i == 0 {
				return fmt.Errorf("%s: the file is empty; it needs %s", path, needed)
			}
			break
		} else if err != nil {
			return err
		}
		c := columnsOf(cells)
		missing := c.missing()
		if len(missing) == 0 {
			if err := r.useHeader(c); err != nil {
				return r.rows.Errorf("%w", err)
			}
			return nil
		}
		if len(missing) < fewestMissing {
			fewestMissing = len(missing)
			failure = r.rows.Errorf("the header lacks %s; it needs %s", strings.Join(missing, " and "), needed)
		}
		r.title.read(r.rows, cells)
	}
	return failure
}

func (r *reader) useHeader(c *columns) error {
	r.columns = c
	return c.resolveRepeats()
}

// laterHeader recognises a header below the first: joining files repeats it,
// and a title can pass for one. Digits mark a bad data row that merely has a
// cell such as "calls".
func (r *reader) laterHeader() *columns {
	numeric := func(cell string) bool {
		return strings.ContainsAny(fold(cell), digits) && !slices.Contains(r.columns.names, cell)
	}
	c := columnsOf(r.cells)
	if len(c.missing()) > 0 || slices.ContainsFunc(r.cells, numeric) {
		return nil
	}
	return c
}

func (r *reader) isRemark() bool {
	first := r.cells[slices.IndexFunc(r.cells, func(cell string) bool { return cell != "" })]
	comment := strings.HasPrefix(first, "#") && !strings.ContainsAny(first, "!/?") // not #REF! or #N/A
	total := slices.Contains([]string{"total", "totals", "grandtotal"}, fold(first))
	return comment && strings.Trim(first, "#") != "" || total
}
