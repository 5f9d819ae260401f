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
{mpid = 'B1', firm = 'B', role = 'eem', clearing_number = 7}]
ports = [
`

func withPorts(extras ...string) string {
	text := portMembers
	for i, extra := range extras {
		text += fmt.Sprintf("{firm = 'A', username = 'U%d', computer_id = 'C', %s},\n", i, extra)
	}
	return text + "]"
}

func withFIX(ports ...string) string {
	return portMembers + "{" + strings.Join(ports, "},\n{") + "}]"
}

func TestPortsAreChecked(t *testing.T) {
	limited := slices.Repeat([]string{"type = 'limited'"}, 13)
	for text, want := range map[string]string{
		withPorts(limited[:12]...):                                                                            "",
		withPorts(limited...):                                                                                 ":18: ports[13].type gives A more than 12 limited ports",
		withPorts("mpids = ['B1']"):                                                                           ":6: ports[1].mpids names B1, which belongs to B",
		withPorts("mpids = ['A3']"):                                                                           ":6: ports[1].mpids names A3, which the simulator plays",
		withPorts("mpids = ['ZZ']"):                                                                           `:6: ports[1].mpids names "ZZ", which is not among`,
		withPorts("type = 'fast'"):                                                                            `:6: ports[1].type is "fast"`,
		withPorts("orders = 'limited'"):                                                                       `:6: ports[1].orders is "limited"`,
		withPorts("type = 'priority_mass_cancel', cancels = 'all'"):                                           `:6: ports[1].cancels is "all"; use "never"`,
		withPorts("keep_orders = true", "type = 'single'"):                                                    ":7: ports[2].keep_orders differs",
		withPorts("keep_orders = true", "group = 'two'"):                                                      "",
		withPorts("executions = 'never'", "type = 'limited'"):                                                 "",
		withPorts("executions = 'never'", "executions = 'originator'"):                                        `:6: ports[1].executions is "never", so those of A1`,
		withPorts("executions = 'never'", "mpids = ['A1']"):                                                   "those of A2 would reach no port",
		withPorts("done_for_day = 'never'", "backup = true"):                                                  `:6: ports[1].done_for_day is "never"`,
		withPorts("protocol = 'sbe'"):                                                                         `:6: ports[1].protocol is "sbe"`,
		withPorts("comp_id = 'A'"):                                                                            `:6: ports[1].comp_id is not for a port of protocol "meo"`,
		withPorts("protocol = 'fix'"):                                                                         `:6: ports[1].username is not for a port of protocol "fix"`,
		withPorts("protocol = 'ctd', mpids = ['A3']"):                                                         "",
		withPorts("protocol = 'ctd', mpids = ['B1']"):                                                         "another firm's trades come by clearing_numbers",
		withPorts("protocol = 'ctd', mpids = []"):                                                             "would receive nothing",
		withPorts("protocol = 'ctd', clearing_numbers = [8]"):                                                 ":6: ports[1].clearing_numbers has 8",
		withPorts("protocol = 'ctd', cmtas = [100000]"):                                                       ":6: ports[1].cmtas has 100000",
		withFIX("protocol = 'fxd', firm = 'CLEARS', comp_id = 'X', clearing_numbers = [7]"):                   "",
		withFIX("protocol = 'fxd', firm = 'CLEARS', comp_id = 'X'"):                                           `:6: ports[1].firm is "CLEARS"`,
		withFIX("protocol = 'fix', firm = 'A', comp_id = 'X', mpids = ['A3']"):                                "which the simulator plays",
		withFIX("protocol = 'fix', firm = 'A', comp_id = '../X'"):                                             `:6: ports[1].comp_id is "../X"`,
		withFIX("protocol = 'fix', firm = 'A', comp_id = 'X', environment = 'UAT'"):                           `:6: ports[1].environment is "UAT"`,
		withFIX("protocol = 'fix', firm = 'A', comp_id = 'X', done_for_day = 'originator'"):                   `:6: ports[1].done_for_day is "originator"`,
		withFIX("protocol = 'fix', firm = 'A', comp_id = 'X'", "protocol = 'fxd', firm = 'B', comp_id = 'x'"): ":7: ports[2].comp_id repeats that of ports[1]",
		"[feeds]\npublish = []":                                                                               "",
		"[feeds]\na = '239.1.1.1:5000'\nb = '239.1.1.2:5000'":                                                 "",
		"[feeds]\na = '239.1.1.1:5000'\nb = '239.1.1.1:5003'":                                                 ":3: feeds.b overlaps the 8 ports",
		"[feeds]\na = '192.0.2.1:5000'":                                                                       `:2: feeds.a is "192.0.2.1:5000"`,
		"[feeds]\nb = '127.0.0.1:65533'":                                                                      ":2: feeds.b leaves no room",
		"[feeds]\npublish = ['ais']":                                                                          `:2: feeds.publish has "ais"`,
		strings.Replace(withPorts("group = ''", "group = ''"), "U1", "u0", 1):                                 ":7: ports[2].username and computer_id repeat those of ports[1]",
		strings.Replace(withPorts("group = ''"), "U0", "LONGER", 1):                                           `:6: ports[1].username is "LONGER"`,
		strings.Replace(withPorts("group = ''"), "{firm = 'A'", "{firm = 'C'", 1):                             `:6: ports[1].firm is "C"`,
	} {
		if _, err := load(t, text); (err == nil) != (want == "") || err != nil && !strings.Contains(err.Error(), want) {
			t.Errorf("%s:\n got %v\nwant %s", strings.TrimPrefix(text, portMembers), err, want)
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
	if fault := served.check(); fault != nil || len(c.Members) != 1 || len(served.Members) != 7 || len(ports) != 34 || ports[0].Type != market.PortFull {
		t.Errorf("got %v for %+v", fault, served)
	}
}
