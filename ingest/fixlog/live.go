package fixlog

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"path/filepath"
	"strings"
	"time"
	"unicode"

	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/ingest/fixlog/internal/initiator"
	"github.com/nacre-markets/nacre/ingest/internal/ledger"
	"github.com/nacre-markets/nacre/ingest/lake"
	"github.com/nacre-markets/nacre/internal/fixscan"
)

const (
	commitEvery = time.Second
	// A backlog is committed in pieces, since each waits in memory in case its commit must be repeated.
	pendingBytesMax = 32 << 20
	conflictsMax    = 20
)

// Record logs on to the drop copy at fix://SENDER@HOST:PORT/TARGET and records
// it until ctx is done. A later call resumes where this one's last commit ended.
// A password comes from NACRE_FIX_PASSWORD, or the file that NACRE_FIX_PASSWORD_FILE names.
func Record(ctx context.Context, to *lake.Lake, address string, books ledger.Options, o Options, log *slog.Logger) (ledger.Summary, error) {
	session := initiator.Options{Dir: filepath.Join(to.Dir(), "import", "fix"), CommitEvery: commitEvery, Log: log}
	var err error
	if session.Address, err = initiator.ParseAddress(address); err != nil {
		return ledger.Summary{}, err
	}
	if session.Password, err = password(); err != nil {
		return ledger.Summary{}, err
	}
	r := &recorder{name: session.String()}
	if r.translator, err = NewTranslator(nil, o); err != nil {
		return ledger.Summary{}, err
	}
	// The last commit comes after ctx is done.
	r.open = func() (*ledger.Ledger, error) { return ledger.Open(context.WithoutCancel(ctx), to, books) }
	if err := r.reopen(); err != nil {
		return ledger.Summary{}, err
	}
	defer func() { r.ledger.Close() }()
	id, err := to.ID(ctx)
	if err != nil {
		return ledger.Summary{}, err
	}
	session.Destination = id + "/" + cmp.Or(books.Venue, ledger.DefaultVenue)
	err = initiator.Run(ctx, session, r)
	return r.earlier.Plus(r.committed), err
}

func password() (string, error) {
	secret, path := os.Getenv("NACRE_FIX_PASSWORD"), os.Getenv("NACRE_FIX_PASSWORD_FILE")
	if path != "" {
		if secret != "" {
			return "", errors.New("NACRE_FIX_PASSWORD and NACRE_FIX_PASSWORD_FILE are both set; unset one")
		}
		text, err := os.ReadFile(path)
		if err != nil {
			return "", fmt.Errorf("NACRE_FIX_PASSWORD_FILE: %w", err)
		}
		secret = strings.TrimRight(string(text), "\r\n")
	}
	if strings.ContainsFunc(secret, unicode.IsControl) {
		return "", errors.New("the FIX password has a line break or another control character; give it alone, on one line")
	}
	return secret, nil
}

// recorder commits a session's messages, again if another import gets in first.
type recorder struct {
	name       string
	open       func() (*ledger.Ledger, error)
	ledger     *ledger.Ledger
	translator *Translator
	// pending is what was taken since the last commit.
	pending []pendingMessage
	raw     []byte
	// earlier is what abandoned ledgers had committed, and committed what the present one has.
	earlier, committed ledger.Summary
}

type pendingMessage struct {
	end    int // in raw
	seq    int64
	seenAt market.Time
}

func (r *recorder) reopen() error {
	l, err := r.open()
	if err != nil {
		return err
	}
	if r.ledger != nil {
		r.ledger.Close()
	}
	l.File(r.name)
	r.ledger, r.translator.to, r.earlier, r.committed = l, l, r.earlier.Plus(r.committed), l.Summary()
	return nil
}

func (r *recorder) Take(m *fixscan.Message) error {
	if len(r.raw) > pendingBytesMax {
		if err := r.Commit(); err != nil {
			return err
		}
	}
	now := market.Time(time.Now().UnixNano())
	r.raw = append(r.raw, m.Raw...)
	r.pending = append(r.pending, pendingMessage{len(r.raw), m.Line, now})
	return r.translator.Take(m, now)
}

// Settled keeps a complex trade's reports in one commit, since a restart forgets which of them count.
func (r *recorder) Settled() bool {
	return len(r.translator.multileg.held) == 0 && !r.translator.multileg.amidLegs
}

func (r *recorder) Commit() error {
	err := r.commit()
	for conflicts := 1; errors.Is(err, lake.ErrConflict) && conflicts < conflictsMax; conflicts++ {
		if err = r.takeAgain(); err == nil {
			err = r.commit()
		}
	}
	if err == nil {
		r.pending, r.raw, r.committed = r.pending[:0], r.raw[:0], r.ledger.Summary()
	}
	return err
}

func (r *recorder) commit() error {
	if err := r.translator.Flush(); err != nil {
		return err
	}
	return r.ledger.Commit()
}

func (r *recorder) takeAgain() error {
	if err := r.reopen(); err != nil {
		return err
	}
	var m fixscan.Message
	start := 0
	for _, p := range r.pending {
		if err := m.Parse(r.raw[start:p.end]); err != nil {
			return err
		}
		m.Line, start = p.seq, p.end
		if err := r.translator.Take(&m, p.seenAt); err != nil {
			return err
		}
	}
	return nil
}
