// Package broker connects to a Kafka cluster with kafka-go, makes sure of
// topics, and retries. It works one request at a time, beneath the library's
// Writer and Reader, so that callers know exactly what has been acknowledged.
package broker

import (
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"net"
	"os"
	"regexp"
	"strings"
	"time"

	"github.com/segmentio/kafka-go/sasl"
	"github.com/segmentio/kafka-go/sasl/plain"
	"github.com/segmentio/kafka-go/sasl/scram"

	"github.com/nacre-markets/nacre/internal/textfile"
)

// PasswordVariable holds the SASL password when no file does.
const PasswordVariable = "NACRE_KAFKA_PASSWORD"

// Config says how to reach a cluster. It holds no secret, only where to find one.
type Config struct {
	Brokers []string // as HOST:PORT
	// Prefix starts each topic's name. Partitions and Replication apply to
	// topics that have to be created; a Replication of -1 is the cluster's default.
	Prefix                  string
	Partitions, Replication int
	// Compression is "none", "snappy", "lz4", "zstd" or "gzip".
	Compression string
	// Patience is how long work that should end waits for a cluster that does not answer.
	Patience time.Duration

	TLS bool // implied by CAFile or CertFile
	// CAFile replaces the system's roots. CertFile and KeyFile identify the client. All are PEM.
	CAFile, CertFile, KeyFile string
	// SASL is "", "plain", "scram-sha-256" or "scram-sha-512".
	SASL, User, PasswordFile string
}

var prefixPattern = regexp.MustCompile(`^[A-Za-z0-9][A-Za-z0-9._-]{0,99}$`)

func (c *Config) check() error {
	for _, address := range c.Brokers {
		if strings.Contains(address, "@") {
			return fmt.Errorf("a Kafka address cannot hold credentials; set %s or name a password file", PasswordVariable)
		}
		if host, port, err := net.SplitHostPort(address); err != nil || host == "" || port == "" || strings.Contains(address, "/") {
			return fmt.Errorf("the Kafka address %q is not HOST:PORT", address)
		}
	}
	switch {
	case len(c.Brokers) == 0:
		return errors.New("no Kafka address; give --kafka HOST:PORT, such as the one that `scripts/kafka start DIR` prints")
	case !prefixPattern.MatchString(c.Prefix):
		return fmt.Errorf("the topic prefix %q must be up to 100 letters, digits, dots, hyphens and underscores", c.Prefix)
	case c.Partitions < 1 || c.Partitions > 1000:
		return fmt.Errorf("a topic has from 1 to 1000 partitions, not %d", c.Partitions)
	case c.Replication != -1 && (c.Replication < 1 || c.Replication > 100):
		return fmt.Errorf("replication is from 1 to 100, or -1 for the cluster's default, not %d", c.Replication)
	case c.Patience <= 0:
		return errors.New("the time to wait for Kafka must be more than zero")
	}
	return nil
}

func (c *Config) tls() (*tls.Config, error) {
	if !c.TLS && c.CAFile+c.CertFile+c.KeyFile == "" {
		return nil, nil
	}
	config := &tls.Config{MinVersion: tls.VersionTLS12}
	if c.CAFile != "" {
		pem, err := os.ReadFile(c.CAFile)
		if err != nil {
			return nil, err
		}
		if config.RootCAs = x509.NewCertPool(); !config.RootCAs.AppendCertsFromPEM(pem) {
			return nil, fmt.Errorf("%s holds no PEM certificate", c.CAFile)
		}
	}
	if c.CertFile+c.KeyFile != "" {
		pair, err := tls.LoadX509KeyPair(c.CertFile, c.KeyFile)
		if err != nil {
			return nil, fmt.Errorf("a client certificate needs both its PEM file and its key's: %w", err)
		}
		config.Certificates = []tls.Certificate{pair}
	}
	return config, nil
}

func (c *Config) sasl() (sasl.Mechanism, error) {
	if c.SASL+c.User+c.PasswordFile == "" {
		return nil, nil
	}
	password := os.Getenv(PasswordVariable)
	if c.PasswordFile != "" {
		text, err := textfile.ReadAll(c.PasswordFile, 1<<16)
		if err != nil {
			return nil, err
		}
		password = strings.TrimRight(string(text), "\n")
	}
	if c.User == "" || password == "" {
		return nil, fmt.Errorf("SASL needs a user, and a password in %s or in a file", PasswordVariable)
	}
	algorithm := scram.SHA256
	switch strings.ToLower(c.SASL) {
	case "plain":
		return plain.Mechanism{Username: c.User, Password: password}, nil
	case "scram-sha-512":
		algorithm = scram.SHA512
	case "scram-sha-256":
	default:
		return nil, fmt.Errorf("the SASL mechanism %q is not plain, scram-sha-256 or scram-sha-512", c.SASL)
	}
	mechanism, err := scram.Mechanism(algorithm, c.User, password)
	if err != nil {
		// The library's own error would quote the password.
		return nil, errors.New("the SASL user or password has a character that SCRAM does not allow")
	}
	return mechanism, nil
}
