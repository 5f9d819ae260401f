package surveil

import "slices"

// inherit gives each alert the id and history of the earlier one that it continues, and returns the earlier ones left over.
//
// An id comes from the first episode, which a threshold that moves can add or take away. So an
// alert whose id is new continues one of the same pattern and subject with which it shares an event.
func inherit(alerts, earlier []*Alert) (left []*Alert) {
	byID, bySubject := map[string]*Alert{}, map[string][]*Alert{}
	for _, old := range earlier {
		byID[old.ID] = old
		bySubject[old.Pattern+old.subject()] = append(bySubject[old.Pattern+old.subject()], old)
	}
	fresh := slices.Clone(alerts)
	claim := func(find func(a *Alert) *Alert) {
		fresh = slices.DeleteFunc(fresh, func(a *Alert) bool {
			old := find(a)
			if old != nil {
				a.ID, a.History = old.ID, old.History
				delete(byID, a.ID)
			}
			return old != nil
		})
	}
	// When alerts run together, the one that an analyst has worked on lives on.
	for _, decided := range []bool{true, false} {
		free := func(old *Alert) bool { return old != nil && byID[old.ID] != nil && (len(old.History) > 0) == decided }
		claim(func(a *Alert) *Alert {
			if old := byID[a.ID]; free(old) {
				return old
			}
			return nil
		})
		claim(func(a *Alert) *Alert {
			for _, old := range bySubject[a.Pattern+a.subject()] {
				if free(old) && a.overlaps(old) {
					return old
				}
			}
			return nil
		})
	}
	return slices.DeleteFunc(earlier, func(old *Alert) bool { return byID[old.ID] == nil })
}

func (a *Alert) overlaps(other *Alert) bool {
	if a.Ends.Before(other.Starts) || other.Ends.Before(a.Starts) {
		return false
	}
	events := map[Event]bool{}
	for _, e := range a.Evidence() {
		events[e] = true
	}
	return slices.ContainsFunc(other.Evidence(), func(e Event) bool { return events[e] })
}
