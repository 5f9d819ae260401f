package duck

import (
	"fmt"
	"strconv"
	"testing"

	"github.com/nacre-markets/nacre/internal/tabular"
)

func TestALongResultKeepsItsOrderAndItsText(t *testing.T) {
	db, err := Open(t.Context(), 512<<20, "")
	if err != nil {
		t.Fatal(err)
	}
	defer db.Close()
	const rows = 2*pageRows + 2
	for _, text := range []string{"", null, "a" + separator} {
		result, err := db.Compute(t.Context(), fmt.Sprintf("SELECT n, %s AS text, NULL::INT AS unknown FROM range(%d) t(n) ORDER BY n DESC", Literal(text), rows))
		if err != nil {
			t.Fatal(err)
		}
		next := rows - 1
		err = result.Each(t.Context(), "n % 2 = 1", func(cells []tabular.Cell) error {
			if *cells[0] != strconv.Itoa(next) || cells[1] == nil || *cells[1] != text || cells[2] != nil {
				return fmt.Errorf("row %d came as %s", next, *cells[0])
			}
			next -= 2
			return nil
		})
		if err != nil || next != -1 {
			t.Errorf("%q: stopped at %d: %v", text, next, err)
		}
	}
}
