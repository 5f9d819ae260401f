package live

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

// mpids returns the MPID that the action names, or all those of its firm.
func (a *action) mpids() (mpids []string, err error) {
	if (a.MPID == "") == (a.Firm == "") {
		return nil, errors.New("give either --mpid or --firm")
	}
	var allMPIDs, allFirms []string
	for _, m := range a.desks[0].Members {
		allMPIDs, allFirms = append(allMPIDs, m.MPID), append(allFirms, m.Firm)
		if strings.EqualFold(m.MPID, a.MPID) || strings.EqualFold(m.Firm, a.Firm) {
			mpids = append(mpids, m.MPID)
		}
	}
	switch {
	case len(mpids) > 0:
		return mpids, nil
	case a.MPID != "":
		return nil, fmt.Errorf("there is no MPID %q; the venue has %s", a.MPID, some(allMPIDs))
	}
	return nil, fmt.Errorf("there is no firm %q; the venue has %s", a.Firm, some(allFirms))
}

// each sends a command for each MPID to the engine of the action's underlying,
// or with none to every engine. It returns the MPIDs from which a hold was lifted.
func (a *action) each(mpids []string, command func(market.MemberID, market.ClassID) event.Command) (lifted []string, err error) {
	desks, class := a.desks, market.ClassID(0)
	if a.Underlying != "" {
		c, err := a.class()
		if err != nil {
			return nil, err
		}
		desks, class = []*desk{c.desk}, c.Class
	}
	for _, k := range desks {
		for _, mpid := range mpids {
			if err := refused(k.send(a.now, command(k.member(mpid), class))); err != nil {
				return nil, err
			}
			if k.lifted {
				lifted = append(lifted, mpid)
			}
		}
	}
	return lifted, nil
}

func (a *action) pull(kind event.ProtectionKind, message string) error {
	mpids, err := a.mpids()
	if err != nil {
		return err
	}
	_, err = a.each(mpids, func(m market.MemberID, c market.ClassID) event.Command {
		return &event.Purge{Member: m, Class: c, Kind: kind}
	})
	if err != nil {
		return err
	}
	return a.say(message, some(mpids))
}

func (a *action) purge() error {
	where := "every class"
	if a.Underlying != "" {
		where = strings.ToUpper(a.Underlying)
	}
	if a.stocks() {
		return a.pull(event.KindOperator, "Purged %s in "+where+".")
	}
	return a.pull(event.KindOperator, "Purged %s in "+where+". New MEO orders are refused there until the member resets.")
}

func (a *action) kill() error {
	switch a.Underlying = ""; strings.ToLower(a.State) {
	case "on":
		return a.pull(event.KindKillSwitch, "The kill switch is on for %s.")
	case "off":
		return a.release("the kill switch", release{kind: event.KindKillSwitch})
	}
	return fmt.Errorf("the kill switch is on or off, not %q", a.State)
}

func (a *action) reset() error {
	switch state := strings.ToLower(a.State); {
	case a.stocks():
		return a.resetStocks()
	case state == "arm2" && a.Protocol != "":
		return errors.New("ARM² covers only MEO orders; leave out --protocol")
	case state == "arm2" && a.Underlying != "":
		return a.release("ARM² in "+strings.ToUpper(a.Underlying), release{kind: event.KindARM2Class})
	case state == "arm2":
		return a.release("firm-level ARM²", release{kind: event.KindARM2Firm, together: a.sameFirm})
	case state == "rpm" && a.Underlying != "":
		return errors.New("RPM covers every class; leave out --underlying")
	case state == "rpm":
		return a.resetRPM()
	}
	return fmt.Errorf("an operator resets arm2 or rpm, not %q", a.State)
}

// release is a hold to lift from the MPIDs named, and from those that together says were held with them.
type release struct {
	kind     event.ProtectionKind
	fix      bool
	together func(named string, other market.Member) bool
}

func (a *action) release(name string, releases ...release) error {
	named, err := a.mpids()
	if err != nil {
		return err
	}
	var asked, lifted []string
	var advice string
	for _, r := range releases {
		var mpids []string
		for _, m := range a.desks[0].Members {
			if slices.ContainsFunc(named, func(mpid string) bool { return mpid == m.MPID || r.together != nil && r.together(mpid, m) }) {
				mpids = append(mpids, m.MPID)
			}
		}
		freed, err := a.each(mpids, func(m market.MemberID, c market.ClassID) event.Command {
			return &event.Release{Member: m, Class: c, Kind: r.kind, FIX: r.fix}
		})
		if err != nil {
			return err
		}
		if asked, lifted = append(asked, mpids...), append(lifted, freed...); len(freed) > 0 && !r.fix && !a.stocks() {
			advice = " Classes that were purged still need the member's own reset."
		}
	}
	if len(lifted) == 0 {
		return fmt.Errorf("%s does not hold %s; `nacre ops status holds` shows what does", name, some(asked))
	}
	return a.say("Lifted %s from %s.%s", name, some(lifted), advice)
}
