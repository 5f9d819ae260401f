package fixscan

import (
	"os"
	"testing"

	"github.com/nacre-markets/nacre/internal/testenv"
)

// The figures are those published with the logs.
func TestRealLogs(t *testing.T) {
	type figures struct{ messages, reports, badLength, badChecksum int }
	for name, want := range map[string]figures{
		"quickfix-ordermatch-fix42-caret.log": {20, 6, 0, 1},
		"quickfix-executor-fix42.log":         {44, 21, 0, 0},
		"broker-uat-fix44-bust-semicolon.log": {330, 198, 0, 0},
		"options-restatements-fix42-pipe.log": {18, 18, 0, 0},
		"router-multihop-fix44.log":           {48, 48, 36, 42},
	} {
		log, err := os.Open(testenv.Shared(t, "data/fixlogs/"+name))
		if err != nil {
			t.Fatal(err)
		}
		defer log.Close()
		var got figures
		count := map[bool]int{true: 1}
		err = Read(t.Context(), log, func(m *Message) error {
			got.messages++
			got.reports += count[string(m.Get(35)) == "8"]
			got.badLength += count[m.BadLength]
			got.badChecksum += count[m.BadChecksum]
			return nil
		}, func(s Skip) {
			if s.Reason != NoMessage {
				t.Errorf("%s: %v", name, s)
			}
		})
		if err != nil || got != want {
			t.Errorf("%s: got %+v, %v; want %+v", name, got, err, want)
		}
	}
}
