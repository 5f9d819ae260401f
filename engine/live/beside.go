package live

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/nacre-markets/nacre/engine"
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

// Pearl Options leads: it picks the day, and holds the clock, the lock and the
// operators' door. Each venue beside it has its own floor, journals and ports.

// simulator is a venue's listings and background market.
type simulator interface {
	Listings(engine int) []event.List
	Observe(engine int, e event.Event)
	Start(now market.Time, engines []engine.Applier)
	Advance(now market.Time) (next market.Time)
}

// all returns the leading venue and those beside it.
func (v *Venue) all() []*Venue { return append([]*Venue{v}, v.beside...) }

// named returns the venue that an operator means.
func (v *Venue) named(name string) (*Venue, error) {
	var names []string
	for _, w := range v.all() {
		if names = append(names, w.name); strings.EqualFold(w.name, cmp.Or(name, v.name)) {
			return w, nil
		}
	}
	return nil, fmt.Errorf("%q is not being served; the venues are %s", name, strings.Join(names, " and "))
}

// planEquities adds Pearl Equities on the day that Pearl Options has chosen. It changes nothing on disk.
func (v *Venue) planEquities(ctx context.Context, o *Options, lead *plan) error {
	w := &Venue{name: market.PearlEquities, dir: v.dir, log: v.log.With("venue", market.PearlEquities), clock: v.clock, lead: v}
	sources, err := recorded(o, w.name)
	if err != nil {
		return err
	}
	last, err := w.servedBefore(ctx, sources, lead.date+1)
	if err != nil {
		return err
	}
	stocks := lead.world.Stocks(len(lead.sessions))
	p := &plan{
		date: lead.date, hours: lead.hours, background: o.Background, simulator: stocks, sessions: stocks.Sessions(),
		earlier: last, resumed: last != nil && last.date == lead.date,
	}
	if source := sources[p.date]; source != "" && source != market.Served {
		v.note("%s is left out, as %s already holds a %s day of it for %s", w.name, v.dir, source, p.date)
		return nil
	} else if p.resumed && last.sealed > 0 {
		v.note("%s has ended its session", w.name)
		defer w.release()
		return w.sealRest(ctx, last)
	}
	ports, err := o.Config.EquityPorts()
	for i := range p.sessions {
		s := &p.sessions[i]
		s.Input, s.Opens, s.Rules, s.Ports = lead.sessions[0].Input, p.hours.opens, o.Config.EquityRules(), ports
	}
	if err == nil && p.resumed {
		v.clock.start, p.earlier, p.left = max(v.clock.start, last.latest), nil, last.left
		err = w.adopt(p, last)
	}
	w.plan, v.beside = p, append(v.beside, w)
	return err
}

// runAll runs every venue until their sessions end, one fails or ctx is done, and then closes them.
func (v *Venue) runAll(ctx context.Context) error {
	venues := v.all()
	ended, errs, finished := make([]bool, len(venues)), make([]error, len(venues)), make(chan struct{})
	for i, w := range venues {
		go func() {
			if ended[i], errs[i] = w.run(ctx); !ended[i] {
				v.stop()
			}
			finished <- struct{}{}
		}()
	}
	for range venues {
		<-finished
	}
	v.operating.Lock()
	defer v.operating.Unlock()
	// A day is resumed if the leader's journals are unsealed, so those are sealed last.
	for i, w := range slices.Backward(venues) {
		errs[i] = cmp.Or(errs[i], w.floor.Close(!slices.Contains(ended, false)))
	}
	err := errors.Join(errs...)
	err = cmp.Or(err, v.closeFIX(!slices.Contains(ended, false), err), v.closeOutlets())
	v.release()
	return err
}
