package reconcile

import (
	"fmt"
	"strings"

	"github.com/nacre-markets/nacre/analytics/internal/page"
)

var kinds = []string{"missing", "extra", "duplicated", "mismatched"}

func counted(n, one string) string {
	if n == "1" {
		return "1 " + one
	}
	return page.Show("qty", n) + " " + one + "s"
}

// Verdict is the outcome in a sentence.
func (r *Result) Verdict() string {
	s := r.summary()
	agreed := counted(s.Text("agreed"), "execution") + " agreed"
	if r.Breaks() == 0 {
		return "No breaks: " + agreed + "."
	}
	var found []string
	for _, kind := range kinds {
		if s.Number(kind) > 0 {
			found = append(found, s.ShowAs(kind, "qty")+" "+kind)
		}
	}
	return fmt.Sprintf("%s: %s; %s.", counted(s.Text("breaks"), "break"), strings.Join(found, ", "), agreed)
}

var orderWords = map[string]string{"all": "all orders", "fix": "FIX orders only", "meo": "MEO orders only"}

func (r *Result) scope() string {
	s, o := r.summary(), &r.options
	members := s.Text("mpids")
	if n := strings.Count(members, ", ") + 1; n > 12 {
		members = fmt.Sprint(n, " members")
	}
	parts := []string{members, span(r.days()), orderWords[s.Text("orders")]}
	if engines := s.Text("engines"); strings.Contains(engines, ",") {
		parts = append(parts, "engines "+engines)
	} else if engines != "" {
		parts = append(parts, "engine "+engines)
	}
	if o.From != "" {
		parts = append(parts, "from "+o.From)
	}
	if o.To != "" {
		parts = append(parts, "before "+o.To)
	}
	if s.Has("venues") {
		parts = append(parts, "venue "+s.Text("venues"))
	}
	return strings.Join(parts, "; ")
}

var leftOutWords = map[string]string{
	"meo":       "of MEO orders, which a live FIX drop copy or session does not carry; --scope all compares them",
	"fix":       "of FIX orders, which MEO does not report; --scope all compares them",
	"engine":    "on engines that the capture does not show; --scope all compares them",
	"amendment": "that bust or correct a fill, which MEO does not report; compare a CTD capture for those",
	"hours":     "outside the hours asked for",
}

// Scope says what was compared, and then whatever was not.
func (r *Result) Scope() []string {
	lines := []string{"Compared: " + r.scope() + "."}
	for _, row := range r.tables["left_out"].Rows() {
		reason := row.Text("reason")
		why := leftOutWords[reason]
		if r.options.Scope != "auto" && orderWords[reason] != "" {
			why = "of " + strings.ToUpper(reason) + " orders, as asked"
		}
		lines = append(lines, fmt.Sprintf("Left out: %s %s.", counted(row.Text("executions"), "execution"), why))
	}
	if r.summary().Text("renamed") == "true" {
		lines = append(lines, "The copies name the member differently throughout, so names were not compared.")
	}
	for _, f := range r.files {
		for _, name := range f.LeftOut {
			lines = append(lines, "Not read: "+name+".")
		}
	}
	return lines
}
