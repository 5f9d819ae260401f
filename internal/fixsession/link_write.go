package fixsession

import (
	"errors"
	"os"
	"strconv"
	"time"
)

// What may wait in memory for a client. The rest waits in the file.
const (
	windowBytes  = 256 << 10
	catchUpBytes = 2 << 20 // before answering a Test Request or a Logout
	backlogBytes = 4 << 20 // reached only by asking for answers without reading them
)

var errSlow = errors.New("the client does not read its messages")

func (l *link) wakeWriter() {
	select {
	case l.wake <- struct{}{}:
	default:
	}
}

// queue adds a numbered message to those bound for the socket.
func (l *link) queue(message []byte) {
	l.mu.Lock()
	full := len(l.out) > backlogBytes
	if !full && !l.broken {
		l.out = append(l.out, message...)
	}
	l.mu.Unlock()
	if full {
		_ = l.conn.Close()
		_ = l.end(errSlow)
	}
	l.wakeWriter()
}

func (l *link) backlog() int {
	l.mu.Lock()
	defer l.mu.Unlock()
	return len(l.out)
}

// awaitRoom waits until the backlog is under the window, and reports whether the socket still works.
func (l *link) awaitRoom() bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	for len(l.out) >= windowBytes && !l.broken {
		l.room.Wait()
	}
	return !l.broken
}

// pump has posted messages numbered until the backlog reaches limit, and reports whether some are left.
func (l *link) pump(limit int) (more bool) {
	s := l.s
	if !l.live.Load() || l.resending.Load() || !s.store.waiting() {
		return false
	}
	s.engine.inTurn(func() {
		if !l.live.Load() { // a Logout got there first
			return
		}
		seq, _ := s.store.next()
		route := Append(Append(Append(nil, 49, l.spelling), 52, time.Now().UTC().Format(timeLayout)), 56, s.options.ClientCompID)
		var body, message []byte
		left, err := s.store.unsent(&l.records, func(msgType, fields []byte, cursor int64) bool {
			if l.backlog() >= limit || !l.live.Load() {
				return false
			}
			body = append(append(append(body[:0], "35="...), msgType...), "\x0134="...)
			body = append(strconv.AppendInt(body, int64(seq), 10), soh)
			body = append(append(body, route...), fields...)
			message = Frame(message[:0], body)
			if s.store.save(message, cursor) != nil {
				return false
			}
			seq++
			l.queue(message)
			return true
		})
		more = left && err == nil
	})
	return more
}

// writeAll sends messages in batches, each once the file has it, and heartbeats in between.
func (l *link) writeAll() {
	idle := time.NewTimer(logonWait)
	defer idle.Stop()
	var batch []byte
	for {
		more := l.pump(windowBytes)
		l.mu.Lock()
		batch, l.out = l.out, batch[:0]
		finished := l.finished
		l.room.Broadcast()
		l.mu.Unlock()
		if len(batch) > 0 {
			if err := l.write(batch); err != nil {
				l.live.Store(false)
				_ = l.end(err)
				l.mu.Lock()
				l.broken, l.out = true, nil
				l.room.Broadcast()
				l.mu.Unlock()
				return
			}
			idle.Reset(time.Duration(l.heartbeat.Load()))
		}
		if finished {
			return
		}
		if !more {
			select {
			case <-l.wake:
			case <-idle.C:
				if l.live.Load() {
					l.s.engine.send("0", 0, "")
				}
			}
		}
	}
}

// write gives up on a client that takes nothing for as long as a silent one is given.
func (l *link) write(p []byte) error {
	if err := l.s.store.flush(l.s.options.Sync); err != nil {
		return err
	}
	for len(p) > 0 {
		_ = l.conn.SetWriteDeadline(time.Now().Add(2 * l.patience()))
		n, err := l.conn.Write(p)
		if timedOut := errors.Is(err, os.ErrDeadlineExceeded); timedOut && n == 0 {
			return errSlow
		} else if err != nil && !timedOut {
			return err
		}
		p = p[n:]
	}
	return nil
}
