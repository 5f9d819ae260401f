package live

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/nacre-markets/nacre/engine/journal"
	"github.com/nacre-markets/nacre/engine/market"
)

// idleOutlets send nothing anywhere.
type idleOutlets struct {
	Wiring
	closed bool
}

func (o *idleOutlets) Connected(int, market.PortID) bool { return false }

func (o *idleOutlets) Close() error {
	o.closed = true
	for _, source := range o.Sources {
		durable, stopped := source.Durable()
		if info, err := os.Stat(source.Path); err != nil || !stopped || durable != info.Size() {
			return fmt.Errorf("%s was left at %d, stopped %v", source.Path, durable, stopped)
		}
	}
	return nil
}

func newRigWithOutlets(t *testing.T) (*rig, *idleOutlets) {
	r, o := newRig(t, "2026-03-16 10:00:00"), new(idleOutlets)
	r.Outlets = func(w Wiring) (Outlets, error) {
		*o = idleOutlets{Wiring: w}
		return o, nil
	}
	return r, o
}

func (r *rig) readyFile() (ready map[string][]map[string]any) {
	path := filepath.Join(r.TempDir(), "ready.json")
	r.check(r.venue.WritePorts(path))
	text, err := os.ReadFile(path)
	r.check(errors.Join(err, json.Unmarshal(text, &ready)))
	return ready
}

func TestTheReadyFileListsEveryProtocolAndOutlivesARestart(t *testing.T) {
	r, outlets := newRigWithOutlets(t)
	r.start()
	ready := r.readyFile()
	var kinds []string
	for _, p := range ready["ports"] {
		if p["firm"] == "MIKE" && (p["type"] == nil || p["username"] == "MIKE1") {
			kinds = append(kinds, fmt.Sprintln(p["protocol"], p["engine"], p["mpids"], p["app_protocol"], p["sender_comp_id"], p["target_comp_id"], p["target_sub_id"]))
		}
	}
	r.equal(kinds, []string{
		"meo 1 [MIKE MIK2] MEO2.2 <nil> <nil> <nil>\n", "meo 2 [MIKE MIK2] MEO2.2 <nil> <nil> <nil>\n",
		"fix <nil> [MIKE MIK2] <nil> MIKEFIX Pearl TEST\n", "fxd <nil> [MIKE MIK2] <nil> MIKEFXD Pearl TEST\n",
		"ctd 1 [MIKE MIK2] CTD1.0 <nil> <nil> <nil>\n", "ctd 2 [MIKE MIK2] CTD1.0 <nil> <nil> <nil>\n",
	})
	clearing := r.venue.Ports()[len(ready["ports"])-1]
	r.equal(len(clearing.MPIDs), len(outlets.Sources[0].Session.Members))
	var lines []string
	for _, f := range r.venue.Feeds() {
		lines = append(lines, f.A, f.B)
	}
	slices.Sort(lines)
	r.equal(len(slices.Compact(lines)), 8)
	r.equal(outlets.Sources[1].Resumed, uint64(0))

	r.stop()
	r.equal(outlets.closed, true)
	r.start()
	if outlets.Sources[1].Resumed == 0 {
		t.Error("the outlets are not told that the day is resumed")
	}
	// Another process may have taken a TCP port meanwhile, and then a note says so.
	if len(r.venue.Notes()) == 1 {
		r.equal(r.readyFile(), ready)
	}
}

func TestConfiguredFeedsTakeSuccessivePorts(t *testing.T) {
	r, _ := newRigWithOutlets(t)
	r.Config.Feeds.A, r.Config.Feeds.B, r.Config.Feeds.Interface = "239.1.1.1:5000", "239.1.1.2:6000", "absent0"
	_, err := r.try()
	r.refuses(err, `no network interface "absent0"`)
	r.equal(len(journal.List(r.Dir)), 0)

	r.Config.Feeds.Interface = ""
	r.start()
	var got []string
	for _, f := range r.readyFile()["feeds"] {
		got = append(got, fmt.Sprint(f["feed"], " ", f["engine"], " ", f["a"], " ", f["b"]))
	}
	r.equal(got, []string{
		"tom 1 239.1.1.1:5000 239.1.1.2:6000", "tom 2 239.1.1.1:5001 239.1.1.2:6001",
		"plf 1 239.1.1.1:5002 239.1.1.2:6002", "plf 2 239.1.1.1:5003 239.1.1.2:6003",
	})
}
