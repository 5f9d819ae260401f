package arm

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/nacre-markets/nacre/analytics/internal/armtext"
	"github.com/nacre-markets/nacre/analytics/internal/page"
	"github.com/nacre-markets/nacre/internal/tabular"
)

type explanation struct {
	trigger, fills, sweepers, pulled page.Table
	assumptions                      []string
}

// Explain writes about the trigger with an id from List. The format "table" is
// text to read, "csv" the fills, and "json" the trigger with its lists inside it.
func (a *Analysis) Explain(ctx context.Context, id, format string, out io.Writer) error {
	triggers, err := a.triggers(ctx)
	if err != nil {
		return err
	}
	e := explanation{trigger: triggers.Where("id", id)}
	if e.trigger.Len() == 0 {
		return fmt.Errorf("there is no ARM trigger %q here; `nacre arm explain` with the same flags lists the ids", id)
	} else if e.trigger.Len() > 1 {
		return fmt.Errorf("more than one venue or day has a trigger %s; give --venue and --date", id)
	}
	t := e.trigger.First()
	for name, into := range map[string]*page.Table{"fills": &e.fills, "sweepers": &e.sweepers, "pulled": &e.pulled} {
		all, err := a.db.Named(ctx, "arm/"+name)
		if err != nil {
			return err
		}
		*into = page.Table{Table: all}.By("date", "venue", "engine", "trigger_seq").Of(t.Text("date"), t.Text("venue"), t.Text("engine"), t.Text("trigger_seq"))
	}
	assumed, err := a.rows(ctx, "assumptions")
	if err != nil {
		return err
	}
	assumed = assumed.By("date", "venue", "mpid").Of(t.Text("date"), t.Text("venue"), t.Text("mpid"))
	e.assumptions = armtext.Assumptions(assumed.Where("underlying", t.Text("underlying"), ""))
	switch strings.ToLower(format) {
	case "table":
		return e.writeText(out)
	case "json":
		return e.writeJSON(out)
	}
	return e.fills.Write(out, format)
}

func (e explanation) writeJSON(out io.Writer) error {
	whole := tabular.Table{Columns: slices.Clone(e.trigger.Columns), Rows: [][]tabular.Cell{slices.Clone(e.trigger.Table.Rows[0])}}
	for i, list := range []page.Table{e.fills, e.sweepers, e.pulled} {
		var rows strings.Builder
		if err := list.Write(&rows, "json"); err != nil {
			return err
		}
		whole.Columns = append(whole.Columns, tabular.Column{Name: []string{"curve", "sweepers", "pulled"}[i], Kind: tabular.JSON})
		whole.Rows[0] = append(whole.Rows[0], new(strings.TrimSpace(rows.String())))
	}
	assumptions, err := json.Marshal(append([]string{}, e.assumptions...))
	if err != nil {
		return err
	}
	whole.Columns = append(whole.Columns, tabular.Column{Name: "assumptions", Kind: tabular.JSON})
	whole.Rows[0] = append(whole.Rows[0], new(string(assumptions)))
	return page.Table{Table: &whole}.Write(out, "json")
}

func (e explanation) writeText(out io.Writer) error {
	const pulledShown = 10
	var text bytes.Buffer
	t := e.trigger.First()
	fmt.Fprintf(&text, "ARM trigger %s: %s in %s\n%s, %s, at %s New York time\n\n",
		t.Text("id"), t.Text("mpid"), t.Text("underlying"), t.Show("venue"), t.Show("date"), t.Show("ts"))
	for _, sentence := range armtext.Trigger(t, e.sweepers) {
		fmt.Fprintln(&text, plain.Replace(sentence))
	}
	pulled := "What was pulled"
	if e.pulled.Len() > pulledShown {
		pulled += fmt.Sprintf(" (the first %d of %d; --format json has them all)", pulledShown, e.pulled.Len())
	}
	for _, part := range []struct {
		title string
		rows  *tabular.Table
	}{
		{"Engagement, fill by fill", e.curve()},
		{"Who swept", shown(e.sweepers, "contra_origin", "fills", "volume", "arm_added")},
		{pulled, shown(e.pulled.Head(pulledShown), "symbol", "side", "qty", "price")},
	} {
		if len(part.rows.Rows) == 0 {
			continue
		}
		fmt.Fprintf(&text, "\n%s\n", part.title)
		if err := (page.Table{Table: part.rows}).Write(&text, "table"); err != nil {
			return err
		}
	}
	if len(e.assumptions) > 0 {
		fmt.Fprintf(&text, "\nWhat had to be assumed, for this MPID and class over the day\n- %s\n", strings.Join(e.assumptions, "\n- "))
	}
	_, err := text.WriteTo(out)
	return err
}

// curve draws a bar beside each fill, which is full at the limit then in force.
func (e explanation) curve() *tabular.Table {
	const width = 10
	t := shown(e.fills, "ts", "symbol", "side", "qty", "order_qty", "contra_origin=Contra", "origin_tenths", "arm_added", "arm_level", "threshold")
	t.Columns = append(t.Columns, tabular.Column{Name: "To the limit"})
	for i, fill := range e.fills.Rows() {
		full := int(width * min(fill.Number("arm_level")/fill.Number("threshold"), 1))
		t.Rows[i] = append(t.Rows[i], new(strings.Repeat("█", full)+strings.Repeat("·", width-full)))
	}
	return t
}
