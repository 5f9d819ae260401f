package capture

import (
	"context"
	"errors"
	"fmt"
	"net"
	"net/url"
	"os"
	"time"

	"github.com/nacre-markets/nacre/engine/wire/ctd"
	"github.com/nacre-markets/nacre/engine/wire/sesm"
)

// Port is where a Clearing Trade Drop listens, and who logs in.
type Port struct{ Addr, Username, ComputerID string }

// ParsePort reads ctd://USERNAME:COMPUTER_ID@HOST:PORT. The computer id can be left to
// NACRE_CTD_COMPUTER_ID, which other users cannot see. Its errors do not repeat the credentials.
func ParsePort(address string) (Port, error) {
	const form = "write it as ctd://USERNAME:COMPUTER_ID@HOST:PORT"
	u, err := url.Parse(address)
	if err != nil || u.Hostname() == "" || u.Port() == "" || len(u.Path) > 1 || u.RawQuery != "" {
		return Port{}, errors.New("the CTD address is not understood; " + form)
	}
	p := Port{Addr: u.Host, Username: u.User.Username()}
	if p.ComputerID, _ = u.User.Password(); p.ComputerID == "" {
		p.ComputerID = os.Getenv("NACRE_CTD_COMPUTER_ID")
	}
	if p.Username == "" || p.ComputerID == "" || len(p.Username) > 5 || len(p.ComputerID) > 8 {
		return Port{}, errors.New("a CTD login needs a username of up to 5 characters and a computer id of up to 8; " + form)
	}
	return p, nil
}

// SesM gives a line three silent seconds. The rest is for a venue that shares a busy machine.
const patience = 5 * time.Second

// line is a logged-in SesM connection, which one goroutine reads and keeps alive.
type line struct {
	net.Conn
	in          *sesm.Reader
	sent, heard time.Time
	highest     uint64 // the venue's latest sequence number at the login
}

// refusal is the status of a login that was not accepted.
type refusal byte

func (r refusal) Error() string {
	why, known := map[refusal]string{
		sesm.LoginUnknownUser:     "check the username and the computer id",
		sesm.LoginAlreadyLoggedIn: "another client is logged in to this port",
		sesm.LoginBadAppProtocol:  "this is not a port of " + ctd.Version,
		sesm.LoginBadVersion:      "it does not speak SesM " + sesm.Version,
	}[r]
	if !known {
		why = "ask the venue what that means"
	}
	return fmt.Sprintf("the login was refused with status %q: %s", byte(r), why)
}

// dial logs in to the current session, and asks for the messages from seq on.
func dial(ctx context.Context, p Port, seq uint64) (_ *line, err error) {
	conn, err := (&net.Dialer{Timeout: patience}).DialContext(ctx, "tcp", p.Addr)
	if err != nil {
		return nil, fmt.Errorf("%w; check the address, and that the venue is running", err)
	}
	defer func() {
		if err != nil {
			conn.Close()
		}
	}()
	defer context.AfterFunc(ctx, func() { conn.Close() })()
	l := &line{Conn: conn, in: sesm.NewReader(conn), heard: time.Now()}
	login := sesm.Login{Version: sesm.Version, Username: p.Username, ComputerID: p.ComputerID, AppProtocol: ctd.Version, Seq: seq}
	if err := errors.Join(l.send(login.Append(nil)), conn.SetReadDeadline(l.heard.Add(sesm.LoginTimeout))); err != nil {
		return nil, err
	}
	var response sesm.LoginResponse
	switch packet, err := l.in.Next(); {
	case err != nil:
		return nil, fmt.Errorf("the login got no answer (%w); check that this is a CTD port", err)
	case packet.Type != sesm.TypeLoginResponse || response.Decode(packet.Body) != nil:
		return nil, errors.New("the answer to the login is not SesM's; check that this is a CTD port")
	case response.Status != sesm.LoginAccepted:
		return nil, refusal(response.Status)
	}
	l.heard, l.highest = time.Now(), response.Highest
	return l, nil
}

func (l *line) send(packet []byte) error {
	l.sent = time.Now()
	err := l.SetWriteDeadline(l.sent.Add(patience))
	if err == nil {
		_, err = l.Write(packet)
	}
	return err
}

// next waits briefly for a packet, and returns the zero Packet if none came.
func (l *line) next() (sesm.Packet, error) {
	const brief = 200 * time.Millisecond
	if time.Since(l.sent) >= sesm.HeartbeatInterval-brief {
		// If the line is broken the read says so, once it has given what had arrived.
		_ = l.send(sesm.Packet{Type: sesm.TypeClientHeartbeat}.Append(nil))
	}
	if !l.in.Ready() {
		_ = l.SetReadDeadline(time.Now().Add(brief)) // on a closed line the read fails too
	}
	packet, err := l.in.Next()
	switch {
	case err == nil:
		l.heard = time.Now()
	case errors.Is(err, os.ErrDeadlineExceeded) && time.Since(l.heard) < patience:
		return sesm.Packet{}, nil
	}
	return packet, err
}

func (l *line) logOut() {
	_ = l.send(sesm.Logout{Reason: sesm.ReasonGraceful}.Append(nil)) // a courtesy
	l.Close()
}
