package reconcile

import (
	"context"
	"fmt"
	"io"
	"strings"

	"github.com/nacre-markets/nacre/analytics/internal/page"
	"github.com/nacre-markets/nacre/internal/tabular"
)

// Shown is how many breaks of each kind the terminal's table and the page list.
const Shown = 200

// Print writes the breaks: the first of each kind as a "table" to read, or all of them with every column as "csv" or "json".
func (r *Result) Print(ctx context.Context, out io.Writer, format string) error {
	w, err := tabular.NewWriter(out, format)
	if err != nil {
		return err
	}
	if !strings.EqualFold(format, "table") {
		w.Header(r.breaks.Columns)
		if err := r.breaks.Each(ctx, "true", w.Row); err != nil {
			return err
		}
		return w.Close()
	}
	breaks, err := r.firstBreaks(ctx)
	if err != nil || breaks.Len() == 0 {
		return err
	}
	t := tabular.Table{Columns: []tabular.Column{
		{Name: "break"}, {Name: "time"}, {Name: "mpid"}, {Name: "exec_id"}, {Name: "symbol"}, {Name: "execution"}, {Name: "line", Kind: tabular.Number}, {Name: "detail"},
	}}
	for _, row := range breaks.Rows() {
		b := r.item(row)
		t.Rows = append(t.Rows, tabular.Cells(b.Text("break"), b.When(), b.Text("mpid"), b.Text("exec_id"), b.Text("symbol"), b.Terms(), b.Text("line"), b.Text("detail")))
	}
	return t.WriteAll(w)
}

func (r *Result) firstBreaks(ctx context.Context) (page.Table, error) {
	first, seen := &tabular.Table{Columns: r.breaks.Columns}, map[string]int{}
	err := r.breaks.Each(ctx, "true", func(cells []tabular.Cell) error {
		if seen[*cells[0]]++; seen[*cells[0]] > Shown {
			return nil
		}
		return first.Row(cells)
	})
	return page.Table{Table: first}, err
}

// item is a break as people read it.
type item struct {
	page.Row
	result *Result
}

func (r *Result) item(row page.Row) item { return item{row, r} }

func (b item) When() string {
	if b.result.summary().Number("days") > 1 {
		return b.Time("ts").Format("2 Jan 15:04:05.000")
	}
	return b.Time("ts").Format("15:04:05.000")
}

// Terms are those of the first copy, if it has the execution, as in "bust of buy 5 at 1.25".
func (b item) Terms() string {
	qty, price := "qty", "price"
	if !b.Has(qty) && !b.Has(price) {
		qty, price = "other_qty", "other_price"
	}
	words := []string{map[string]string{"bust": "bust of", "correction": "corrected to"}[b.Text("report")], b.Text("side")}
	if b.Has(qty) {
		words = append(words, b.ShowAs(qty, "qty"))
	}
	if b.Has(price) {
		words = append(words, "at", b.ShowAs(price, "price"), b.Text("currency"))
	}
	return strings.Join(strings.Fields(strings.Join(words, " ")), " ")
}

// Places says where each copy has it.
func (b item) Places() (places []string) {
	for _, side := range []string{"", "other_"} {
		if b.Has(side + "line") {
			places = append(places, fmt.Sprintf("%s %s %s", shortName(b.Text(side+"file")), b.result.unit(b.Text(side+"file")), b.Text(side+"line")))
		}
	}
	return places
}
