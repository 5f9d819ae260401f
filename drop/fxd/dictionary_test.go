package fxd

import (
	"bytes"
	"strings"
	"testing"

	"github.com/quickfixgo/quickfix"
	"github.com/quickfixgo/quickfix/datadictionary"

	"github.com/nacre-markets/nacre/engine"
	"github.com/nacre-markets/nacre/engine/config"
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/engine/sim"
	"github.com/nacre-markets/nacre/engine/wire/foi"
	"github.com/nacre-markets/nacre/internal/fixsession"
	"github.com/nacre-markets/nacre/internal/fixsession/fixtest"
)

func TestASimulatedDayPassesTheDataDictionary(t *testing.T) {
	dictionary, err := datadictionary.ParseSrc(strings.NewReader(foi.Dictionary()))
	if err != nil {
		t.Fatal(err)
	}
	validator := quickfix.NewValidator(quickfix.ValidatorSettings{CheckFieldsOutOfOrder: true, RejectInvalidMessage: true, CheckUserDefinedFields: true}, dictionary, nil)
	defaults, err := config.Load("")
	if err != nil {
		t.Fatal(err)
	}
	var everyone market.Port
	for _, m := range defaults.Members {
		everyone.MPIDs = append(everyone.MPIDs, m.MPID)
	}
	executions, sent := 0, map[string]int{}
	check := func(m Message) {
		sent[m.Type]++
		raw := fixsession.Frame(nil, append([]byte("35="+m.Type+"\x0134=1\x0149=Pearl\x0152="+fixtest.Now()+"\x0156=FIRM\x01"), m.Fields...))
		parsed := quickfix.NewMessage()
		if err := quickfix.ParseMessage(parsed, bytes.NewBuffer(raw)); err != nil {
			t.Fatalf("%q: %v", raw, err)
		}
		if err := validator.Validate(parsed); err != nil {
			t.Fatalf("%q: %v", raw, err)
		}
	}
	launch := func(session market.Session, now market.Time, watch event.Sink) (engine.Applier, error) {
		encoder := NewEncoder([]market.Port{everyone}, check)
		encoder.AllOrders = true
		return engine.Launch(session, now, func(e event.Event) {
			if _, ok := e.(*event.Executed); ok {
				executions++
			}
			encoder.Apply(e)
			watch(e)
		})
	}
	if _, err := sim.Run(t.Context(), sim.Day{Config: defaults, Date: 20528, Seed: 1, Events: 200_000}, launch); err != nil {
		t.Fatal(err)
	}
	if sent["UCC"] == 0 || sent["8"]+sent["UCC"] != executions {
		t.Errorf("sent %v for %d executions", sent, executions)
	}
}
