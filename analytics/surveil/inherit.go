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
	var fresh []*Alert
	for _, a := range alerts {
		if old := byID[a.ID]; old == nil {
			fresh = append(fresh, a)
		} else {
			a.History = old.History
			delete(byID, a.ID)
		}
	}
	for _, a := range fresh {
		var best *Alert
		for _, old := range bySubject[a.Pattern+a.subject()] {
			// Of several, one that an analyst has worked on comes first.
			if byID[old.ID] != nil && (best == nil || len(old.History) > len(best.History)) && a.overlaps(old) {
				best = old
			}
		}
		if best != nil {
			a.ID, a.History = best.ID, best.History
			delete(byID, a.ID)
		}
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
