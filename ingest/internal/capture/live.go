package capture

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"log/slog"
	"os"
	"path/filepath"
	"time"

	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/engine/wire/ctd"
	"github.com/nacre-markets/nacre/engine/wire/sesm"
	"github.com/nacre-markets/nacre/ingest/internal/ledger"
	"github.com/nacre-markets/nacre/ingest/lake"
	"github.com/nacre-markets/nacre/ingest/pcap"
)

const (
	commitEvery = time.Second
	retryEvery  = time.Second
	// Each conflict means that another import got through, so only a busy lake uses these up.
	conflictsMax = 20
)

// position is how far a port has been recorded. It is committed with the rows, so the two always agree.
type position struct {
	Version int         `json:"version"`
	Date    market.Date `json:"date"`
	Seq     uint64      `json:"seq"`
	// Digest is of message Seq. Session numbers repeat from day to day, so only this tells that the session is the same.
	Digest string `json:"digest"`
}

func digest(message []byte) string { return fmt.Sprintf("%.16x", sha256.Sum256(message)) }

// Live is a recording of a CTD port.
type Live struct {
	Port
	Ledger ledger.Options
	// Date is the trading day of a session that is new to the lake. By default it is New York's latest.
	Date market.Date
	// Log is told of each login and each loss of the connection.
	Log *slog.Logger
}

// Record logs in, and records until the session ends or ctx does, neither of which is an error. It resumes
// where the lake's last recording of the port stopped, and once logged in it outlasts any loss of the connection.
func (o Live) Record(ctx context.Context, to *lake.Lake) (ledger.Summary, error) {
	// The name must not give the credentials away.
	name := digest(fmt.Append(nil, cmp.Or(o.Ledger.Venue, ledger.DefaultVenue), " ", o.Addr, " ", o.Username))
	f := follower{Live: o, lake: to, path: filepath.Join("import", "ctd", name+".json")}
	// The last commit comes after ctx is done.
	f.open = func() (*ledger.Ledger, error) { return ledger.Open(context.WithoutCancel(ctx), to, o.Ledger) }
	if err := f.load(); err != nil {
		return ledger.Summary{}, err
	}
	if err := f.reopen(); err != nil {
		return ledger.Summary{}, err
	}
	defer func() { f.ledger.Close() }()
	err := f.follow(ctx)
	return f.earlier.Plus(f.committed), err
}

type follower struct {
	Live
	lake *lake.Lake
	path string
	// reached is whether a login has ever succeeded.
	reached bool

	clearing
	open      func() (*ledger.Ledger, error)
	ledger    *ledger.Ledger
	flow      pcap.Flow
	at, saved position
	savedAt   time.Time
	// pending repeats what was taken since the last commit, should another import get in first.
	pending []func()
	// earlier is what abandoned ledgers had committed, and committed what the present one has.
	earlier, committed ledger.Summary
}

// lost is a failure of the connection, which a new one can mend.
type lost struct{ error }

var errNewSession = errors.New("the port has begun a new session")

func (f *follower) reopen() error {
	l, err := f.open()
	if err != nil {
		return err
	}
	r := newRecorder(l, Options{}, f.source())
	if f.ledger != nil {
		f.ledger.Close()
		r.tests, r.dates = f.tests, f.dates
	}
	f.ledger, f.clearing, f.earlier, f.committed = l, clearing{r}, f.earlier.Plus(f.committed), l.Summary()
	return nil
}

// follow makes one connection after another.
func (f *follower) follow(ctx context.Context) error {
	for told := ""; ; {
		err := f.connection(ctx)
		cause, retry := errors.AsType[lost](err)
		if err != nil && !retry && !errors.Is(err, errNewSession) {
			return err
		}
		if err := f.commit(); err != nil {
			return err
		}
		switch {
		case err == nil || ctx.Err() != nil:
			return nil //nolint:nilerr // a line that is lost as the user stops is no failure
		case !retry:
			f.at, f.saved = position{}, position{}
			f.Log.Info(err.Error())
		case !f.reached:
			return fmt.Errorf("%s: %w", f.Addr, cause.error)
		case cause.Error() != told:
			told = cause.Error()
			f.Log.Warn("not connected; trying again every second", "cause", cause.error)
		}
		if retry {
			select {
			case <-ctx.Done():
				return nil
			case <-time.After(retryEvery):
			}
		}
	}
}

func (f *follower) source() string { return "ctd://" + f.Addr }

func (f *follower) load() error {
	path := filepath.Join(f.lake.Dir(), f.path)
	text, err := os.ReadFile(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil
	case err != nil:
		return err
	case json.Unmarshal(text, &f.at) != nil || f.at.Version != 1:
		return fmt.Errorf("%s is damaged or from a newer Nacre; delete it to take the whole session again, which repeats no fill", path)
	}
	f.saved = f.at
	return nil
}

// connection records from one login. It asks again for the last message recorded, to see that it is the same.
func (f *follower) connection(ctx context.Context) error {
	line, err := dial(ctx, f.Port, max(f.at.Seq, 1))
	switch status, refused := errors.AsType[refusal](err); {
	case refused && status == sesm.LoginBadSequence && f.at.Seq > 0, err == nil && line.highest < f.at.Seq:
		if line != nil {
			line.logOut()
		}
		f.reached = true
		return errNewSession
	case refused && status != sesm.LoginAlreadyLoggedIn:
		return fmt.Errorf("%s: %w", f.Addr, err)
	case err != nil:
		return lost{err}
	}
	defer line.logOut()
	f.reached = true
	f.Log.Info("logged in", "addr", f.Addr, "next", f.at.Seq+1)
	for ctx.Err() == nil {
		packet, err := line.next()
		if err != nil {
			return lost{err}
		}
		switch packet.Type {
		case sesm.TypeSequenced:
			err = f.sequenced(packet.Body)
		case sesm.TypeUnsequenced:
			f.message(0, packet.Body)
		case sesm.TypeGoodbye:
			var goodbye sesm.Goodbye
			_ = goodbye.Decode(packet.Body) // it is over either way
			err = lost{fmt.Errorf("the venue said goodbye: %q", goodbye.Text)}
		case sesm.TypeEndOfSession:
			f.Log.Info("the session has ended")
			return nil
		}
		if err = cmp.Or(err, f.err); err == nil && time.Since(f.savedAt) >= commitEvery {
			err = f.commit()
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (f *follower) sequenced(body []byte) error {
	var s sesm.Sequenced
	switch err := s.Decode(body); {
	case err != nil:
		return fmt.Errorf("%s: %w", f.Addr, err)
	case s.Seq == f.at.Seq && digest(s.Message) == f.at.Digest:
		return nil
	case s.Seq == f.at.Seq && s.Seq > 0:
		return errNewSession
	case s.Seq != f.at.Seq+1:
		return lost{fmt.Errorf("message %d came when %d was due", s.Seq, f.at.Seq+1)}
	}
	f.message(s.Seq, s.Message)
	f.at.Seq, f.at.Digest = s.Seq, digest(s.Message)
	return nil
}

func (f *follower) message(seq uint64, raw []byte) {
	m := &pcap.Message{Place: pcap.Place{File: f.source(), Frame: int64(seq)}, Flow: &f.flow}
	if f.at.Date == 0 {
		f.at.Date, f.flow.ID = cmp.Or(f.Date, dayOf(market.Time(time.Now().UnixNano())).LastTradingDay()), f.flow.ID+1
		if f.Date == 0 {
			f.do(func() {
				f.note("CTD states no date, so "+f.at.Date.String()+" was taken from the clock. --date gives another.", m.Place)
			})
		}
	}
	f.dates[f.flow.ID] = f.at.Date
	var err error
	switch m.Body, err = ctd.Decode(raw); {
	case err != nil:
		f.do(func() { f.skip(err.Error(), m.Place) })
	case f.testing(m):
		f.do(func() { f.skip(testMessage, m.Place) })
	default:
		f.do(func() { f.take(m) })
	}
}

func (f *follower) do(step func()) {
	f.pending = append(f.pending, step)
	step()
}

func (f *follower) commit() error {
	err := f.publish()
	for conflicts := 1; errors.Is(err, lake.ErrConflict) && conflicts < conflictsMax; conflicts++ {
		if err = f.reopen(); err != nil {
			return err
		}
		for _, step := range f.pending {
			step()
		}
		err = f.publish()
	}
	if err == nil {
		f.saved, f.savedAt, f.pending, f.committed = f.at, time.Now(), nil, f.ledger.Summary()
	}
	return err
}

func (f *follower) publish() error {
	if f.err != nil || f.at.Seq == f.saved.Seq {
		return f.err
	}
	f.at.Version = 1
	text, err := json.Marshal(f.at)
	if err != nil {
		return err
	}
	f.ledger.Put(f.path, text)
	return f.ledger.Commit()
}
