package lobster

import (
	"errors"
	"fmt"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/nacre-markets/nacre/engine/market"
)

const day = 24 * time.Hour

// request is what was ordered from LOBSTER. Only a file's name says it.
type request struct {
	symbol     string
	date       market.Date
	start, end time.Duration // after midnight in New York
	depth      int
}

// The two kinds of file, as their names spell them.
const (
	messageFile   = "message"
	orderbookFile = "orderbook"
)

// fileName is the name that LOBSTER gives the request's file of one kind.
func (r request) fileName(kind string) string {
	return fmt.Sprintf("%s_%s_%d_%d_%s_%d.csv", r.symbol, r.date, r.start.Milliseconds(), r.end.Milliseconds(), kind, r.depth)
}

// file is a path and what its name says.
type file struct {
	request
	path   string
	kind   string
	suffix string // what follows the depth, in lower case and without ".gz"
}

var namePattern = regexp.MustCompile(
	`^(?:copy of )?([a-z][a-z0-9.+=^#$-]*)_(\d{4}-\d\d-\d\d)_(\d{1,8})_(\d{1,8})_(message|orderbook)_(\d{1,4})(\D.*)?$`)

func parseName(path string) (file, error) {
	parts := namePattern.FindStringSubmatch(strings.ToLower(filepath.Base(path)))
	if parts == nil {
		return file{}, errors.New("the name does not give the ticker, date, hours and depth")
	}
	date, err := market.ParseDate(parts[2])
	if err != nil {
		return file{}, fmt.Errorf("in the name, %w", err)
	}
	number := func(digits string) int {
		n, _ := strconv.Atoi(digits) // the pattern admits only a few digits
		return n
	}
	r := request{
		symbol: strings.ToUpper(parts[1]), date: date, depth: number(parts[6]),
		start: time.Duration(number(parts[3])) * time.Millisecond,
		end:   time.Duration(number(parts[4])) * time.Millisecond,
	}
	switch {
	case r.start >= r.end || r.end > day:
		return file{}, fmt.Errorf("in the name, %s to %s is not a span of one day", parts[3], parts[4])
	case r.depth == 0:
		return file{}, errors.New("the name gives a depth of 0")
	}
	return file{r, path, parts[5], strings.TrimSuffix(parts[7], ".gz")}, nil
}

// identify reads the name of a file that the user chose. Renaming is the
// advice only if it would help, so what is wrong with the contents comes first.
func identify(path string) (file, error) {
	f, nameErr := parseName(path)
	if nameErr == nil {
		return f, nil
	}
	messages, err := openTable(path)
	if err != nil {
		return f, err
	}
	defer messages.Close()
	if _, err := messages.message(); err != nil {
		return f, err
	}
	return f, fmt.Errorf("%s: %w; rename it as TICKER_DATE_START_END_message_LEVELS.csv, with START and END in "+
		"milliseconds after midnight, such as AAPL_2012-06-21_34200000_57600000_message_10.csv", path, nameErr)
}
