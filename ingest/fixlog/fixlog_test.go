package fixlog

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/nacre-markets/nacre/ingest/internal/ledger"
	"github.com/nacre-markets/nacre/internal/fixscan"
)

const aFill = "35=8|17=1|150=F|55=A|54=1|32=1|31=1"

func TestTheMember(t *testing.T) {
	log := logOf(aFill+"|57=DESK|1=ACC|453=2|448=GIVEUP|452=4|448=CLIENT|447=D|452=3", aFill)
	check(t, translate(t, Options{}, log), "fill member=DESK firm=FUND", "fill member=FUND")
	check(t, translate(t, Options{MemberTag: 1}, log), "fill member=ACC", "note without the tag", "fill member=FUND")
	check(t, translate(t, Options{MemberRole: 3}, log), "fill member=CLIENT", "note without the tag", "fill member=FUND")
	for _, o := range []Options{{MemberTag: 554}, {MemberTag: 96}, {MemberTag: -1}, {MemberTag: 1, MemberRole: 3}} {
		if o.Check() == nil {
			t.Errorf("%+v is accepted", o)
		}
	}
}

func TestAWrongChecksumIsAcceptedUnlessStrict(t *testing.T) {
	log := strings.Replace(logOf(aFill, aFill), "32=1", "32=2", 1)
	check(t, translate(t, Options{}, log), "note wrong checksum", "fill qty=2", "fill qty=1")
	check(t, translate(t, Options{Strict: true}, log), "skip wrong checksum", "fill qty=1")
}

func TestThePrefixTimesAMessageThatHasNoTime(t *testing.T) {
	log := "20260316-14:00:07.250 : " + logOf(aFill+"|52=")
	check(t, translate(t, Options{}, log), "note taken to be UTC", "fill time=2026-03-16T14:00:07.25Z")
}

// tally counts messages as a ledger does, and keeps nothing.
type tally struct{ counted int }

func (*tally) File(string)          {}
func (*tally) Note(string, int64)   {}
func (c *tally) Skip(string, int64) { c.counted++ }

func (c *tally) Add(r *ledger.Record) error {
	if !r.Further {
		c.counted++
	}
	return nil
}

func TestOrdinaryMessagesAllocateNothing(t *testing.T) {
	const option = "|55=XYZ|167=OPT|200=202604|205=02|201=0|202=52.50|54=1|38=9|40=2|44=1|60=20260316-14:00:00.123"
	var messages []fixscan.Message
	for line := range strings.Lines(logOf(
		"35=0", "35=D|49=FUND|56=BROKER|11=a"+option, "35=8|11=a|37=1|150=0"+option, "35=8|11=b|41=a|37=1|150=5"+option,
		"35=8|11=b|37=1|17=1|150=F|32=1|31=1|12=0.1|13=3|136=1|137=0.02"+option, "35=8|11=c|41=b|37=1|150=4"+option,
		"35=8|49=Pearl|17=101|150=2|32=1|31=1|9730=04MMNN10000000"+option, "35=8|49=Pearl|150=8|58=30: Invalid Price"+option,
		"35=8|49=Pearl|150=4|58=13: IOCOrder"+option, "35=8|37=2|17=2|150=F|32=1|31=1|442=2"+option,
	)) {
		var m fixscan.Message
		if err := m.Parse([]byte(line)); err != nil {
			t.Fatal(err)
		}
		messages = append(messages, m)
	}
	translator, _ := NewTranslator(&tally{}, Options{})
	if n := testing.AllocsPerRun(100, func() {
		for i := range messages {
			_ = translator.Take(&messages[i], 0)
		}
	}); n != 0 {
		t.Errorf("%d messages allocate %v times", len(messages), n)
	}
}

func TestWhatIsRememberedIsBounded(t *testing.T) {
	var r recent[int]
	for i := range 2*recentMin + 1 {
		r.put(uint64(i), i)
	}
	_, oldest := r.get(0)
	if kept, _ := r.get(recentMin); oldest || kept != recentMin {
		t.Errorf("the oldest is kept: %v; the oldest promised is %d", oldest, kept)
	}

	var c tally
	translator, _ := NewTranslator(&c, Options{})
	for i := range heldMax + 5 {
		var m fixscan.Message
		_ = m.Parse([]byte(logOf(fmt.Sprint("35=8|150=F|55=A|442=3|54=1|32=1|31=1|17=", i))))
		_ = translator.Take(&m, 0)
	}
	if c.counted != 5 {
		t.Errorf("%d multileg trades were released, want 5", c.counted)
	}
}

// Whatever a message holds, it is counted exactly once.
func FuzzTake(f *testing.F) {
	paths, _ := filepath.Glob("testdata/*.txt")
	for _, path := range paths {
		text, _ := os.ReadFile(path)
		for line := range strings.Lines(string(text)) {
			if strings.Contains(line, "35=") {
				f.Add(strings.TrimSpace(line))
			}
		}
	}
	f.Fuzz(func(t *testing.T, body string) {
		var m fixscan.Message
		if m.Parse([]byte(logOf(body))) != nil {
			return
		}
		var c tally
		translator, _ := NewTranslator(&c, Options{})
		if err := translator.Take(&m, 0); err != nil || translator.Flush() != nil || c.counted != 1 {
			t.Fatalf("counted %d times: %v", c.counted, err)
		}
	})
}
