package bench

import (
	"context"
	"errors"
	"fmt"

	"github.com/nacre-markets/nacre/analytics/surveil"
	"github.com/nacre-markets/nacre/engine/config"
)

// surveillance times every built-in pattern over a day with abuse, until the alerts are stored. It writes no case pages.
func surveillance(ctx context.Context, o Options, day stored) ([]Result, error) {
	patterns, broken, err := surveil.Load(config.Surveillance{})
	if err = errors.Join(append(broken, err)...); err != nil {
		return nil, err
	}
	var found *surveil.Day
	r, err := day.time("surveil", func() (err error) {
		if found, err = surveil.Run(ctx, day.snapshot, surveil.Options{Patterns: patterns, Progress: o.Progress}); err != nil {
			return err
		}
		return surveil.NewStore(day.dir).Save(ctx, found)
	})
	if err != nil {
		return nil, err
	}
	r.Note, err = checkAlerts(day.dir, found)
	return []Result{r}, err
}

// checkAlerts wants every pattern to have run, and then judges what they found.
func checkAlerts(dir string, day *surveil.Day) (note string, err error) {
	var card surveil.Scorecard
	if err := errors.Join(append(day.Failed, card.Add(dir, day))...); err != nil {
		return "", err
	}
	if len(day.Skipped) > 0 {
		return "", fmt.Errorf("%s could not run: the day does not show %s", day.Skipped[0].Pattern, day.Skipped[0].Lacks)
	}
	var sum surveil.Score
	for _, s := range card.Scores {
		sum.Planted, sum.Found, sum.Alerts, sum.Right = sum.Planted+s.Planted, sum.Found+s.Found, sum.Alerts+s.Alerts, sum.Right+s.Right
	}
	return judgeAlerts(sum)
}

// judgeAlerts refuses a run that missed most of the abuse, since skipping work is fast.
// False alerts save no time, so they only earn a note.
func judgeAlerts(sum surveil.Score) (note string, err error) {
	outcome := fmt.Sprintf("the patterns found %d of %d planted episodes, and %d of %d alerts were right", sum.Found, sum.Planted, sum.Right, sum.Alerts)
	switch {
	case sum.Planted < 20: // too few to judge by
	case 2*sum.Found < sum.Planted:
		return "", errors.New(outcome)
	case 2*sum.Right < sum.Alerts:
		return "the time stands, but precision was low: " + outcome, nil
	}
	return "", nil
}
