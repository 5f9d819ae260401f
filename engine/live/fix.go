package live

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/internal/disk"
)

func (v *Venue) fixDir(date market.Date) string {
	return filepath.Join(v.dir, "serve", "fix", date.String())
}

// runningMark is a file that only a failure leaves behind, since a journal looks the same after a stop.
func (v *Venue) runningMark(date market.Date) string { return filepath.Join(v.fixDir(date), "running") }

func (v *Venue) markRunning() error {
	dir := v.fixDir(v.day.date)
	if err := disk.MkdirAll(disk.OS{}, dir); err != nil {
		return err
	}
	if err := disk.Replace(v.runningMark(v.day.date), func(io.Writer) error { return nil }); err != nil {
		return err
	}
	return disk.OS{}.SyncDir(dir)
}

// closeFIX follows the floor's Close. failure is what stopped the venue, if anything did.
func (v *Venue) closeFIX(ended bool, failure error) error {
	switch {
	case failure != nil:
		return v.fix.Close("the venue has failed")
	case ended:
		return errors.Join(os.Remove(v.runningMark(v.day.date)), v.fix.Close("the session has ended"))
	}
	return errors.Join(os.Remove(v.runningMark(v.day.date)), v.fix.Close("the venue is stopping"))
}

// cancelOnFailure takes the FIX orders of the firms, and the stock orders of the
// ports, that have asked for it, if the day's last run failed. A class that had closed by then is left alone.
func (v *Venue) cancelOnFailure(now market.Time, d *day) {
	if _, err := os.Stat(v.runningMark(d.date)); err != nil {
		return
	}
	for _, k := range d.desks {
		for i, p := range k.Ports {
			if d.stocks() && p.Checks.CancelOnFailure {
				k.send(now, &event.CancelPort{Port: market.PortID(i + 1), Kind: event.KindFailure})
			}
		}
		for i, m := range k.Members {
			if !slices.ContainsFunc(k.Rules.Firms, func(f market.FirmLimits) bool { return f.Firm == m.Firm && f.CancelOnFailure }) {
				continue
			}
			for _, c := range k.classes {
				if c.State != event.Closed {
					k.send(now, &event.CancelFIX{Kind: event.KindFailure, Member: market.MemberID(i + 1), Class: c.Class})
				}
			}
		}
	}
}

// fixPort returns today's port for a GTC order: the one with its CompID, or else
// the first FIX port that has its MPID. It returns zero if there is none.
func fixPort(s *market.Session, o *gtcOrder) (id market.PortID) {
	for i, p := range s.Ports {
		if p.Protocol == market.FIX && slices.Contains(p.MPIDs, o.mpid) && (id == 0 || p.CompID == o.compID) {
			id = market.PortID(i + 1)
		}
	}
	return id
}
