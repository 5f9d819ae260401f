package bench

import (
	"context"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strconv"

	"github.com/nacre-markets/nacre/analytics/report"
)

// reports times all members' reports of a day, in every format and with nothing cached.
func reports(ctx context.Context, o Options, day stored) ([]Result, error) {
	var pages []report.Page
	r, err := day.time("report", func() (err error) {
		pages, err = report.Write(ctx, day.snapshot, report.Options{Kinds: []report.Kind{report.Member}, Dir: filepath.Join(day.dir, "reports"), Progress: o.Progress})
		return err
	})
	if err != nil {
		return nil, err
	}
	return []Result{r}, checkReports(pages, len(day.Config.Members), day.summary.Contracts)
}

// checkReports wants a report for each MPID, and both sides of every contract in the summaries and in the lists of trades.
func checkReports(pages []report.Page, mpids int, contracts int64) error {
	var summed, listed int64
	for _, p := range pages {
		if p.MPID == "" {
			continue
		}
		volume, badSummary := sumColumn(filepath.Join(filepath.Dir(p.Path), "summary.csv"), "volume")
		routed, _ := sumColumn(filepath.Join(filepath.Dir(p.Path), "summary.csv"), "routed_volume")
		qty, badList := sumColumn(filepath.Join(filepath.Dir(p.Path), "trades.csv"), "qty")
		if err := errors.Join(badSummary, badList); err != nil {
			return err
		}
		mpids, summed, listed = mpids-1, summed+volume, listed+qty-routed
	}
	if mpids != 0 || summed != 2*contracts || listed != 2*contracts {
		return fmt.Errorf("the reports lack %d MPIDs, or do not show both sides of %d contracts: they sum to %d and list %d", mpids, contracts, summed, listed)
	}
	return nil
}

func sumColumn(path, column string) (sum int64, err error) {
	file, err := os.Open(path)
	if err != nil {
		return 0, err
	}
	defer file.Close()
	in := csv.NewReader(file)
	record, err := in.Read()
	at := slices.Index(record, column)
	if at < 0 {
		return 0, errors.Join(err, fmt.Errorf("%s has no %s", path, column))
	}
	for record, err = in.Read(); err == nil; record, err = in.Read() {
		n, err := strconv.ParseInt(record[at], 10, 64)
		if err != nil {
			return 0, err
		}
		sum += n
	}
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return sum, err
}
