package duck

import (
	"context"
	"errors"
	"strings"
	"testing"
	"time"
)

func TestRunReportsErrorsAndCanBeInterrupted(t *testing.T) {
	db, err := Open(t.Context(), 0, "CREATE TABLE t AS SELECT 1 AS n")
	if err != nil {
		t.Fatal(err)
	}
	defer db.Close()
	if err := db.Run(t.Context(), "FROM t; FROM absent"); err == nil || !strings.Contains(err.Error(), "absent") {
		t.Errorf("got %v", err)
	}
	ctx, cancel := context.WithTimeout(t.Context(), 20*time.Millisecond)
	defer cancel()
	if err := db.Run(ctx, "SELECT sum(hash(range)) FROM range(1000000000000000)"); !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("got %v", err)
	}
	if err := db.Run(t.Context(), "FROM t"); err != nil {
		t.Error(err)
	}
}
