package daily

import (
	"context"
	"fmt"
	"runtime"
	"slices"

	"github.com/nacre-markets/nacre/analytics/internal/duck"
	"github.com/nacre-markets/nacre/drop/columnar"
	"github.com/nacre-markets/nacre/ingest/lake"
)

// These hold nearly all of a day's rows, and are quicker to read again than to copy.
var bulky = []string{"orders", "cancels", "bbo", "reprices", "rejects", "underlying_prices", "executions"}

// task defines one name, once those that it needs are defined.
type task struct {
	name  string
	needs map[string]bool
	cost  int // a guess, only for choosing what to start first
	run   func(context.Context) error
}

// define creates what the plan needs, with some views' queries swapped for
// others. Whatever is read more than once is computed once, as a table.
func (p plan) define(ctx context.Context, db *duck.DB, r Request, workers int) error {
	var tasks []task
	for _, table := range columnar.Tables() {
		if p.reads[table.Name] > 1 && !slices.Contains(bulky, table.Name) {
			tasks = append(tasks, task{name: table.Name, run: func(ctx context.Context) error { return db.Keep(ctx, table.Name) }})
		}
	}
	for _, s := range p.steps {
		body, isSwapped := r.Swapped[s.name]
		if isSwapped {
			s.body, s.words = body, parse(body).words
		}
		// A swapped daily view is computed already.
		if s.view && p.reads[s.name] > 1 && (!isSwapped || !isDaily(s.name)) {
			s.sql = s.asTable()
		} else if s.view {
			s.sql = s.asView()
		}
		t := task{name: s.name, needs: s.words, cost: len(s.sql), run: func(ctx context.Context) error {
			if err := db.Run(ctx, s.sql); err != nil || r.defined == nil {
				return err
			}
			return r.defined(ctx, db, s.name)
		}}
		if slices.ContainsFunc(bulky, func(table string) bool { return s.words[table] }) {
			t.cost *= 10
		}
		tasks = append(tasks, t)
	}
	return runAll(ctx, tasks, workers, r.report)
}

// A step may hold this much for each of the day's events, and needs this much however few they are.
const eventBytes, stepBytes = 100, 512 << 20

// Workers returns how many steps may run at once. Planning takes one thread, and so does much
// of a small day's work. A day that is large for the memory has one step at a time, on all threads.
func Workers(snapshot *lake.Snapshot, memory int64) int {
	if memory == 0 {
		return runtime.GOMAXPROCS(0)
	}
	need := int64(stepBytes)
	for _, day := range Days(snapshot) {
		var events int64
		for _, s := range day.Streams {
			events += int64(s.Last)
		}
		need = max(need, events*eventBytes)
	}
	return min(runtime.GOMAXPROCS(0), int(max(memory/need, 1)))
}

// runAll runs tasks, each of which may need only those before it, starting with the longest chain.
func runAll(ctx context.Context, tasks []task, workers int, progress func(fraction float64)) (err error) {
	waiting, chain, next := make([]int, len(tasks)), make([]int, len(tasks)), make([][]int, len(tasks))
	var ready []int
	for i, t := range slices.Backward(tasks) {
		chain[i] += t.cost
		for j, earlier := range tasks[:i] {
			if t.needs[earlier.name] || earlier.name == "" {
				waiting[i], chain[j], next[j] = waiting[i]+1, max(chain[j], chain[i]), append(next[j], i)
			}
		}
		if waiting[i] == 0 {
			ready = append(ready, i)
		}
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	type outcome struct {
		task int
		err  error
	}
	outcomes := make(chan outcome)
	for running, done := 0, 0; ; running-- {
		slices.SortFunc(ready, func(a, b int) int { return chain[b] - chain[a] })
		for ; err == nil && running < workers && len(ready) > 0; running, ready = running+1, ready[1:] {
			go func(i int) { outcomes <- outcome{i, tasks[i].run(ctx)} }(ready[0])
		}
		if running == 0 {
			return err
		}
		o := <-outcomes
		if o.err != nil && err == nil {
			err = fmt.Errorf("%s: %w", tasks[o.task].name, o.err)
			cancel()
		}
		for _, i := range next[o.task] {
			if waiting[i]--; waiting[i] == 0 {
				ready = append(ready, i)
			}
		}
		done++
		progress(float64(done) / float64(len(tasks)))
	}
}
