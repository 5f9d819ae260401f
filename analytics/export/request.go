package export

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/nacre-markets/nacre/analytics/export/internal/job"
)

// FullDepth is the Depth that has every level.
const FullDepth = job.FullDepth

// Request says what to export. With neither Symbols nor Underlyings it is
// everything; with both, whatever either names.
type Request struct {
	Format string `json:"to"`
	// Symbols are in any case, and an option's with or without its padding.
	Symbols     []string `json:"symbols,omitempty"`
	Underlyings []string `json:"underlyings,omitempty"`

	// The options are those of `nacre export`. Zero is the format's default,
	// and one that the format has no use for is refused.
	Tables            []string      `json:"tables,omitempty"`
	Depth             int           `json:"depth,omitempty"`
	Interval          time.Duration `json:"interval_ns,omitempty"`
	Latency           time.Duration `json:"latency_ns,omitempty"`
	Rate              float64       `json:"rate,omitempty"`
	StandardPrecision bool          `json:"standard_precision,omitempty"`
	MPIDs             []string      `json:"mpids,omitempty"`
	FIXOnly           bool          `json:"fix_only,omitempty"`
	Feeds             []string      `json:"feeds,omitempty"`
	Line              string        `json:"line,omitempty"`

	// Dir must be new or empty, or with Replace hold an export and nothing else.
	Dir      string                 `json:"-"`
	Replace  bool                   `json:"-"`
	Progress func(fraction float64) `json:"-"`
}

// Formats lists the values of Request.Format.
func Formats() (names []string) {
	for _, f := range formats {
		names = append(names, f.name)
	}
	return names
}

func (r *Request) options() job.Options {
	return job.Options{
		Tables: r.Tables, Depth: r.Depth, Interval: r.Interval, Latency: r.Latency, Rate: r.Rate, StandardPrecision: r.StandardPrecision,
		MPIDs: r.MPIDs, FIXOnly: r.FIXOnly, Feeds: r.Feeds, Line: r.Line,
	}
}

// check refuses a request that cannot be met, and spells the rest in one way.
func (r *Request) check() (*format, error) {
	r.Format = strings.ToLower(r.Format)
	i := slices.Index(Formats(), r.Format)
	if i < 0 {
		return nil, fmt.Errorf("--to names the format, and %q is not one of %s", r.Format, strings.Join(Formats(), ", "))
	}
	f := &formats[i]
	for _, option := range []struct {
		flag  string
		given bool
	}{
		{"tables", len(r.Tables) > 0}, {"depth", r.Depth != 0}, {"interval", r.Interval != 0},
		{"latency", r.Latency != 0}, {"rate", r.Rate != 0}, {"standard-precision", r.StandardPrecision},
		{"mpid", len(r.MPIDs) > 0}, {"fix-only", r.FIXOnly}, {"feed", len(r.Feeds) > 0}, {"line", r.Line != ""},
	} {
		if option.given && !slices.Contains(strings.Fields(f.uses), option.flag) {
			return nil, fmt.Errorf("--to %s has no use for --%s; it takes --%s", f.name, option.flag, strings.ReplaceAll(f.uses, " ", ", --"))
		}
	}
	if err := cmp.Or(r.chooseTables(f), r.checkWire(f)); err != nil {
		return nil, err
	}
	has := func(tables ...string) bool {
		return slices.ContainsFunc(tables, func(t string) bool { return slices.Contains(r.Tables, t) })
	}
	switch {
	case r.Dir == "":
		return nil, errors.New("give --out, the folder to write")
	case r.Depth < FullDepth || r.Depth > job.DepthMax:
		return nil, fmt.Errorf("--depth is from 1 to %d, or full", job.DepthMax)
	case r.Interval != 0 && (r.Interval < time.Millisecond || r.Interval > 24*time.Hour):
		return nil, errors.New("--interval is from 1ms to 24h")
	case r.Latency < 0 || r.Latency > time.Minute:
		return nil, errors.New("--latency is at most 1m, and cannot be negative")
	case !(-1 < r.Rate && r.Rate < 1):
		return nil, errors.New("--rate is a fraction between -1 and 1, such as 0.04 for 4%")
	case r.Depth != 0 && f.tables != nil && !has("depth"):
		return nil, errors.New("--depth shapes the depth table; add that to --tables")
	case r.Interval != 0 && !has("depth", "bars", "chains"):
		return nil, errors.New("--interval shapes the tables depth, bars and chains; add one to --tables")
	case r.Rate != 0 && !has("chains"):
		return nil, errors.New("--rate shapes the chains table; add that to --tables")
	}
	if r.Depth == 0 && (f.uses == "depth" || has("depth")) {
		r.Depth = job.UsualDepth
	}
	r.Symbols, r.Underlyings = keys(r.Symbols), keys(r.Underlyings)
	if slices.Contains(r.Symbols, "") || slices.Contains(r.Underlyings, "") {
		return nil, errors.New("a --symbol or --underlying is empty; give one, or leave out the flag to export everything")
	}
	return f, nil
}

func (r *Request) chooseTables(f *format) error {
	asked := slices.Clone(r.Tables)
	for i, name := range asked {
		if asked[i] = strings.ToLower(strings.TrimSpace(name)); asked[i] != "all" && !slices.Contains(f.tables, asked[i]) {
			return fmt.Errorf("--to %s has no table %q: use %s or all", f.name, name, strings.Join(f.tables, ", "))
		}
	}
	if len(asked) == 0 {
		if asked = slices.Clone(f.usual); r.Depth != 0 {
			asked = append(asked, "depth")
		}
	}
	r.Tables = slices.DeleteFunc(slices.Clone(f.tables), func(name string) bool {
		return !slices.Contains(asked, name) && !slices.Contains(asked, "all")
	})
	return nil
}
