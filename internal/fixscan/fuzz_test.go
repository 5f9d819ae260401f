package fixscan

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
)

// twins holds the quick splitter to the careful one, and reports whether it took the message.
func twins(t *testing.T, raw []byte) bool {
	t.Helper()
	var quick, careful Message
	var ok bool
	if quick.Fields, ok = quick.splitQuickly(raw, nil); !ok {
		return false
	}
	careful.Fields, _ = careful.splitCarefully(raw, true, nil)
	if describe(&quick) != describe(&careful) || len(quick.Raw) != len(careful.Raw) {
		t.Fatalf("%q:\n  quick %q\ncareful %q", raw, describe(&quick), describe(&careful))
	}
	return true
}

func TestOrdinaryMessagesAreSplitQuickly(t *testing.T) {
	r := rand.New(rand.NewPCG(9, 9))
	for range 1000 {
		var body []string
		for range 1 + r.IntN(60) {
			value := make([]byte, r.IntN(22))
			for i := range value {
				value[i] = "\x00\x02=09Az{}\x7f\x80\x81\xbb\xfc\xff"[r.IntN(15)]
			}
			tag := []int{1 + r.IntN(7), 11 + r.IntN(70), 100 + r.IntN(100), 2000 + r.IntN(8000), 10000 + r.IntN(9990000)}[r.IntN(5)]
			body = append(body, fmt.Sprintf("%d=%s", tag, value))
		}
		m, d := message(body...), delimiters[r.IntN(len(delimiters))]
		log := m.spelled(d)
		// With room after it, a message is cut by vectors where the processor has them.
		if !twins(t, []byte(log)) || !twins(t, []byte(log+log+log)) {
			t.Fatalf("%q was left to the careful splitter", log)
		}
		same(t, log, 0, scannedInTwo(log, 0), []string{m.seen(1, d)})
	}
}

func TestScanningAllocatesNothing(t *testing.T) {
	odd := message(data(95, 96, "a\x01b")...)
	b := batch{text: []byte(strings.Repeat("in: "+fill(1).spelled("|")+"\njunk\n"+odd.spelled("^A")+"\r\n", 50))}
	if n := testing.AllocsPerRun(20, func() {
		b.messages, b.fields, b.skips = b.messages[:0], b.fields[:0], b.skips[:0]
		new(scanner).scan(&b, true)
	}); n != 0 || len(b.messages) != 100 {
		t.Errorf("%v allocations for %d messages", n, len(b.messages))
	}
}

func FuzzRead(f *testing.F) {
	nested := message(append(data(212, 213, fill(9).spelled("\x01")), "58=a|b")...)
	for _, d := range delimiters {
		f.Add("20240507-21:35:21.405 : "+fill(1).spelled(d)+"\r\njunk\n"+nested.spelled(d)+fill(2).spelled(d)[:50], uint16(90))
	}
	f.Fuzz(func(t *testing.T, log string, cut uint16) {
		at := int(cut) % (len(log) + 1)
		same(t, log, at, scannedInTwo(log, at), scannedInTwo(log, 0))
		twins(t, []byte(log))
		var m Message
		_ = m.Parse([]byte(log))
		m.Prefix = []byte(log)
		m.LoggedAt()
	})
}

// The fuzzer could hardly find a right length, so it supplies only the body.
func FuzzTwins(f *testing.F) {
	f.Add("35=8|17=E1|58=a=b|32=100", "^A", "\n")
	f.Add("35=8|58=8=FIX.4.2|9=5|35=0|10=161|95=3|96=a|b", "\x01", strings.Repeat("\x01", 64))
	f.Fuzz(func(t *testing.T, body, delimiter, after string) {
		twins(t, []byte(message(strings.Split(body, "|")...).spelled(delimiter)+after))
	})
}

func BenchmarkScan(b *testing.B) {
	report := message(strings.Fields(`35=8 49=MIAX 56=FIRM 34=10026 57=ALPA 52=20240510-14:45:00.361 37=660000606240 11=A20240424-056
		17=660003962267 20=0 150=2 39=2 1=ACCOUNT 55=AAPL 167=OPT 200=202501 205=17 201=1 202=280 54=1 38=12 40=2 44=7.5 59=0 32=12
		31=7.5 151=0 14=12 6=7.5 60=20240510-14:45:00.275 77=O 204=0 1003=88123 9730=A`)...)
	for _, d := range delimiters[:3] {
		b.Run(d, func(b *testing.B) {
			line := "20240510-14:45:00.361546000 : " + report.spelled(d) + "\n"
			each := batchBytes / len(line)
			in := batch{text: []byte(strings.Repeat(line, each))}
			b.SetBytes(int64(len(in.text)))
			for b.Loop() {
				in.messages, in.fields = in.messages[:0], in.fields[:0]
				new(scanner).scan(&in, true)
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*each), "ns/message")
		})
	}
}
