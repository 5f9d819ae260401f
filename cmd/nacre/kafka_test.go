//go:build unix

package main

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/segmentio/kafka-go"

	drop "github.com/nacre-markets/nacre/drop/kafka"
	"github.com/nacre-markets/nacre/internal/testenv"
)

func TestKafkaGivesTheSameLakeHoweverOftenItIsPublished(t *testing.T) {
	r := newRig(t)
	r.trade(100_000)
	r.trade(20_000)
	r.run("PUBLISH --kafka-compression zstd")
	r.run("INGEST --format csv", `(?m)^\d+,1\d{5},0,0$`)
	r.same()
	r.run("PUBLISH --format csv", "arrow,0,0\njson,0,0")

	r.run("PUBLISH --from 1")
	r.run("INGEST --format csv", `(?m)^\d+,0,[1-9]\d*,0$`)
	r.run("INGEST --from-start --format csv", `(?m)^\d+,0,[1-9]\d*,0$`)
	r.same()

	// Another lake is another group, and reads it all.
	r.check(os.RemoveAll(filepath.Join(r.dir, "lake")))
	r.run("INGEST")
	r.same()
}

func TestSimulateAndDemoThroughKafka(t *testing.T) {
	r := newRig(t)
	const day = " --date 2026-03-16 --events 60000"
	const wrote = "Wrote \\d+ reports"
	r.run("nacre demo --data exchange --seed 2"+day, wrote)
	r.run("nacre demo --data lake KAFKA" + day)
	r.fail("nacre simulate --data lake KAFKA"+day, "already in the lake")
	r.run("nacre demo --data lake --seed 2 KAFKA"+day, wrote)
	r.same()

	// No run from the broker displaces a journal.
	r.fail("INGEST", "has the journal of another run")
	r.same()
}

func TestTwoRunsOfADayAreNeverMixed(t *testing.T) {
	r := newRig(t)
	r.write("four.toml", "[venue]\nengines = 4")
	r.write("two.toml", "[venue]\nengines = 2")
	for _, config := range []string{"two", "four", "two"} {
		r.check(os.RemoveAll(filepath.Join(r.dir, "exchange")))
		r.run(fmt.Sprintf("nacre simulate --data exchange --date 2026-03-16 --events 20000 --config %s.toml --seed %d", config, len(r.records("events"))))
		r.run("PUBLISH --skip-json")
		before := r.start("nacre verify --data lake")
		if before.wait() != nil {
			r.run("INGEST")
			continue
		}
		report := r.fail("INGEST", "the lake has another run of that day", "records set aside in")
		r.run("nacre verify --data lake", regexp.QuoteMeta(before.String()))
		advice := regexp.MustCompile(`--from-start --replace \w+`).FindString(report)
		// Whether a still older run is a new problem depends on which partition gets there first.
		_ = r.start("INGEST " + advice).wait()
		r.same()
		r.run("INGEST --format csv "+advice, `(?m)^\d+,0,\d+,0$`)
	}
}

func TestALakeRestoredFromABackupCatchesUp(t *testing.T) {
	r := newRig(t)
	for _, then := range []string{"cp -R lake backup", "rm -r lake; mv backup lake", "true"} {
		r.trade(1000)
		r.run("PUBLISH --skip-json")
		r.run("INGEST --group shared")
		r.run(then)
	}
	r.same()
}

func TestADeletedTopicIsPublishedAgain(t *testing.T) {
	r := newRig(t)
	r.trade(1000)
	publisher, ingester := r.start("PUBLISH --follow --skip-json"), r.start("INGEST --follow ")
	r.await(ingester, "whole day", 2)
	r.check(deleteTopic(r))
	r.trade(1000)
	r.await(ingester, "whole day\" date="+r.date.String(), 2)
	r.stop(publisher)
	r.stop(ingester)
	r.same()

	r.check(errors.Join(deleteTopic(r), os.RemoveAll(filepath.Join(r.dir, "lake"))))
	r.run("PUBLISH --skip-json")
	r.run("INGEST")
	r.same()
}

func deleteTopic(r *rig) error {
	response, err := r.client().DeleteTopics(r.Context(), &kafka.DeleteTopicsRequest{Topics: []string{r.prefix + ".events"}})
	if err != nil {
		return err
	}
	return response.Errors[r.prefix+".events"]
}

// NACRE_TEST_KILLS=50 makes this the long test.
func TestSIGKILLAtRandomMomentsLosesAndDoublesNothing(t *testing.T) {
	r, random := newRig(t), rand.New(rand.NewPCG(1, 1))
	want, _ := strconv.Atoi(cmp.Or(os.Getenv("NACRE_TEST_KILLS"), "6"))
	kills := map[string]int{}
	for round := 0; kills["PUBLISH"]+kills["INGEST"] < want; round++ {
		r.trade(150_000)
		victim := []string{"PUBLISH", "INGEST"}[round%2]
		var p *process
		if victim == "PUBLISH" {
			p = r.start("PUBLISH --kafka-compression lz4")
		} else {
			// The moment is counted from the join, which first waits out the last victim's session.
			r.run("PUBLISH --skip-json")
			p = r.start("INGEST ")
			r.await(p, "joined", 1)
		}
		time.Sleep(time.Duration(random.Int64N(int64(350 * time.Millisecond))))
		if _ = p.Process.Kill(); p.wait() != nil {
			if !strings.Contains(p.err.Error(), "killed") {
				t.Fatalf("%v\n%s", p.err, p)
			}
			kills[victim]++
		}
	}
	r.run("PUBLISH")
	r.run("INGEST")
	r.same()
	t.Log("killed while still working:", kills)

	// The JSON topics may repeat a record, but only whole, and miss none.
	for _, table := range []string{"executions", "cancels", "protections"} {
		byID := map[string][]byte{}
		for _, m := range r.records(table) {
			var record struct{ ID string }
			r.check(json.Unmarshal(m.Value, &record))
			if first, seen := byID[record.ID]; seen && !bytes.Equal(first, m.Value) {
				t.Fatalf("%s was repeated differently", record.ID)
			}
			byID[record.ID] = m.Value
		}
		r.run("nacre query --data exchange --format csv 'SELECT count(*) FROM "+table+"'", fmt.Sprintf(`(?m)^%d$`, len(byID)))
	}
}

func TestIngestersShareTheWorkOfATopicThatCameLater(t *testing.T) {
	r := newRig(t)
	first := r.start("INGEST --follow --metrics :0")
	r.await(first, `partitions="[0 1]"`, 1)
	publisher := r.start("PUBLISH --follow --metrics :0 --skip-json")
	r.trade(200_000)
	second := r.start("INGEST --follow --log-format json")
	r.trade(200_000)
	r.await(second, "joined", 1)
	r.trade(50_000)
	r.await(second, "the lake has a whole day", 1)
	r.trade(200_000)
	r.stop(second)
	r.trade(50_000)
	r.await(first, "whole day\" date="+r.date.String(), 2)
	r.same()

	if got := r.get(first, "/healthz"); got != "200 OK\nok\n" {
		t.Error(got)
	}
	for p, want := range map[*process]string{
		first:     `(?ms)^nacre_ingest_events_total [1-9].*^nacre_ingest_lag_records\{partition="0"\} 0$`,
		publisher: `(?ms)^nacre_errors_total .*^nacre_publish_events_total\{topics="arrow"\} [1-9].*^nacre_publish_lag_bytes\{topics="arrow"\} 0$`,
	} {
		r.eventually(want, func() bool { return regexp.MustCompile(want).MatchString(r.get(p, "/metrics")) })
		r.stop(p)
	}
}

func TestALiveLakeIsCompactedUnseen(t *testing.T) {
	r := newRig(t)
	r.trade(600_000)
	// The journal grows a slice at a time, as a live one does.
	name := "journal/date=" + r.date.String() + "/venue=pearl-options/engine-01.journal"
	whole, err := os.ReadFile(filepath.Join(r.dir, "exchange", name))
	r.check(err)
	live, err := os.OpenFile(r.write("live/"+name, ""), os.O_APPEND|os.O_WRONLY, 0)
	r.check(err)
	defer live.Close()
	publisher, ingester := r.start("PUBLISH --data live --follow --skip-json"), r.start("INGEST --follow")
	r.await(ingester, "joined", 1)
	counts := map[string]bool{}
	for slice := range slices.Chunk(whole, len(whole)/24) {
		_, err := live.Write(slice)
		r.check(err)
		time.Sleep(100 * time.Millisecond)
		counts[r.run(`nacre query --data lake --format csv "SELECT count(*) = count(DISTINCT seq) AND (SELECT count(*) % 2 = 0 FROM fills WHERE liquidity <> 'routed'), count(*) FROM orders"`, `(?m)^true,`)] = true
	}
	r.await(ingester, "whole day", 1)
	r.stop(publisher)
	files, _ := filepath.Glob(filepath.Join(r.dir, "lake/lake/orders/*/*/*"))
	if len(counts) < 10 || len(files) > 4 {
		t.Errorf("queries saw %d states of the day, which ended in %d files", len(counts), len(files))
	}
	r.stop(ingester)
	r.run("PUBLISH --skip-json")
	r.run("INGEST")
	r.same()
}

func TestBadRecordsAreSetAsideAndTheirGapRefilled(t *testing.T) {
	r := newRig(t)
	r.trade(100_000)
	r.run("PUBLISH --skip-json")
	records := r.records("events")
	pieces := make([]*drop.Piece, len(records))
	for i := range records {
		var err error
		pieces[i], err = drop.Decode(&records[i])
		r.check(err)
	}
	// Engine 1's second batch is damaged, and engine 2's last never arrives.
	damaged := slices.IndexFunc(pieces, func(p *drop.Piece) bool { return p.Engine == 1 && p.First > 1 })
	seal := slices.IndexFunc(pieces, func(p *drop.Piece) bool { return p.Engine == 2 && p.Sealed })
	lost := pieces[seal-1]
	records[damaged].Value[len(records[damaged].Value)/2] ^= 1
	r.prefix += "-copy"
	r.send(slices.Concat(records[:seal-lost.Count], records[seal:], []kafka.Message{{Partition: 1, Value: []byte("hello")}})...)

	gaps := []string{
		fmt.Sprintf("engine 1: events %d to %d never arrived", pieces[damaged].First, pieces[damaged].Last),
		fmt.Sprintf("engine 2: events %d to %d never arrived", lost.First, lost.Last),
	}
	report := r.fail("INGEST", append(gaps, `partition 1 offset \d+ was set aside: it is not a Nacre record`,
		fmt.Sprintf("partition %d offset %d was set aside: it fails its checksum", records[damaged].Partition, records[damaged].Offset))...)
	r.run("grep -rl aGVsbG8= lake/kafka/set-aside")
	// A gap is reported until it is filled.
	r.fail("INGEST", gaps...)
	r.fail("nacre verify --data lake", gaps...)

	for _, advice := range regexp.MustCompile("(?m)^  gap .*`nacre publish (.*)`").FindAllStringSubmatch(report, -1) {
		r.run("PUBLISH --skip-json " + advice[1])
	}
	r.run("INGEST", "a gap has been filled")
	r.same()
}

func TestRecordsFitASmallSizeLimit(t *testing.T) {
	r := newRig(t)
	r.trade(40_000)
	for _, suffix := range []string{"events", "cancels"} {
		r.configure(suffix, "max.message.bytes", "30000")
		r.eventually("the new limit", func() bool {
			topic, _ := r.client().Topic(t.Context(), suffix)
			return topic.BytesMax == 30000
		})
	}
	r.run("PUBLISH")
	r.run("INGEST")
	r.same()
}

// A limit on file size fails writes as a full disk does, and needs no privileges.
func TestAFullDiskLosesNothing(t *testing.T) {
	r := newRig(t)
	r.trade(100_000)
	r.run("PUBLISH --skip-json")
	r.fail("ulimit -f 40; INGEST --commit-every 1h", "writing to the data directory", "nothing is lost")
	stuck := r.start("ulimit -f 40; INGEST --commit-every 1s --follow --metrics :0")
	r.eventually("ill health", func() bool { return strings.HasPrefix(r.get(stuck, "/healthz"), "503") })
	r.stop(stuck)
	r.run("INGEST")
	r.same()
}

func TestAPythonConsumerReadsEveryTopic(t *testing.T) {
	r, python := newRig(t), testenv.Python(t, "confluent_kafka, pyarrow")
	r.trade(50_000)
	r.run("PUBLISH --kafka-compression snappy")
	script := filepath.Join(testenv.Root(), "cmd/nacre/testdata/python/consumer.py")
	r.run(fmt.Sprintf("'%s' '%s' %s %s exchange/lake", python, script, r.address, r.prefix), "4 topics agree with the lake")
}
