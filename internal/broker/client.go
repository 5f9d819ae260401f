package broker

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"log/slog"
	"strings"
	"time"

	"github.com/segmentio/kafka-go"
	"github.com/segmentio/kafka-go/compress"
	"github.com/segmentio/kafka-go/compress/snappy"

	"github.com/nacre-markets/nacre/internal/monitor"
)

const (
	dialTimeout    = 5 * time.Second
	requestTimeout = 10 * time.Second
	backoffMax     = time.Second
)

// The library's default level takes twice the time to save a few percent more.
func init() { compress.SnappyCodec.Compression = snappy.FasterCompression }

// Client is safe for concurrent use.
type Client struct {
	*kafka.Client
	Config  Config
	Dialer  *kafka.Dialer // for a consumer group
	monitor *monitor.Monitor
	follow  <-chan struct{}

	compression kafka.Compression
}

// New checks a Config and connects to nothing yet. While follow is open, the
// Client waits for the cluster however long it takes; nil counts as closed.
func New(c Config, m *monitor.Monitor, follow <-chan struct{}) (*Client, error) {
	if err := c.check(); err != nil {
		return nil, err
	}
	var compression kafka.Compression
	if c.Compression != "" && compression.UnmarshalText([]byte(c.Compression)) != nil {
		return nil, fmt.Errorf("the compression %q is not none, snappy, lz4, zstd or gzip", c.Compression)
	}
	secure, err := c.tls()
	if err != nil {
		return nil, err
	}
	login, err := c.sasl()
	if err != nil {
		return nil, err
	}
	if secure == nil && strings.EqualFold(c.SASL, "plain") {
		m.Log.Warn("SASL PLAIN without TLS sends the password in the clear")
	}
	transport := &kafka.Transport{ClientID: "nacre", DialTimeout: dialTimeout, MetadataTTL: 2 * time.Second, TLS: secure, SASL: login}
	return &Client{
		Client: &kafka.Client{Addr: kafka.TCP(c.Brokers...), Transport: transport},
		Dialer: &kafka.Dialer{ClientID: "nacre", Timeout: dialTimeout, TLS: secure, SASLMechanism: login},
		Config: c, monitor: m, follow: follow, compression: compression,
	}, nil
}

// Check returns the error that New would.
func Check(c Config) error {
	_, err := New(c, monitor.New(slog.New(slog.DiscardHandler)), nil)
	return err
}

// Follow changes the channel given to New. No request may be under way.
func (c *Client) Follow(follow <-chan struct{}) { c.follow = follow }

// Close drops the connections.
func (c *Client) Close() { c.Transport.(*kafka.Transport).CloseIdleConnections() }

// Following reports whether the work is still open-ended.
func (c *Client) Following() bool {
	select {
	case <-c.follow:
		return false
	default:
		return c.follow != nil
	}
}

// Retry makes a request until it succeeds, cannot succeed, or has failed for
// Patience while not Following. A request that timed out may yet take effect.
func (c *Client) Retry(ctx context.Context, doing string, request func(context.Context) error) error {
	health := c.monitor.Track(doing)
	defer health.Done()
	deadline := time.Now().Add(c.Config.Patience)
	var cause error
	for backoff := 20 * time.Millisecond; ; backoff = min(2*backoff, backoffMax) {
		attempt, cancel := context.WithTimeout(ctx, min(requestTimeout, max(time.Until(deadline), time.Second)))
		err := request(attempt)
		cancel()
		switch {
		case err == nil:
			health.Recovered()
			return nil
		case ctx.Err() != nil:
			return context.Cause(ctx)
		case Hopeless(err):
			return c.Explain(doing, err)
		}
		if cause == nil || !errors.Is(err, context.DeadlineExceeded) {
			cause = err // a timeout says less than what came before it
		}
		health.Failed(err)
		if c.Following() {
			deadline = time.Now().Add(c.Config.Patience)
		} else if time.Now().After(deadline) {
			return c.Explain(doing, cause)
		}
		if err := Sleep(ctx, backoff); err != nil {
			return err
		}
	}
}

// Hopeless reports whether trying again cannot help.
func Hopeless(err error) bool {
	var refusal kafka.Error
	var certificate *tls.CertificateVerificationError
	var notTLS tls.RecordHeaderError
	return errors.As(err, &refusal) && !refusal.Temporary() && !transient[refusal] ||
		errors.As(err, &certificate) || errors.As(err, &notTLS) || errors.Is(err, ErrTopicGone)
}

// These pass by themselves while a broker starts or a group rebalances.
var transient = map[kafka.Error]bool{
	kafka.Unknown: true, kafka.BrokerNotAvailable: true, kafka.ReplicaNotAvailable: true, kafka.RebalanceInProgress: true,
	kafka.UnknownMemberId: true, kafka.IllegalGeneration: true, kafka.MemberIDRequired: true,
}

// Explain words a request's last failure for the user.
func (c *Client) Explain(doing string, err error) error {
	at := strings.Join(c.Config.Brokers, ",")
	if Hopeless(err) {
		return fmt.Errorf("%s: Kafka at %s cannot be used: %w", doing, at, err)
	}
	return fmt.Errorf("%s: Kafka at %s did not answer for %v (%w); check the address, that it is running, and whether it wants TLS or SASL",
		doing, at, c.Config.Patience, err)
}

// Sleep waits, unless ctx ends first.
func Sleep(ctx context.Context, d time.Duration) error {
	select {
	case <-time.After(d):
		return nil
	case <-ctx.Done():
		return context.Cause(ctx)
	}
}
