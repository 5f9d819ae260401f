//go:build unix

package main

import (
	"bytes"
	"context"
	"crypto/rand"
	"fmt"
	"io"
	"log/slog"
	"net"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/segmentio/kafka-go"

	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/internal/broker"
	"github.com/nacre-markets/nacre/internal/monitor"
	"github.com/nacre-markets/nacre/internal/testenv"
)

// rig runs real nacre processes against a real broker, on topics of its own.
// Its folder "exchange" has the journals and a lake built directly, and "lake" is built through Kafka.
type rig struct {
	*testing.T
	dir, address, prefix string
	date                 market.Date
}

func newRig(t *testing.T) *rig { return rigAt(t, testenv.Kafka(t)) }

func rigAt(t *testing.T, address string) *rig {
	date, _ := market.ParseDate("2026-01-04")
	return &rig{T: t, dir: t.TempDir(), address: address, prefix: "test" + rand.Text()[:8], date: date}
}

func (r *rig) check(err error) {
	r.Helper()
	if err != nil {
		r.Fatal(err)
	}
}

type process struct {
	*exec.Cmd
	done chan struct{}
	err  error

	mu     sync.Mutex
	output bytes.Buffer
}

func (p *process) Write(data []byte) (int, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.output.Write(data)
}

func (p *process) String() string {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.output.String()
}

func (p *process) wait() error {
	<-p.done
	return p.err
}

// start runs a shell command line, in which KAFKA, PUBLISH and INGEST stand for the usual flags.
func (r *rig) start(line string) *process {
	r.Helper()
	line = strings.NewReplacer(
		"PUBLISH", "nacre publish --data exchange KAFKA",
		"INGEST", "nacre ingest --data lake --commit-every 30ms --session-timeout 1500ms KAFKA",
	).Replace(line)
	line = strings.ReplaceAll(line, "KAFKA ", fmt.Sprintf("--kafka %s --kafka-prefix %s --kafka-partitions 2 ", r.address, r.prefix))
	ctx, cancel := context.WithTimeout(r.Context(), 3*time.Minute)
	p := &process{Cmd: exec.CommandContext(ctx, "sh", "-c", strings.Replace(line, "nacre ", "exec nacre ", 1)), done: make(chan struct{})}
	p.Dir, p.Stdout, p.Stderr = r.dir, p, p
	r.check(p.Start())
	go func() {
		p.err = p.Wait()
		cancel()
		close(p.done)
	}()
	r.Cleanup(func() { _ = p.wait() })
	return p
}

// expect waits for a command to succeed or fail, with output that matches each pattern.
func (r *rig) expect(p *process, succeeds bool, patterns ...string) string {
	r.Helper()
	if err := p.wait(); (err == nil) != succeeds {
		r.Fatalf("%s: %v\n%s", p.Args[2], err, p)
	}
	for _, pattern := range patterns {
		if !regexp.MustCompile(pattern).MatchString(p.String()) {
			r.Fatalf("%s: no match for %q in\n%s", p.Args[2], pattern, p)
		}
	}
	return p.String()
}

func (r *rig) run(line string, patterns ...string) string {
	r.Helper()
	return r.expect(r.start(line+" "), true, patterns...)
}

func (r *rig) fail(line string, patterns ...string) string {
	r.Helper()
	return r.expect(r.start(line+" "), false, patterns...)
}

// stop asks a command to stop, which it must do cleanly.
func (r *rig) stop(p *process) {
	r.Helper()
	r.check(p.Process.Signal(syscall.SIGTERM))
	r.expect(p, true, "stopped")
}

func (r *rig) eventually(what string, happened func() bool) {
	r.Helper()
	for deadline := time.Now().Add(90 * time.Second); !happened(); time.Sleep(20 * time.Millisecond) {
		if time.Now().After(deadline) {
			r.Fatalf("never saw %s", what)
		}
	}
}

func (r *rig) await(p *process, text string, times int) {
	r.Helper()
	defer func() {
		if r.Failed() {
			r.Log(p)
		}
	}()
	r.eventually(text, func() bool { return strings.Count(p.String(), text) >= times })
}

// trade adds another day to the exchange.
func (r *rig) trade(events int) {
	r.Helper()
	for r.date++; !r.date.Trades(); {
		r.date++
	}
	r.run(fmt.Sprintf("nacre simulate --data exchange --date %s --events %d", r.date, events))
}

// same requires that the lake built through Kafka is sound and is the one built directly.
func (r *rig) same() {
	r.Helper()
	if got, want := r.run("nacre verify --data lake"), r.run("nacre verify --data exchange"); got != want {
		r.Fatalf("through Kafka:\n%s\ndirectly:\n%s", got, want)
	}
}

func (r *rig) client() *broker.Client {
	r.Helper()
	config := broker.Config{Brokers: []string{r.address}, Prefix: r.prefix, Partitions: 2, Replication: 1, Patience: time.Minute}
	client, err := broker.New(config, monitor.New(slog.New(slog.DiscardHandler)), nil)
	r.check(err)
	r.Cleanup(client.Close)
	return client
}

// records returns a topic's records, one partition after another.
func (r *rig) records(suffix string) (all []kafka.Message) {
	r.Helper()
	client := r.client()
	topic, err := client.Topic(r.Context(), suffix)
	r.check(err)
	for partition := range topic.Partitions {
		offset, end, err := client.Span(r.Context(), topic, partition)
		for r.check(err); offset < end; {
			var fetched broker.Fetched
			r.check(client.Read(r.Context(), topic, partition, offset, time.Second, &fetched))
			all, offset = append(all, fetched.Messages...), fetched.Next
		}
	}
	return all
}

func (r *rig) send(records ...kafka.Message) {
	r.Helper()
	client := r.client()
	topic, err := client.Topic(r.Context(), "events")
	r.check(err)
	for _, m := range records {
		_, err := client.Send(r.Context(), topic, m.Partition, []kafka.Message{m})
		r.check(err)
	}
}

func (r *rig) configure(suffix, name, value string) {
	r.Helper()
	client := r.client()
	topic, err := client.Topic(r.Context(), suffix)
	r.check(err)
	response, err := client.IncrementalAlterConfigs(r.Context(), &kafka.IncrementalAlterConfigsRequest{Resources: []kafka.IncrementalAlterConfigsRequestResource{{
		ResourceType: kafka.ResourceTypeTopic, ResourceName: topic.Name,
		Configs: []kafka.IncrementalAlterConfigsRequestConfig{{Name: name, Value: value, ConfigOperation: kafka.ConfigOperationSet}},
	}}})
	r.check(err)
	r.check(response.Resources[0].Error)
}

// get asks a command that was started with --metrics :0.
func (r *rig) get(p *process, path string) string {
	r.Helper()
	r.await(p, "serving /metrics", 1)
	address := regexp.MustCompile(`address=(127\.0\.0\.1:\d+)`).FindStringSubmatch(p.String())[1]
	response, err := http.Get("http://" + address + path)
	r.check(err)
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	r.check(err)
	return response.Status + "\n" + string(body)
}

func (r *rig) listen() net.Listener {
	r.Helper()
	listener, err := new(net.ListenConfig).Listen(r.Context(), "tcp", "127.0.0.1:0")
	r.check(err)
	r.Cleanup(func() { listener.Close() })
	return listener
}

func (r *rig) freeAddress() string {
	listener := r.listen()
	defer listener.Close()
	return listener.Addr().String()
}

func (r *rig) write(name, text string) string {
	r.Helper()
	path := filepath.Join(r.dir, name)
	r.check(os.MkdirAll(filepath.Dir(path), 0o777))
	r.check(os.WriteFile(path, []byte(text), 0o600))
	return path
}
