package main

import (
	"testing"

	"github.com/nacre-markets/nacre/internal/testenv"
)

func TestBacktesters(t *testing.T) {
	scripts(t, "backtest", "PYTHON="+testenv.Python(t, "hftbacktest, nautilus_trader, polars, pyarrow"))
}
