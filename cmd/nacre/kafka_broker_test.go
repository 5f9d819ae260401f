//go:build unix

package main

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/pbkdf2"
	"crypto/rand"
	"crypto/sha256"
	"crypto/sha512"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/binary"
	"encoding/pem"
	"fmt"
	"io"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"github.com/segmentio/kafka-go"

	"github.com/nacre-markets/nacre/internal/testenv"
)

const password = "correct-horse"

// TestWithABrokerOfItsOwn covers what would disturb a shared one: outages, and extra listeners.
func TestWithABrokerOfItsOwn(t *testing.T) {
	testenv.Kafka(t) // whoever provides one has what it takes to start another
	host := rigAt(t, "")
	lossy, behindLossy, secure, mutual := host.listen(), host.freeAddress(), host.freeAddress(), host.freeAddress()
	identity := host.write("identity.pem", selfSigned(host))
	host.write("broker/listeners", fmt.Sprintf("LOSSY PLAINTEXT %s %s\nSECURE SASL_SSL %s %[3]s\nMUTUAL SSL %s %[4]s\n", behindLossy, lossy.Addr(), secure, mutual))
	host.write("broker/extra.properties", fmt.Sprintf(`
ssl.keystore.type=PEM
ssl.keystore.location=%s
ssl.truststore.type=PEM
ssl.truststore.location=%[1]s
listener.name.mutual.ssl.client.auth=required
sasl.enabled.mechanisms=PLAIN,SCRAM-SHA-256,SCRAM-SHA-512
listener.name.secure.plain.sasl.jaas.config=org.apache.kafka.common.security.plain.PlainLoginModule required user_nacre="%s";
listener.name.secure.scram-sha-256.sasl.jaas.config=org.apache.kafka.common.security.scram.ScramLoginModule required;
listener.name.secure.scram-sha-512.sasl.jaas.config=org.apache.kafka.common.security.scram.ScramLoginModule required;
log.initial.task.delay.ms=0
log.retention.check.interval.ms=200
`, identity, password))
	control := func(action string) string {
		out, err := exec.Command(filepath.Join(testenv.Root(), "scripts", "kafka"), action, filepath.Join(host.dir, "broker")).Output()
		if err != nil {
			log, _ := os.ReadFile(filepath.Join(host.dir, "broker", "broker.log"))
			t.Errorf("scripts/kafka %s: %v\n%s", action, err, log[max(len(log)-3000, 0):])
		}
		return strings.TrimSpace(string(out))
	}
	defer control("stop")
	if host.address = control("start"); t.Failed() {
		return
	}

	t.Run("a lost acknowledgement", func(t *testing.T) {
		r := rigAt(t, host.address)
		r.trade(100_000)
		var produces atomic.Int64
		go loseAcknowledgements(lossy, behindLossy, func() bool { return produces.Add(1)%3 == 0 })
		r.run("nacre publish --data exchange --skip-json --kafka-partitions 2 --kafka " + lossy.Addr().String() + " --kafka-prefix " + r.prefix)
		r.run("INGEST --format csv", `(?m)^\d+,\d+,[1-9]\d*,0$`) // so the broker did keep some twice
		r.same()
	})
	t.Run("TLS and SASL", func(t *testing.T) { testSecurity(rigAt(t, host.address), identity, secure, mutual) })
	t.Run("expired retention", func(t *testing.T) { testRetention(rigAt(t, host.address)) })
	t.Run("an outage", func(t *testing.T) { testOutage(rigAt(t, host.address), filepath.Join(host.dir, "broker"), control) })
}

func testOutage(r *rig, brokerDir string, control func(string) string) {
	publisher, ingester := r.start("PUBLISH --follow --metrics :0"), r.start("INGEST --follow ")
	r.await(ingester, "joined", 1)
	r.trade(1_000_000)
	r.eventually("the first commit", func() bool {
		files, _ := filepath.Glob(filepath.Join(r.dir, "lake/lake/orders/*/*/*"))
		return len(files) > 0
	})
	var pid int
	text, _ := os.ReadFile(filepath.Join(brokerDir, "pid"))
	_, err := fmt.Sscan(string(text), &pid)
	r.check(err)
	r.check(syscall.Kill(pid, syscall.SIGKILL))

	// Matching carries on, and commands that should end say why they cannot.
	r.trade(50_000)
	const down = `Kafka at 127\.0\.0\.1:\d+ did not answer for 500ms \(.*refused`
	r.fail("PUBLISH --kafka-timeout 500ms", down)
	r.fail("INGEST --data never --kafka-timeout 500ms", down)
	r.fail("ls never")
	r.date++
	r.fail("nacre simulate --data exchange --events 50000 KAFKA --kafka-timeout 500ms --date "+r.date.String(), down, "safe in its journals")
	r.eventually("ill health", func() bool { return strings.HasPrefix(r.get(publisher, "/healthz"), "503") })

	if again := control("start"); again != r.address {
		r.Fatalf("the broker came back at %q", again)
	}
	r.await(ingester, "whole day\" date="+r.date.String(), 2)
	r.await(publisher, "working again", 1)
	r.stop(publisher)
	r.stop(ingester)
	r.run("nacre simulate --data exchange --events 50000 --replace --date " + r.date.String())
	r.same()
}

func testRetention(r *rig) {
	r.trade(20_000)
	r.run("PUBLISH --skip-json")
	r.run("INGEST")
	r.trade(20_000)
	r.run("PUBLISH --skip-json")
	r.configure("events", "retention.ms", "1")
	client := r.client()
	topic, err := client.Topic(r.Context(), "events")
	r.check(err)
	for partition := range topic.Partitions {
		r.eventually("the records expire", func() bool {
			first, end, _ := client.Span(r.Context(), topic, partition)
			return first == end
		})
	}
	r.configure("events", "retention.ms", "3600000")
	r.fail("INGEST", `partition 0: offsets \d+ to \d+ expired unread.*nacre publish --date DATE --from 1`)
	r.run("PUBLISH --skip-json --from 1 --date " + r.date.String())
	r.run("INGEST")
	r.same()
}

func testSecurity(r *rig, identity, secure, mutual string) {
	salt := []byte("salt")
	short, _ := pbkdf2.Key(sha256.New, password, salt, 4096, sha256.Size)
	long, _ := pbkdf2.Key(sha512.New, password, salt, 4096, sha512.Size)
	for mechanism, salted := range map[kafka.ScramMechanism][]byte{kafka.ScramMechanismSha256: short, kafka.ScramMechanismSha512: long} {
		response, err := r.client().AlterUserScramCredentials(r.Context(), &kafka.AlterUserScramCredentialsRequest{
			Upsertions: []kafka.UserScramCredentialsUpsertion{{Name: "nacre", Mechanism: mechanism, Iterations: 4096, Salt: salt, SaltedPassword: salted}},
		})
		r.check(err)
		r.check(response.Results[0].Error)
	}
	r.write("password", password+"\r\n")
	login := " --kafka-ca " + identity + " --kafka-user nacre --kafka-sasl "
	var output string
	for _, mechanism := range []string{"plain", "scram-sha-256", "SCRAM-SHA-512"} {
		r.address = secure
		r.trade(1000)
		output += r.run("export NACRE_KAFKA_PASSWORD=" + password + "; PUBLISH" + login + mechanism)
		output += r.run("INGEST --kafka-password-file password" + login + mechanism)
		output += r.fail("export NACRE_KAFKA_PASSWORD=not-"+password+"; PUBLISH"+login+mechanism, "cannot be used.*Authentication")
	}
	output += r.fail("PUBLISH --kafka-tls", "cannot be used.*certificate")
	output += r.fail("PUBLISH --kafka-timeout 500ms", "whether it wants TLS or SASL")
	output += r.fail("nacre publish --data exchange --kafka nacre:"+password+"@"+secure, "cannot hold credentials")
	if strings.Contains(output, password) {
		r.Errorf("the password was printed:\n%s", output)
	}

	r.address = mutual
	r.trade(1000)
	r.fail("PUBLISH --kafka-timeout 500ms --kafka-ca " + identity)
	flags := fmt.Sprintf(" --kafka-ca %s --kafka-cert %[1]s --kafka-key %[1]s", identity)
	r.run("PUBLISH" + flags)
	r.run("INGEST" + flags)
	r.same()
}

// selfSigned returns a key and a certificate for loopback, which serve as authority, server and client.
func selfSigned(r *rig) string {
	key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	r.check(err)
	template := &x509.Certificate{
		Subject: pkix.Name{CommonName: "test"}, IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)},
		NotBefore: time.Now().Add(-time.Hour), NotAfter: time.Now().Add(time.Hour),
	}
	certificate, err := x509.CreateCertificate(rand.Reader, template, template, key.Public(), key)
	r.check(err)
	private, err := x509.MarshalPKCS8PrivateKey(key)
	r.check(err)
	return string(pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: private})) + string(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: certificate}))
}

// loseAcknowledgements relays requests to a broker, and hangs up in place of
// the answer to some produce requests, which the broker has by then carried out.
func loseAcknowledgements(listener net.Listener, broker string, lose func() bool) {
	read := func(from net.Conn) ([]byte, error) {
		frame := make([]byte, 4)
		if _, err := io.ReadFull(from, frame); err != nil {
			return nil, err
		}
		frame = append(frame, make([]byte, binary.BigEndian.Uint32(frame))...)
		_, err := io.ReadFull(from, frame[4:])
		return frame, err
	}
	relay := func(client, server net.Conn) {
		defer client.Close()
		defer server.Close()
		for {
			request, err := read(client)
			if err != nil {
				return
			}
			_, _ = server.Write(request) // the next read fails if this did
			response, err := read(server)
			if isProduce := binary.BigEndian.Uint16(request[4:]) == 0; err != nil || isProduce && lose() {
				return
			}
			_, _ = client.Write(response)
		}
	}
	for {
		client, err := listener.Accept()
		if err != nil {
			return
		}
		if server, err := net.Dial("tcp", broker); err == nil {
			go relay(client, server)
		}
	}
}
