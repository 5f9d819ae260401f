//go:build unix

package main

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// exits is run for a command that ends with some other status than 0.
func (r *rig) exits(status int, command string, patterns ...string) {
	r.Helper()
	p := r.start(command)
	if r.expect(p, false, patterns...); p.ProcessState.ExitCode() != status {
		r.Fatalf("%s: %v, want status %d", command, p.ProcessState, status)
	}
}

func TestAnExportedDayImportsAndReconciles(t *testing.T) {
	t.Parallel()
	r := rigAt(t, "")
	r.run("nacre simulate --date 2026-03-16 --events 200000")
	members := strings.Fields(r.run(`nacre query --format csv "SELECT DISTINCT mpid FROM executions"`))[1:]
	r.run("nacre export --to fixlog --out drops --mpid " + strings.Join(members, ","))
	r.run("nacre import --data elsewhere drops", `busts|corrections`)
	const figures = `nacre query --format csv "SELECT mpid, liquidity, count(*), sum(qty), sum(notional), total(fee) FROM priced_trades GROUP BY ALL ORDER BY ALL"`
	if got, want := r.run(figures+" --data elsewhere"), r.run(figures, `ALPA,maker,\d+,\d+,[\d.]+,-?[1-9]`); got != want {
		t.Errorf("the import gives\n%sand the venue's lake\n%s", got, want)
	}
	const stored = "find nacre-data/lake -type f -exec cksum {} + | sort"
	before := r.run(stored)
	all := strings.Fields(r.run(`nacre query --format csv "SELECT count(*) FROM executions"`))[1]
	if said := r.run("nacre reconcile drops", "all orders; venue pearl-options"); !strings.Contains(strings.ReplaceAll(said, ",", ""), "No breaks: "+all+" executions") {
		t.Errorf("the lake holds %s executions, and:\n%s", all, said)
	}

	text, err := os.ReadFile(filepath.Join(r.dir, "drops", "ALPA_2026-03-16_pearl-options.log"))
	r.check(err)
	lines := strings.SplitAfter(string(text), "\n")
	exec := func(i int) string { return regexp.MustCompile("\x0117=(\\d+)").FindStringSubmatch(lines[i])[1] }
	damaged := slices.Concat(lines[1:], []string{
		lines[1], strings.Replace(lines[2], "\x0117=", "\x0117=777", 1), strings.Replace(lines[3], "\x0152=", "\x0143=Y\x0152=", 1),
	})
	damaged[3] = strings.Replace(lines[4], "\x0131=", "\x0131=1", 1)
	r.check(os.WriteFile(filepath.Join(r.dir, "damaged.log"), []byte(strings.Join(damaged, "")), 0o666))
	for _, against := range []string{"", "--data elsewhere"} {
		r.exits(3, "nacre reconcile damaged.log --format csv "+against, "4 breaks",
			"\nmissing,fill,.*,"+exec(0)+",", "\nduplicated,fill,.*,"+exec(1)+",.*repeats line 1,",
			"\nduplicated,fill,.*,777"+exec(2)+",.*under a new ExecID", "\nmismatched,fill,.*,"+exec(4)+",.*,price,")
	}

	// ECHO sends FIX orders, and ALPA only MEO orders, which a live FXD port never carries.
	r.run("nacre reconcile drops/ECHO_* --mpid echo,ALPA", "ALPA, ECHO; 2026-03-16; FIX orders only", `Left out: \d+ executions of MEO orders`, "No breaks")
	r.run("nacre export --to pcap --feed ctd --mpid ALPA --out captures")
	r.exits(3, "nacre reconcile damaged.log captures/*.pcap", "4 breaks: 1 missing, 2 duplicated, 1 mismatched")
	r.exits(1, "nacre reconcile damaged.log --member-tag 49", "none of the file's members .*ALPA")
	r.exits(1, "nacre reconcile absent.log", "absent.log")
	if after := r.run(stored); after != before {
		t.Errorf("the lake was\n%sand is\n%s", before, after)
	}
}
