package kafka

import (
	"context"
	"errors"
	"fmt"
	"strconv"
	"time"

	"github.com/segmentio/kafka-go"

	drop "github.com/nacre-markets/nacre/drop/kafka"
	"github.com/nacre-markets/nacre/ingest/lake"
	"github.com/nacre-markets/nacre/internal/broker"
)

const (
	fetchWait = 100 * time.Millisecond
	// What has been read is still committed after a stop, if it can be in this long.
	stopPatience = 10 * time.Second
)

// worker reads one partition into the lake.
type worker struct {
	*ingester
	partition int
	// All before safe is in the lake or accounted for. Negative is the partition's start.
	safe, saved int64
	save        func(offset int64) error
	noted       int64 // the offset that the lake itself had reached
	oneShot     bool  // it stops at the end even if the rest is following
	end         int64 // where to stop, once known
}

func (in *ingester) newWorker(partition int, offset int64) *worker {
	return &worker{ingester: in, partition: partition, safe: offset, saved: offset, save: func(int64) error { return nil }, noted: offset, end: -1}
}

func (w *worker) following() bool { return !w.oneShot && w.client.Following() }

// run starts over from the last commit whenever writing fails.
func (w *worker) run(ctx context.Context) error {
	health := w.Monitor.Track("writing to the lake")
	defer health.Done()
	defer w.lag.DeleteLabelValues(strconv.Itoa(w.partition))
	for {
		before := w.safe
		err := w.read(ctx, health.Recovered)
		var unwritten writeError
		switch {
		case ctx.Err() != nil:
			return context.Cause(ctx)
		case errors.Is(err, lake.ErrConflict):
			// Another process wrote the stream, so what is new has to be worked out again.
			w.Monitor.Log.Debug("another process wrote first", "partition", w.partition, "offset", before)
		case errors.As(err, &unwritten) && w.following() && w.only == "":
			health.Failed(err)
			if err := broker.Sleep(ctx, time.Second); err != nil {
				return err
			}
		default:
			return err
		}
	}
}

// writeError is a failure of the data directory, not of Kafka.
type writeError struct{ error }

func (e writeError) Error() string {
	return "writing to the data directory: " + e.error.Error() + "; nothing is lost, so mend that and ingest again"
}

func (e writeError) Unwrap() error { return e.error }

func (w *worker) read(ctx context.Context, wrote func()) error {
	stage := newStage(w.ingester)
	defer stage.discard()
	next, committedAt := w.safe, time.Now()
	var fetched broker.Fetched
	for {
		err := w.fetch(ctx, next, &fetched)
		if next = fetched.Next; err == nil {
			w.lag.WithLabelValues(strconv.Itoa(w.partition)).Set(float64(max(fetched.End-w.safe, 0)))
		}
		// Work that has been read is finished even after a stop.
		finish, cancel := graceful(ctx)
		failed := w.stageAll(finish, stage, fetched.Messages)
		done := err != nil || w.end >= 0 && next >= w.end
		if failed == nil && (done || time.Since(committedAt) >= w.CommitEvery) {
			if failed, committedAt = w.commit(finish, stage, next), time.Now(); failed == nil {
				wrote()
			}
		}
		if cancel(); failed != nil {
			return writeError{failed}
		} else if done {
			if err == nil {
				stage.reportUnfinished()
			}
			return err
		}
	}
}

// graceful returns a context that outlives ctx by stopPatience.
func graceful(ctx context.Context) (context.Context, func()) {
	later, cancel := context.WithCancel(context.WithoutCancel(ctx))
	unhook := context.AfterFunc(ctx, func() { time.AfterFunc(stopPatience, cancel) })
	return later, func() { unhook(); cancel() }
}

// fetch reads from an offset, or from the partition's start if it is negative.
func (w *worker) fetch(ctx context.Context, offset int64, into *broker.Fetched) (err error) {
	following, wait := w.following(), time.Millisecond
	if following {
		wait = fetchWait
	}
	if offset >= 0 {
		err = w.client.Read(ctx, w.topic, w.partition, offset, wait, into)
	}
	if err == nil && (offset < 0 || into.OutOfRange) {
		if into.Next, into.End, err = w.client.Span(ctx, w.topic, w.partition); err == nil {
			w.reportLoss(offset, into.Next)
		}
	}
	if err != nil {
		*into = broker.Fetched{Next: offset}
	} else if !following && w.end < 0 {
		w.end = into.End
	}
	return err
}

// reportLoss covers what gaps cannot: whole streams that were never seen.
func (w *worker) reportLoss(wanted, first int64) {
	switch reached := max(wanted, w.noted, 0); {
	case reached < first:
		problem := fmt.Sprintf("%s partition %d: offsets %d to %d expired unread; if days are missing, run `nacre publish --date DATE --from 1` where the journal is",
			w.topic.Name, w.partition, reached, first-1)
		if _, told := w.told.LoadOrStore(problem, true); !told {
			w.Monitor.Log.Error(problem)
			w.tally(Summary{Problems: []string{problem}})
		}
	case wanted >= 0:
		w.Monitor.Log.Warn("the topic is shorter than it was, so it is being read from its start", "topic", w.topic.Name, "partition", w.partition)
		w.end = -1
	}
}

func (w *worker) stageAll(ctx context.Context, stage *stage, messages []kafka.Message) error {
	for i := range messages {
		m := &messages[i]
		piece, err := drop.Decode(m)
		if w.only != "" && (err != nil || piece.Run != w.only) {
			continue // the group that owns the topic answers for these
		}
		count, duplicate := Summary{Records: 1}, false
		if err == nil {
			if duplicate, err = stage.add(ctx, piece, m.Offset); err != nil && !isRefusal(err) {
				return err
			}
		}
		if duplicate || errors.Is(err, errSuperseded) {
			count.Duplicates = 1
		} else if err != nil {
			var isNew bool
			if count.Problems, isNew, err = w.putAside(m, err); err != nil {
				return err
			} else if isNew {
				count.SetAside = 1
			}
		}
		w.tally(count)
	}
	return nil
}

func (w *worker) commit(ctx context.Context, stage *stage, next int64) error {
	if err := stage.commit(ctx); err != nil {
		return err
	}
	// A batch that is not all here yet has to be read again after a restart.
	if w.safe = stage.oldestPending(next); w.safe == w.saved || w.safe < 0 {
		return nil
	}
	// An offset that is not saved only causes records to be read twice.
	if err := w.save(w.safe); err != nil {
		w.Monitor.Log.Debug("the offset was not saved", "partition", w.partition, "error", err.Error())
	} else {
		w.saved = w.safe
	}
	return nil
}
