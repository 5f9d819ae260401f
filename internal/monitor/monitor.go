// Package monitor is how a long-running command shows what it is doing:
// structured logs, Prometheus metrics and a health check. A Monitor is safe
// for concurrent use.
package monitor

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"maps"
	"net"
	"net/http"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promauto"
	"github.com/prometheus/client_golang/prometheus/promhttp"
)

// Monitor holds one process's log, metrics and health.
type Monitor struct {
	Log     *slog.Logger
	Metrics promauto.Factory

	registry *prometheus.Registry
	errors   prometheus.Counter
	mu       sync.Mutex
	failing  map[*Task]string
	warned   map[string]time.Time
}

// New returns a Monitor that logs to log.
func New(log *slog.Logger) *Monitor {
	registry := prometheus.NewRegistry()
	registry.MustRegister(collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	m := &Monitor{Log: log, Metrics: promauto.With(registry), registry: registry, failing: map[*Task]string{}, warned: map[string]time.Time{}}
	m.errors = m.Counter("nacre_errors_total", "Failed attempts at anything, most of which are retried.").WithLabelValues()
	return m
}

// Counter registers a counter.
func (m *Monitor) Counter(name, help string, labels ...string) *prometheus.CounterVec {
	return m.Metrics.NewCounterVec(prometheus.CounterOpts{Name: name, Help: help}, labels)
}

// Gauge registers a gauge.
func (m *Monitor) Gauge(name, help string, labels ...string) *prometheus.GaugeVec {
	return m.Metrics.NewGaugeVec(prometheus.GaugeOpts{Name: name, Help: help}, labels)
}

// Task is something whose failing makes the process unhealthy. One goroutine owns it.
type Task struct {
	monitor *Monitor
	doing   string
	since   time.Time // of the present run of failures
	logged  bool
}

// Track starts a Task. Call Done when it no longer matters.
func (m *Monitor) Track(doing string) *Task { return &Task{monitor: m, doing: doing} }

// A new topic or a rebalance fails for a moment as a matter of course, and an outage is logged only now and then.
const graceTime, warnEvery = time.Second, 10 * time.Second

// Failed notes a failed attempt.
func (t *Task) Failed(err error) {
	m := t.monitor
	m.errors.Inc()
	if t.since.IsZero() {
		t.since = time.Now()
	}
	if time.Since(t.since) < graceTime {
		return
	}
	m.mu.Lock()
	defer m.mu.Unlock()
	m.failing[t] = t.doing + ": " + err.Error()
	if time.Since(m.warned[t.doing]) >= warnEvery {
		m.warned[t.doing], t.logged = time.Now(), true
		m.Log.Warn("failing, and trying again", "doing", t.doing, "error", err.Error())
	}
}

// Recovered notes a success.
func (t *Task) Recovered() {
	if t.logged {
		t.monitor.Log.Info("working again", "doing", t.doing, "after", time.Since(t.since).Round(time.Millisecond).String())
	}
	t.Done()
}

// Done forgets the Task's failures.
func (t *Task) Done() {
	if t.since.IsZero() {
		return
	}
	t.since, t.logged = time.Time{}, false
	t.monitor.mu.Lock()
	defer t.monitor.mu.Unlock()
	delete(t.monitor.failing, t)
}

// Serve answers /metrics and /healthz on an address until ctx ends. With no
// host in the address it listens on loopback. Standing, if set, names more
// reasons to be unhealthy.
func (m *Monitor) Serve(ctx context.Context, address string, standing func() []string) error {
	if !strings.Contains(address, ":") {
		address = ":" + address
	}
	if strings.HasPrefix(address, ":") {
		address = "127.0.0.1" + address
	}
	listener, err := new(net.ListenConfig).Listen(ctx, "tcp", address)
	if err != nil {
		return fmt.Errorf("cannot serve metrics: %w", err)
	}
	routes := http.NewServeMux()
	routes.Handle("GET /metrics", promhttp.HandlerFor(m.registry, promhttp.HandlerOpts{MaxRequestsInFlight: 8}))
	routes.HandleFunc("GET /healthz", func(w http.ResponseWriter, _ *http.Request) {
		m.mu.Lock()
		faults := slices.Compact(slices.Sorted(maps.Values(m.failing)))
		m.mu.Unlock()
		if standing != nil {
			faults = append(faults, standing()...)
		}
		if len(faults) > 0 {
			http.Error(w, strings.Join(faults, "\n"), http.StatusServiceUnavailable)
			return
		}
		fmt.Fprintln(w, "ok")
	})
	server := &http.Server{Handler: routes, ReadTimeout: 10 * time.Second, WriteTimeout: 10 * time.Second, MaxHeaderBytes: 16 << 10}
	context.AfterFunc(ctx, func() { _ = server.Close() })
	m.Log.Info("serving /metrics and /healthz", "address", listener.Addr().String())
	go func() {
		if err := server.Serve(listener); !errors.Is(err, http.ErrServerClosed) {
			m.Log.Error("metrics are no longer served", "error", err.Error())
		}
	}()
	return nil
}
