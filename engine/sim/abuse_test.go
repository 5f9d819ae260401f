package sim

import (
	"reflect"
	"slices"
	"testing"

	"github.com/nacre-markets/nacre/engine/event"
)

func TestTheSameSeedPlantsTheSameAbuse(t *testing.T) {
	day := testDay(t)
	day.Abuse, day.Events = true, 100_000
	members := slices.Clone(day.Config.Members)
	first, again := run(t, day, func(event.Event) {}), run(t, day, func(event.Event) {})
	if len(first.Truth.Episodes) == 0 || !reflect.DeepEqual(first, again) {
		t.Errorf("one seed gave %d episodes in %d events, and then %d in %d", len(first.Truth.Episodes), first.Events, len(again.Truth.Episodes), again.Events)
	}
	if !reflect.DeepEqual(members, day.Config.Members) {
		t.Error("the caller's configuration was changed")
	}
}
