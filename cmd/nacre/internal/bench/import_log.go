package bench

import (
	"bufio"
	"fmt"
	"math/rand/v2"
	"os"
	"strconv"
	"time"

	"github.com/nacre-markets/nacre/internal/fixsession"
)

// The baseline parses this many of a log's messages, which are kept in memory for it.
const sampleMessages = 200_000

// madeLog is a FIX log of one day, and what it is known to hold.
type madeLog struct {
	messages, fills, contracts, bytes int64
	sample                            [][]byte
}

// logWriter writes a log as QuickFIX does, with the time before each message.
type logWriter struct {
	madeLog
	out    *bufio.Writer
	random *rand.Rand
	now    time.Time
	step   time.Duration

	body, framed []byte
	ids          int64
}

// madeOrder is an option order, one of 4,000 series' and four MPIDs'.
type madeOrder struct {
	id, mpid, terms    string
	qty, filled, cents int
}

// writeLog has trade add messages until there are enough.
func writeLog(path string, messages int64, trade func(*logWriter), stopped func() error) (madeLog, error) {
	file, err := os.Create(path)
	if err != nil {
		return madeLog{}, err
	}
	defer file.Close()
	w := logWriter{
		out: bufio.NewWriterSize(file, 1<<20), random: rand.New(rand.NewPCG(1, 1)),
		now: time.Date(2026, 3, 16, 13, 30, 0, 0, time.UTC), step: 6 * time.Hour / time.Duration(messages),
	}
	for w.messages < messages {
		if err := stopped(); err != nil {
			return madeLog{}, err
		}
		trade(&w)
	}
	if err := w.out.Flush(); err != nil {
		return madeLog{}, err
	}
	// Writing the log back to disk must not fall into the timed part.
	return w.madeLog, file.Sync()
}

// dropCopy is the hardest case: every message is a fill, to be checked against all before it.
func dropCopy(w *logWriter) {
	for o := w.order(); o.filled < o.qty; {
		w.fill(&o)
	}
}

// orderSession has both directions. One order in four trades, and the rest are canceled.
func orderSession(w *logWriter) {
	o := w.order()
	w.send("D", false, &o, "11=C"+o.id)
	w.report(&o, "0", o.qty, "11=C"+o.id)
	if w.random.IntN(4) == 0 {
		for o.filled < o.qty {
			w.fill(&o)
		}
		return
	}
	w.send("F", false, &o, "11=X"+o.id, "41=C"+o.id)
	w.report(&o, "4", 0, "11=X"+o.id, "41=C"+o.id)
}

func (w *logWriter) order() madeOrder {
	r := w.random
	o := madeOrder{id: w.nextID(), mpid: []string{"ALPA", "ALPB", "ALPC", "ALPD"}[r.IntN(4)], qty: 1 + r.IntN(50), cents: 5 + r.IntN(2000)}
	o.terms = fmt.Sprintf("38=%d\x0140=2\x0144=%s\x0154=%d\x0155=SYM%c\x0159=0\x0177=O\x01167=OPT\x01200=2026%02d\x01201=%d\x01202=%d\x01204=4\x01205=17\x01",
		o.qty, dollars(o.cents), 1+r.IntN(2), 'A'+r.IntN(20), 4+r.IntN(4), r.IntN(2), 100+5*r.IntN(25))
	return o
}

func dollars(cents int) string { return fmt.Sprintf("%d.%02d", cents/100, cents%100) }

// A venue's ids rise, but one member sees only some of them.
func (w *logWriter) nextID() string {
	w.ids += 1 + w.random.Int64N(20)
	return strconv.FormatInt(w.ids, 10)
}

func (w *logWriter) fill(o *madeOrder) {
	qty, status := min(1+w.random.IntN(40), o.qty-o.filled), "1"
	if o.filled += qty; o.filled == o.qty {
		status = "2"
	}
	w.fills, w.contracts = w.fills+1, w.contracts+int64(qty)
	billing := []string{"9730=48MMPN10000000", "9730=40MTPN10000000"}[w.random.IntN(2)]
	w.report(o, status, o.qty-o.filled, "11=C"+o.id, "31="+dollars(o.cents), "32="+strconv.Itoa(qty), "1003="+w.nextID(), billing)
}

func (w *logWriter) report(o *madeOrder, status string, leaves int, fields ...string) {
	w.send("8", true, o, append(fields, "6=0", "14="+strconv.Itoa(o.filled), "17="+w.nextID(), "20=0", "37="+o.id,
		"39="+status, "150="+status, "151="+strconv.Itoa(leaves))...)
}

func (w *logWriter) send(kind string, fromVenue bool, o *madeOrder, fields ...string) {
	w.messages++
	w.now = w.now.Add(time.Duration(w.random.Int64N(int64(2*w.step) + 1)))
	stamp := w.now.Format("20060102-15:04:05.000")
	from, to := [2]string{"ALPHA", o.mpid}, [2]string{"Pearl", "TEST"}
	if fromVenue {
		from, to = to, from
	}
	p, add := w.body[:0], fixsession.Append
	p = add(add(add(p, 35, kind), 34, strconv.FormatInt(w.messages, 10)), 52, stamp)
	p = add(add(add(add(p, 49, from[0]), 50, from[1]), 56, to[0]), 57, to[1])
	for _, field := range fields {
		p = append(append(p, field...), 1)
	}
	w.body = add(append(p, o.terms...), 60, stamp)
	w.framed = fixsession.Frame(w.framed[:0], w.body)
	if len(w.sample) < sampleMessages {
		w.sample = append(w.sample, append([]byte(nil), w.framed...))
	}
	// The writer keeps an error for Flush.
	n, _ := fmt.Fprintf(w.out, "%s : %s\n", stamp, w.framed)
	w.bytes += int64(n)
}
