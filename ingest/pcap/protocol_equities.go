package pcap

import (
	"errors"
	"slices"

	"github.com/nacre-markets/nacre/engine/wire/eqfeed"
	"github.com/nacre-markets/nacre/engine/wire/mach"
	"github.com/nacre-markets/nacre/engine/wire/meoeq"
)

var equitiesMEO = &protocol{
	name: EquitiesMEO, framing: ESesM, prefix: "MEO", errUnknown: meoeq.ErrUnknownType,
	decode: func(p []byte) (wireMessage, error) {
		if m, err := meoeq.DecodeVenue(p); !errors.Is(err, meoeq.ErrUnknownType) {
			return m, err
		}
		return meoeq.DecodeRequest(p)
	},
	version: func(body any) string {
		if state, ok := body.(*meoeq.SystemState); ok {
			return meoeq.Trim(state.Version[:])
		}
		return ""
	},
	request: func(body any) bool {
		_, ok := body.(meoeq.Request)
		return ok
	},
}

var (
	equitiesToM = equitiesFeed(EquitiesToM, "TOM", eqfeed.TypeQuote, eqfeed.TypeWideQuote)
	equitiesDoM = equitiesFeed(DoM, "DOM",
		eqfeed.TypeSymbolClear, eqfeed.TypeAddOrder, eqfeed.TypeModifyOrder, eqfeed.TypeDeleteOrder, eqfeed.TypeOrderExecution)
)

// equitiesFeed is a feed with the reference messages, the trades and these types of its own.
func equitiesFeed(name, prefix string, types ...byte) *protocol {
	types = append(types, mach.TypeSystemTime, eqfeed.TypeSymbolUpdate, eqfeed.TypeSystemState, eqfeed.TypeTradingStatus, eqfeed.TypeTrade, eqfeed.TypeTradeCancel)
	return &protocol{
		name: name, framing: MACH, recovery: ESesM, prefix: prefix, errUnknown: eqfeed.ErrUnknownType,
		decode: func(p []byte) (wireMessage, error) {
			if len(p) > 0 && !slices.Contains(types, p[0]) {
				return nil, eqfeed.ErrUnknownType
			}
			return eqfeed.Decode(p)
		},
		version: func(body any) string {
			if state, ok := body.(*eqfeed.SystemState); ok {
				return meoeq.Trim(state.Version[:])
			}
			return ""
		},
	}
}
