package config

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/nacre-markets/nacre/engine/market"
)

// The first port is on line 6.
const portMembers = `members = [
{mpid = 'A1', firm = 'A', role = 'eem'}, {mpid = 'A2', firm = 'A', role = 'eem'},
{mpid = 'A3', firm = 'A', role = 'eem', broker = {origin = 'firm', share = 1, size = 1}},
{mpid = 'B1', firm = 'B', role = 'eem'}]
ports = [
`

func withPorts(extras ...string) string {
	text := portMembers
	for i, extra := range extras {
		text += fmt.Sprintf("{firm = 'A', username = 'U%d', computer_id = 'C', %s},\n", i, extra)
	}
	return text + "]"
}

func TestPortsAreChecked(t *testing.T) {
	limited := slices.Repeat([]string{"type = 'limited'"}, 13)
	for text, want := range map[string]string{
		withPorts(limited[:12]...):                                                "",
		withPorts(limited...):                                                     ":18: ports[13].type gives A more than 12 limited ports",
		withPorts("mpids = ['B1']"):                                               ":6: ports[1].mpids names B1, which belongs to B",
		withPorts("mpids = ['A3']"):                                               ":6: ports[1].mpids names A3, which the simulator plays",
		withPorts("mpids = ['ZZ']"):                                               `:6: ports[1].mpids names "ZZ", which is not among`,
		withPorts("type = 'fast'"):                                                `:6: ports[1].type is "fast"`,
		withPorts("orders = 'limited'"):                                           `:6: ports[1].orders is "limited"`,
		withPorts("type = 'priority_mass_cancel', cancels = 'all'"):               `:6: ports[1].cancels is "all"; use "never"`,
		withPorts("keep_orders = true", "type = 'single'"):                        ":7: ports[2].keep_orders differs",
		withPorts("keep_orders = true", "group = 'two'"):                          "",
		withPorts("executions = 'never'", "type = 'limited'"):                     "",
		withPorts("executions = 'never'", "executions = 'originator'"):            `:6: ports[1].executions is "never", so those of A1`,
		withPorts("executions = 'never'", "mpids = ['A1']"):                       "those of A2 would reach no port",
		withPorts("done_for_day = 'never'", "backup = true"):                      `:6: ports[1].done_for_day is "never"`,
		strings.Replace(withPorts("group = ''", "group = ''"), "U1", "u0", 1):     ":7: ports[2].username and computer_id repeat those of ports[1]",
		strings.Replace(withPorts("group = ''"), "U0", "LONGER", 1):               `:6: ports[1].username is "LONGER"`,
		strings.Replace(withPorts("group = ''"), "{firm = 'A'", "{firm = 'C'", 1): `:6: ports[1].firm is "C"`,
	} {
		if _, err := load(t, text); (err == nil) != (want == "") || err != nil && !strings.Contains(err.Error(), want) {
			t.Errorf("%s:\n got %v\nwant %s", text[len(portMembers):], err, want)
		}
	}
}

func TestAPortNeedsOnlyItsFirmAndLogin(t *testing.T) {
	c, err := load(t, withPorts("backup = false"))
	if err != nil {
		t.Fatal(err)
	}
	served, ports, err := c.Served()
	want := []market.Port{{
		Protocol: "meo", Type: "full", Firm: "A", MPIDs: []string{"A1", "A2"}, Username: "U0", ComputerID: "C",
		Executions: "all", Orders: "all", Cancels: "all", DoneForDay: "all",
	}}
	if err != nil || len(served.Members) != 4 || !reflect.DeepEqual(ports, want) {
		t.Errorf("got %+v, %v", ports, err)
	}
}

func TestSampleFirmsAreValidAndKeepClearOfTheMembers(t *testing.T) {
	c, err := load(t, "[[members]]\nmpid = 'KIL2'\nfirm = 'LIMA'\nrole = 'eem'")
	if err != nil {
		t.Fatal(err)
	}
	served, ports, err := c.Served()
	if err != nil {
		t.Fatal(err)
	}
	if fault := served.check(); fault != nil || len(c.Members) != 1 || len(served.Members) != 7 || len(ports) != 20 || ports[0].Type != market.PortFull {
		t.Errorf("got %v for %+v", fault, served)
	}
}
