package live

import (
	"bytes"
	"context"
	"crypto/rand"
	"crypto/subtle"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"time"
)

// Operators reach the venue over loopback HTTP. Whoever can read the control
// file, which only its owner can, may operate.
const (
	controlFile = "serve/control.json"
	opBytesMax  = 16 << 10
)

type control struct {
	Addr  string `json:"addr"`
	Token string `json:"token"`
}

type closer func() error

func (c closer) Close() error { return c() }

func (v *Venue) serveOperators(ctx context.Context) error {
	listener, err := new(net.ListenConfig).Listen(ctx, "tcp4", anyPort)
	if err != nil {
		return err
	}
	c := control{listener.Addr().String(), rand.Text()}
	routes := http.NewServeMux()
	routes.HandleFunc("POST /ops", func(w http.ResponseWriter, r *http.Request) { v.handle(w, r, c.Token) })
	server := &http.Server{
		Handler: routes, ReadTimeout: 10 * time.Second, MaxHeaderBytes: opBytesMax,
		ErrorLog: slog.NewLogLogger(v.log.Handler(), slog.LevelWarn),
	}
	go func() { _ = server.Serve(listener) }() // it ends when the server is closed
	path := filepath.Join(v.dir, controlFile)
	v.resources = append(v.resources, server, closer(func() error { return os.Remove(path) }))

	file, err := os.CreateTemp(filepath.Dir(path), ".control") // with mode 0600
	if err != nil {
		return err
	}
	defer os.Remove(file.Name())
	if err := errors.Join(json.NewEncoder(file).Encode(c), file.Close()); err != nil {
		return err
	}
	return os.Rename(file.Name(), path)
}

func (v *Venue) handle(w http.ResponseWriter, r *http.Request, token string) {
	if subtle.ConstantTimeCompare([]byte(r.Header.Get("Authorization")), []byte("Bearer "+token)) != 1 {
		v.log.Warn("refused an operator's request with the wrong token")
		http.Error(w, "the venue refuses this token; the right one is in "+controlFile+" of its own data directory", http.StatusUnauthorized)
		return
	}
	var op Op
	in := json.NewDecoder(http.MaxBytesReader(w, r.Body, opBytesMax))
	in.DisallowUnknownFields()
	if err := in.Decode(&op); err != nil {
		http.Error(w, "the venue cannot read the request: "+err.Error(), http.StatusBadRequest)
		return
	}
	reply, err := v.Operate(r.Context(), op)
	if err != nil {
		http.Error(w, err.Error(), http.StatusConflict)
		return
	}
	_ = json.NewEncoder(w).Encode(reply) // it is done, whether or not the operator waited
}

// Operate has the venue that is running on a data directory carry out an action.
func Operate(ctx context.Context, dir string, op Op) (reply Reply, err error) {
	path := filepath.Join(dir, controlFile)
	if !Running(dir) {
		return reply, fmt.Errorf("no venue is running on %s; start `nacre serve`, or give its --data", dir)
	}
	text, err := os.ReadFile(path)
	if errors.Is(err, os.ErrNotExist) {
		return reply, fmt.Errorf("the venue on %s is starting or stopping; try again in a moment", dir)
	} else if err != nil {
		return reply, fmt.Errorf("%w; only the user who started `nacre serve` can operate it", err)
	}
	var c control
	if json.Unmarshal(text, &c) != nil || !isLoopback(c.Addr) {
		return reply, fmt.Errorf("%s is damaged; restart `nacre serve` to write it again", path)
	}
	body, err := json.Marshal(op)
	if err != nil {
		return reply, err
	}
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, "http://"+c.Addr+"/ops", bytes.NewReader(body))
	if err != nil {
		return reply, err
	}
	request.Header.Set("Authorization", "Bearer "+c.Token)
	// A bare transport uses no proxy and follows no redirect, so the token goes nowhere else.
	response, err := (&http.Transport{DisableKeepAlives: true}).RoundTrip(request)
	if err != nil {
		return reply, fmt.Errorf("the venue on %s did not answer: %w; `nacre ops status` shows whether the action was taken", dir, err)
	}
	defer response.Body.Close()
	if response.StatusCode != http.StatusOK {
		cause, _ := io.ReadAll(io.LimitReader(response.Body, opBytesMax)) // part of a cause is still worth showing
		return reply, errors.New(strings.TrimSpace(string(cause)))
	}
	return reply, json.NewDecoder(response.Body).Decode(&reply)
}
